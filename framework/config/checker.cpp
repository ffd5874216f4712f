#include "framework/config/checker.hpp"

#include <fmt/format.h>

#include <fluxlab/io/csv_number.hpp>

#include "framework/config/builtin_tables.hpp"
#include "framework/config/interval.hpp"
#include "framework/config/toml.hpp"
#include "framework/text/lists.hpp"
#include "framework/text/spelling.hpp"

namespace fluxlab::host {
namespace {

/// "5/3".
std::optional<double> parse_fraction(const std::string& text) {
  const std::size_t slash = text.find('/');
  if (slash == std::string::npos) {
    return std::nullopt;
  }
  const auto above = parse_table_number(trimmed(std::string_view(text).substr(0, slash)));
  const auto below = parse_table_number(trimmed(std::string_view(text).substr(slash + 1)));
  if (!above || !below || above->mark == DecimalMark::comma || below->mark == DecimalMark::comma) {
    return std::nullopt;
  }
  return above->value / below->value;
}

/// "[64, 32]" for "64,32", "64x32" or "(64 32)"; empty if the text is not several numbers.
std::string meant_list(std::string text) {
  std::replace_if(
      text.begin(), text.end(),
      [](char letter) { return std::string_view("x,()[]").find(letter) != std::string_view::npos; }, ' ');
  std::vector<std::string> numbers;
  for (const std::string& word : split(text, ' ')) {
    const auto number = parse_table_number(word);
    if (!number) {
      return "";
    }
    numbers.push_back(fmt::format("{}", number->value));
  }
  return numbers.size() < 2 ? "" : "[" + joined(numbers) + "]";
}

class ValueChecker {
 public:
  ValueChecker(const Parameter& parameter, std::string key, Mistakes& mistakes,
               std::span<const Parameter> state_keys = {})
      : parameter_(&parameter), key_(std::move(key)), mistakes_(&mistakes), state_keys_(state_keys) {}

  [[nodiscard]] Node check(const Node& value, Type type) const {
    const std::size_t before = mistakes_->count();
    Node checked = convert(value, type);
    return mistakes_->count() == before ? checked.locate(value.location()) : Node();
  }

 private:
  [[nodiscard]] Node convert(const Node& value, Type type) const {
    switch (type) {
      case Type::real:
        return real(value);
      case Type::integer:
        return integer(value);
      case Type::boolean:
        return value.kind() == Node::Kind::boolean ? value : wrong_type(value, "true or false");
      case Type::text:
        return value.is_text() ? value : wrong_type(value, "text in quotes");
      case Type::choice:
        return choice(value);
      case Type::path:
        return path(value);
      case Type::reals:
        return each(value, Type::real);
      case Type::integers:
        return each(value, Type::integer);
      case Type::state:
        return state(value);
      case Type::expression:
        return expression(value);
      case Type::expressions:
        return each(value, Type::expression);
      case Type::constants:
        return constants(value);
      case Type::rows:
        return rows(value);
      case Type::flux:  // which fluxes there are depends on the equations, so the setup looks inside
        return value.is_text() || value.is_table() ? value : wrong_type(value, "a flux's name in quotes, or its table");
    }
    return {};
  }

  [[nodiscard]] Node refuse(const Node& value, const std::string& complaint) const {
    mistakes_->add(value.location(), key_ + " " + complaint);
    return {};
  }

  [[nodiscard]] Node wrong_type(const Node& value, const std::string& expected, const std::string& hint = "") const {
    constexpr std::size_t longest_shown = 60;
    const std::string shown = to_toml_value(value);
    return refuse(value, fmt::format("must be {}, not {}{}{}", expected, shown.substr(0, longest_shown),
                                     shown.size() > longest_shown ? "..." : "", hint.empty() ? "" : "; write " + hint));
  }

  [[nodiscard]] Node in_range(const Node& value, const Node& number) const {
    if (!std::isfinite(number.number())) {
      return wrong_type(value, "a finite number");
    }
    const Interval range = Interval::parse(parameter_->range);
    return range.contains(number.number()) ? number : wrong_type(value, range.describe());
  }

