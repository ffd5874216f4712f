// TOML++ would sort the keys and print 0.15 as 0.14999999999999999; a resolved case should read like its input.
#include <fmt/format.h>

#include <algorithm>

#include "framework/config/toml.hpp"
#include "framework/text/lists.hpp"

namespace fluxlab::host {
namespace {

std::string quoted_text(const std::string& text) {
  std::string quoted = "\"";
  for (const char letter : text) {
    const auto code = static_cast<unsigned char>(letter);
    if (code < 0x20 || code == 0x7F) {
      quoted += fmt::format("\\u{:04X}", code);
    } else {
      quoted += letter == '"' || letter == '\\' ? std::string{'\\', letter} : std::string{letter};
    }
  }
  return quoted + "\"";
}

std::string key_text(const std::string& key) {
  constexpr std::string_view bare = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-";
  return !key.empty() && key.find_first_not_of(bare) == std::string::npos ? key : quoted_text(key);
}

std::string assignment(const Node& table, const std::string& key) {
  return key_text(key) + " = " + to_toml_value(table[key]);
}

std::vector<std::string> assignments(const Node& table) {
  std::vector<std::string> lines;
  for (const std::string& key : table.keys()) {
    if (table[key].given()) {
      lines.push_back(assignment(table, key));
    }
  }
  return lines;
}

bool holds_table(const Node& node) {
  return std::any_of(node.items().begin(), node.items().end(), [](const Node& item) { return item.is_table(); });
}

bool is_table_list(const Node& node) {
  return node.is_list() && !node.items().empty() &&
         std::all_of(node.items().begin(), node.items().end(), [](const Node& item) { return item.is_table(); });
}

/// Top-level tables get a header, and so do lists of tables that hold tables themselves. The rest is inline.
std::string table_body(const Node& table, const std::string& prefix) {
  std::string plain;
  std::string sections;
  for (const std::string& key : table.keys()) {
    const Node& value = table[key];
    const std::string path = prefix + key_text(key);
    if (value.is_table() && prefix.empty()) {
      sections += fmt::format("\n[{}]\n{}", path, table_body(value, path + "."));
    } else if (is_table_list(value) && (prefix.empty() || holds_table(value.items().front()))) {
      for (const Node& item : value.items()) {
        sections += fmt::format("\n[[{}]]\n{}", path, table_body(item, path + "."));
      }
    } else if (value.given()) {
      plain += assignment(table, key) + "\n";
    }
  }
  return plain + sections;
}

}  // namespace

std::string to_toml_value(const Node& node) {
  switch (node.kind()) {
    case Node::Kind::boolean:
      return node.boolean() ? "true" : "false";
    case Node::Kind::integer:
      return std::to_string(node.integer());
    case Node::Kind::real: {
      const std::string digits = fmt::format("{}", node.number());
      return digits.find_first_of(".en") == std::string::npos ? digits + ".0" : digits;
    }
    case Node::Kind::text:
      return quoted_text(node.text());
    case Node::Kind::list: {
      std::vector<std::string> items(node.items().size());
      std::transform(node.items().begin(), node.items().end(), items.begin(), to_toml_value);
      return "[" + joined(items) + "]";
    }
    case Node::Kind::table:
      return node.keys().empty() ? "{}" : "{ " + joined(assignments(node)) + " }";
    case Node::Kind::nothing:
      break;
  }
  return "nothing";
}

std::string to_toml(const Node& root) { return table_body(root, ""); }

}  // namespace fluxlab::host
