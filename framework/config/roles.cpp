#include "framework/config/roles.hpp"

#include <algorithm>

#include "framework/config/builtin_tables.hpp"

namespace fluxlab::host {
namespace {

/// Nothing if no key in it is wanted.
Node projected(const Node& node, const std::string& name, const std::function<bool(KeyRole)>& wanted) {
  if (node.is_list() && name == "study.scheme") {
    Node schemes = Node::list();
    for (const Node& scheme : node.items()) {
      schemes.append(projected(scheme, name, wanted));
    }
    return schemes;
  }
  if (!node.is_table() || node.keys().empty()) {
    return wanted(role_of(name)) ? node : Node();
  }
  Node kept;
  for (const std::string& key : node.keys()) {
    if (Node inner = projected(node[key], declared_name(name, key), wanted); inner.given()) {
      kept.entry(key) = std::move(inner);
    }
  }
  return kept;
}

}  // namespace

std::string declared_name(const std::string& table, const std::string& key) {
  if (table.empty()) {
    return key.ends_with(".toml") ? "study" : key;
  }
  const bool as_in_a_case =
      (table == "study.scheme" && std::ranges::count(case_keys(), key) > 0) || (table == "study" && key == "ensemble");
  return as_in_a_case ? key : table + "." + key;
}

Node keys_with(const Node& settings, const std::function<bool(KeyRole)>& wanted) {
  return projected(settings, "", wanted);
}

Node keys_up_to(KeyRole last, const Node& settings) {
  return keys_with(settings, [last](KeyRole role) { return role <= last; });
}

std::vector<std::string> differences_up_to(KeyRole last, const Node& one, const Node& other) {
  return differing_keys(keys_up_to(last, one), keys_up_to(last, other));
}

}  // namespace fluxlab::host