  [[nodiscard]] Node real(const Node& value) const {
    if (value.is_number()) {
      return in_range(value, value.number());
    }
    if (const auto fraction = parse_fraction(value.text())) {
      return in_range(value, *fraction);
    }
    const auto meant = parse_table_number(value.text());
    return wrong_type(value, "a number", meant ? to_toml_value(meant->value) : "");
  }

  [[nodiscard]] Node integer(const Node& value) const {
    constexpr double largest = 0x1p53;  // integers cross the plugin boundary as doubles
    if (value.kind() == Node::Kind::integer) {
      return std::abs(value.number()) < largest ? in_range(value, value) : wrong_type(value, "less than 2^53 in size");
    }
    const double meant = parse_table_number(value.text()).value_or(TableNumber{value.number()}).value;
    const bool whole = meant != 0.0 && std::abs(meant) < largest && meant == std::trunc(meant);
    return wrong_type(value, "an integer", whole ? fmt::format("{:.0f}", meant) : "");
  }

  [[nodiscard]] Node choice(const Node& value) const {
    const std::vector<std::string> choices = split(parameter_->range, '|');
    if (!value.is_text()) {
      return wrong_type(value, "one of " + joined(choices));
    }
    for (const std::string& candidate : choices) {
      if (lower_case(candidate) == lower_case(trimmed(value.text()))) {
        return candidate;
      }
    }
    return refuse(value, fmt::format("cannot be '{}'{}", value.text(), suggestion(value.text(), choices)));
  }

  [[nodiscard]] Node path(const Node& value) const {
    if (!value.is_text() || value.text().empty()) {
      return wrong_type(value, "a path in quotes");
    }
    const Location& written = value.location();
    const Path wanted = (written.line > 0 ? Path(written.source).parent_path() : Path()) / value.text();
    std::error_code error;
    const Path found = std::filesystem::canonical(wanted, error);
    return error ? refuse(value, fmt::format("names {}: {}", wanted.string(), error.message())) : found.string();
  }

  [[nodiscard]] Node each(const Node& value, Type type) const {
    if (const std::string meant = meant_list(value.text()); type != Type::expression && !meant.empty()) {
      return wrong_type(value, "a list in square brackets", meant);
    }
    Node list = Node::list();
    for (const Node& item : as_list(value)) {
      list.append(check(item, type));
    }
    return list;
  }

  [[nodiscard]] Node rows(const Node& value) const {
    const auto is_list = [](const Node& row) { return row.is_list(); };
    return value.is_list() && std::all_of(value.items().begin(), value.items().end(), is_list)
               ? each(value, Type::reals)
               : wrong_type(value, "a list of rows, as in [[1], [2, 3]]");
  }

  [[nodiscard]] Node state(const Node& value) const {
    if (!value.is_table()) {
      std::vector<std::string> keys;
      for (const Parameter& key : state_keys_) {
        keys.push_back(key.name + (key.type == Type::reals ? " = [0.0]" : " = 1.0"));
      }
      return wrong_type(value, "a state", keys.empty() ? "" : "{ " + joined(keys) + " }");
    }
    if (state_keys_.empty()) {
      return value;
    }
    Node checked = check_table(value, {state_keys_.begin(), state_keys_.end()}, key_, value.location(), *mistakes_);
    for (const Parameter& key : state_keys_) {
      if (const Node& vector = checked[key.name];
          vector.is_list() && (vector.items().empty() || vector.items().size() > 3)) {
        return refuse(value, "needs 1 to 3 components of " + key.name);
      }
    }
    return checked;
  }

  [[nodiscard]] Node expression(const Node& value) const {
    if (value.is_number()) {
      return std::isfinite(value.number()) ? Node(to_toml_value(value)) : wrong_type(value, "finite");
    }
    return value.is_text() ? value : wrong_type(value, "a formula in quotes, or a number");
  }

