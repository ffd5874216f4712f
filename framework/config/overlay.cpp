#include "framework/config/overlay.hpp"

#include <fmt/format.h>

#include <charconv>

#include "framework/config/toml.hpp"
#include "framework/text/lists.hpp"

namespace fluxlab::host {
namespace {

bool contradicts(const std::string& table, const std::string& new_key, const std::string& old_key) {
  if (table == "time") {
    return (new_key == "cfl" && old_key == "step") || (new_key == "step" && old_key == "cfl");
  }
  return table == "boundary" && new_key != old_key && (new_key == "all" || old_key.starts_with(new_key + "_"));
}

/// `flux = "hllc"` or `boundary = "wall"` as the table that it stands for.
void expand_shorthand(Node& node, const std::string& name) {
  if (node.is_text()) {
    const char* const other_key = name == "reference" ? "kind" : "name";
    node = Node::table({{name == "boundary" ? "all" : other_key, node}}).locate(node.location());
  }
}

void merge(Node& base, const Node& overlay, const std::string& name, Mistakes& mistakes);

void merge_into_list(Node& list, const Node& overlay, const std::string& name, Mistakes& mistakes) {
  Node for_only_element;
  for (const std::string& key : overlay.keys()) {
    std::size_t index = 0;
    const bool numbered = std::from_chars(key.data(), key.data() + key.size(), index).ptr == key.data() + key.size();
    if (numbered && index <= list.items().size()) {
      list.items().resize(std::max(list.items().size(), index + 1));
      merge(list.items()[index], overlay[key], name, mistakes);
    } else if (!numbered && list.items().size() == 1) {
      for_only_element.entry(key) = overlay[key];
    } else {
      mistakes.add(
          overlay[key].location(),
          fmt::format("'{0}' is a list of {1}; pick an element by its number, as in {0}.0", name, list.items().size()));
    }
  }
  if (for_only_element.given()) {
    merge(list.items().front(), for_only_element, name, mistakes);
  }
}

void merge(Node& base, const Node& overlay, const std::string& name, Mistakes& mistakes) {
  if (overlay.is_table() &&
      (overlay["0"].given() ? base.is_list() || !base.given() : base.is_list() && !base.items().empty())) {
    base = base.given() ? base : Node::list().locate(overlay.location());
    merge_into_list(base, overlay, name, mistakes);
    return;
  }
  if (overlay.is_table()) {
    expand_shorthand(base, name);
  }
  const bool other_plugin = overlay["name"].is_text() && base["name"].is_text() &&
                            lower_case(overlay["name"].text()) != lower_case(base["name"].text());
  if (!overlay.is_table() || other_plugin) {
    base = overlay;
    return;
  }
  if (!base.is_table()) {
    base = Node::table().locate(overlay.location());
  }
  for (const std::string& key : overlay.keys()) {
    for (const std::string& old_key : std::vector(base.keys())) {
      if (contradicts(name, key, old_key)) {
        base.erase(old_key);
      }
    }
  }
  for (const std::string& key : overlay.keys()) {
    merge(base.entry(key), overlay[key], key, mistakes);
  }
}

void gather(Node& gathered, const Node& setting, const std::string& name) {
  if (setting.is_table() && gathered.given() && !gathered.is_list()) {
    expand_shorthand(gathered, name);
    for (const std::string& key : setting.keys()) {
      gather(gathered.entry(key), setting[key], key);
    }
  } else if (setting.is_table() && gathered.is_list()) {
    Mistakes mistakes;
    merge_into_list(gathered, setting, name, mistakes);
    mistakes.throw_if_any();
  } else {
    gathered = setting;
  }
}

}  // namespace

void lay_over(Node& base, const Node& overlay, Mistakes& mistakes) { merge(base, overlay, "", mistakes); }

Node under_key(const std::string& dotted_key, Node value, const Location& location) {
  for (std::vector<std::string> path = split(dotted_key, '.'); !path.empty(); path.pop_back()) {
    value = Node::table({{path.back(), value}}).locate(location);
  }
  return value;
}

const Node& value_at(const Node& root, const std::string& dotted_key) {
  const Node* node = &root;
  for (const std::string& key : split(dotted_key, '.')) {
    node = &(*node)[key];
  }
  return *node;
}

Node parse_settings(const std::vector<std::string>& assignments) {
  Node gathered = Node::table();
  for (const std::string& assignment : assignments) {
    gather(gathered, parse_setting(assignment), "");
  }
  return gathered;
}

}  // namespace fluxlab::host
