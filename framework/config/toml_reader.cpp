#include <fmt/format.h>
#include <toml++/toml.h>

#include <fluxlab/errors.hpp>

#include "framework/config/toml.hpp"
#include "framework/config/toml_slips.hpp"
#include "framework/config/toml_statements.hpp"

namespace fluxlab::host {
namespace {

constexpr std::size_t most_toml_mebibytes = 4;
constexpr std::size_t most_keys = 10000;

class Converter {
 public:
  /// Without `lines`, every value is located at the source as a whole.
  Converter(std::string source, bool lines, bool guessed_code_page, Mistakes& mistakes)
      : source_(std::move(source)), lines_(lines), guessed_code_page_(guessed_code_page), mistakes_(&mistakes) {}

  [[nodiscard]] Location locate(const toml::source_region& region) const {
    return lines_ ? Location{source_, static_cast<int>(region.begin.line), static_cast<int>(region.begin.column)}
                  : Location{source_};
  }

  [[nodiscard]] Node convert(const toml::node& node, const Location& location) const {
    Node converted = node.is_table() ? convert_table(*node.as_table(), location) : convert_value(node, location);
    converted.locate(location);
    return converted;
  }

 private:
  [[nodiscard]] Node convert_table(const toml::table& table, const Location& location) const {
    if (table.size() > most_keys) {
      throw InputError(
          fmt::format("{}: this table has more than the limit of {} keys", location.describe(), most_keys));
    }
    Node converted = Node::table();
    for (const auto& [key, value] : table) {
      converted.entry(key.str()) = convert(value, locate(key.source()));
    }
    return converted;
  }

  [[nodiscard]] Node convert_value(const toml::node& node, const Location& location) const {
    if (const auto* array = node.as_array()) {
      Node list = Node::list();
      for (const toml::node& item : *array) {
        list.append(convert(item, locate(item.source())));
      }
      return list;
    }
    if (const auto* text = node.as_string()) {
      check_text(text->get(), location);
      return text->get();
    }
    if (const auto* integer = node.as_integer()) {
      return integer->get();
    }
    if (const auto* real = node.as_floating_point()) {
      return real->get();
    }
    if (const auto* boolean = node.as_boolean()) {
      return boolean->get();
    }
    mistakes_->add(location, "no setting takes a date or a time of day; if this is text, put it in quotes");
    return {};
  }

  void check_text(const std::string& text, const Location& location) const {
    if (guessed_code_page_ && std::any_of(text.begin(), text.end(), [](unsigned char byte) { return byte >= 0x80; })) {
      mistakes_->add(location,
                     "the file is not in Unicode, so the accents in this text are ambiguous; save it as UTF-8");
    }
    if (text.find('\0') != std::string::npos) {
      mistakes_->add(location, "text may not hold the character U+0000");
    }
  }

  std::string source_;
  bool lines_;
  bool guessed_code_page_;
  Mistakes* mistakes_;
};

/// Nothing if `text` is not TOML.
Node parse_fragment(const std::string& text, const Location& location) {
  check_nesting(text, location.describe());
  try {
    Mistakes mistakes;
    const Node root = Converter(location.source, false, false, mistakes).convert(toml::parse(text), location);
    return mistakes.count() == 0 && root.keys().size() == 1 ? root : Node();
  } catch (const toml::parse_error&) {
    return {};
  }
}

bool is_toml(const std::string& text) {
  try {
    check_nesting(text, "");
    static_cast<void>(toml::parse(text));
    return true;
  } catch (const std::runtime_error&) {
    return false;
  }
}

/// Records the mistake, and puts something valid in the place of the statement that holds it.
void repair(std::string& text, const Location& location, const std::string& complaint, Mistakes& mistakes) {
  const Statement statement = statement_at(text, location.line);
  const std::string given = text.substr(statement.start, statement.length);
  const Repair repaired = repair_statement(given, statement.line, complaint, is_toml);
  const auto line_ends = std::count(given.begin(), given.end(), '\n');
  const Location start{location.source, statement.line, 1};
  // After a bracket that is not closed, the parser stumbles only in a later statement.
  mistakes.add(location.line > statement.line + line_ends ? start : location, repaired.explanation);
  if (!repaired.understood) {
    mistakes.pass_over_line(start);
  }
  // Later lines keep their numbers.
  const auto kept = std::count(repaired.statement.begin(), repaired.statement.end(), '\n');
  text.replace(statement.start, statement.length, repaired.statement + std::string(line_ends - kept, '\n'));
}

}  // namespace

Node parse_toml(const DecodedText& content, const std::string& source, Mistakes& mistakes) {
  constexpr int most_repairs = 50;
  check_nesting(content.text, source);
  const Converter converter(source, true, content.guessed_code_page, mistakes);
  std::string text = content.text;
  for (int repairs = 1;; ++repairs) {
    try {
      return converter.convert(toml::parse(text), {source});
    } catch (const toml::parse_error& error) {
      repair(text, converter.locate(error.source()), std::string(error.description()), mistakes);
      if (repairs == most_repairs) {
        mistakes.add({source}, fmt::format("after {} faulty statements, the rest was not read", most_repairs));
        mistakes.throw_if_any();
      }
      check_nesting(text, source);
    }
  }
}

Node read_toml_file(const Path& file, Mistakes& mistakes) {
  try {
    return parse_toml(read_text_file(file.string(), most_toml_mebibytes), file.string(), mistakes);
  } catch (const FileError& error) {
    throw InputError(error.what());
  }
}

Node parse_value(const std::string& text, const Location& location) {
  const Node root = parse_fragment("value = " + text, location);
  return root.given() ? root["value"] : Node(std::string(trimmed(text))).locate(location);
}

Node parse_setting(const std::string& assignment) {
  const Location location{"--set " + assignment};
  const std::size_t equals = assignment.find('=');
  Node root = equals == std::string::npos ? Node() : parse_fragment(assignment.substr(0, equals) + " = 0", location);
  Node* leaf = &root;
  while (leaf->is_table() && leaf->items().size() == 1) {
    leaf = leaf->items().data();
  }
  if (!leaf->is_number()) {
    throw InputError(location.source +
                     ": expected KEY=VALUE with a dotted key, such as flux.name=vfv or output.0.every=0.1");
  }
  if (decode_text(assignment, location.source).guessed_code_page) {
    throw InputError(location.source + ": this is not UTF-8");
  }
  *leaf = parse_value(assignment.substr(equals + 1), location);
  return root;
}

}  // namespace fluxlab::host