  [[nodiscard]] Node constants(const Node& value) const {
    if (!value.is_table()) {
      return wrong_type(value, "a table of numbers", "{ a = 1.0, b = 2.0 }");
    }
    Node table = Node::table();
    for (const std::string& name : value.keys()) {
      table.entry(name) = ValueChecker(*parameter_, key_ + "." + name, *mistakes_).check(value[name], Type::real);
    }
    return table;
  }

  const Parameter* parameter_;
  std::string key_;
  Mistakes* mistakes_;
  std::span<const Parameter> state_keys_;
};

std::string advice_on_key(const std::string& key, const std::vector<std::string>& valid) {
  if (std::count(case_keys().begin(), case_keys().end(), key) > 0) {
    return fmt::format("; a line `{} = ...` must stand above the first [table]. Valid here: {}", key, joined(valid));
  }
  if (nearest_word(key, valid).empty()) {
    if (const std::string table = nearest_word(key, {"ensemble", "study", "figure"}); !table.empty() && table != key) {
      return fmt::format("; did you mean [{}]? Valid here: {}", table, joined(valid));
    }
    for (const BuiltinTable& table : builtin_tables()) {
      for (const Parameter& parameter : table.keys) {
        if (!nearest_word(key, {parameter.name}).empty()) {
          return fmt::format("; '{}' belongs in [{}]. Valid here: {}", parameter.name, table.name, joined(valid));
        }
      }
    }
  }
  return suggestion(key, valid);
}

}  // namespace

std::string type_name(Type type) {
  constexpr std::array names{"number",   "integer",       "boolean",         "text",  "choice",
                             "path",     "numbers",       "integers",        "state", "formula",
                             "formulas", "named numbers", "rows of numbers", "flux"};
  return names.at(static_cast<std::size_t>(type) - 1);
}

Node check_value(const Node& value, const Parameter& parameter, const std::string& key, Mistakes& mistakes) {
  return ValueChecker(parameter, key, mistakes).check(value, parameter.type);
}

Node check_table(const Node& table, const std::vector<Parameter>& parameters, const std::string& name,
                 const Location& holder, Mistakes& mistakes, const std::vector<std::string>& other_keys,
                 const std::vector<Parameter>& state_keys) {
  const Location& location = table.given() ? table.location() : holder;
  Node checked = Node::table().locate(location);
  if (table.given() && !table.is_table()) {
    mistakes.add(location, fmt::format("{0} must be a table, as in [{0}], not {1}", name, to_toml_value(table)));
    return checked;
  }
  std::vector<std::string> valid = other_keys;
  for (const Parameter& parameter : parameters) {
    valid.push_back(parameter.name);
    const std::string key = name.empty() ? parameter.name : name + "." + parameter.name;
    const ValueChecker checker(parameter, key, mistakes, state_keys);
    if (table[parameter.name].given()) {
      checked.entry(parameter.name) = checker.check(table[parameter.name], parameter.type);
    } else if (!parameter.default_value.empty()) {
      checked.entry(parameter.name) = checker.check(parse_value(parameter.default_value, location), parameter.type);
    } else if (parameter.optional) {
      checked.entry(parameter.name);  // keeps its place for a default that is found later
    } else {
      mistakes.add(location, fmt::format("{} is missing: {}", key, parameter.meaning));
    }
  }
  for (const std::string& key : table.keys()) {
    if (std::find(valid.begin(), valid.end(), key) == valid.end()) {
      mistakes.add(table[key].location(), fmt::format("unknown key '{}'{}{}", key, name.empty() ? "" : " in " + name,
                                                      advice_on_key(key, valid)));
    }
  }
  return checked;
}

std::vector<Node> as_list(const Node& value) {
  if (value.is_list()) {
    return value.items();
  }
  return value.given() ? std::vector{value} : std::vector<Node>{};
}

}  // namespace fluxlab::host
