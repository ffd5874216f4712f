#include "framework/setup/stored_case.hpp"

#include <fluxlab/errors.hpp>
#include <iterator>

#include "framework/config/builtin_tables.hpp"
#include "framework/config/checker.hpp"
#include "framework/config/toml.hpp"

namespace fluxlab::host {
namespace {

/// By its bytes while the old one is there, and else by its name.
bool was_moved(const Path& old_path, const Path& new_path) {
  try {
    std::error_code gone;
    return std::filesystem::exists(old_path, gone) ? hash_path(old_path) == hash_path(new_path)
                                                   : old_path.filename() == new_path.filename();
  } catch (const std::runtime_error&) {
    return false;
  }
}

/// Of a plugin's table or a built-in one.
std::vector<Parameter> declared_keys(const Node& table, const std::string& name,
                                     const std::vector<const Instance*>& instances) {
  for (const Instance* instance : instances) {
    const Node& values = instance->choice().values;
    if (values["name"] == table["name"] && std::ranges::all_of(table.keys(), [&](const std::string& key) {
          return std::ranges::count(values.keys(), key) > 0;  // plugins of different kinds may share a name
        })) {
      std::vector<Parameter> keys = instance->plugin().description.parameters;
      std::ranges::copy(kind_info(instance->plugin().kind).host_keys, std::back_inserter(keys));
      return keys;
    }
  }
  const auto builtin = std::ranges::find(builtin_tables(), name, &BuiltinTable::name);
  return builtin == builtin_tables().end() ? std::vector<Parameter>() : builtin->keys;
}

Node updated_value(const Node& stored, const Node& now, const Parameter& parameter) {
  if (stored.given()) {
    return parameter.type == Type::path && was_moved(stored.text(), now.text()) ? now : stored;
  }
  if (parameter.default_value.empty() || parameter.type == Type::path) {
    return parameter.optional ? stored : now;
  }
  Mistakes ruled_out;  // when the plugin was loaded
  return check_value(parse_value(parameter.default_value, {}), parameter, parameter.name, ruled_out);
}

Node updated(Node stored, const Node& now, const std::string& name, const std::vector<const Instance*>& instances) {
  if (stored.is_list() && now.is_list()) {
    for (std::size_t index = 0; index < std::min(stored.items().size(), now.items().size()); ++index) {
      stored.items()[index] = updated(stored.items()[index], now.items()[index], name, instances);
    }
  }
  if (!stored.given() && now.is_table()) {
    // A whole table may be new. Before there were methods, every scheme was the midpoint rule.
    const Node implied = name == "method" ? Node::table({{"name", "midpoint"}}) : Node::table();
    return updated(implied, now, name, instances) == now ? now : stored;
  }
  if (!stored.is_table() || !now.is_table() || stored["name"] != now["name"] || stored == now) {
    return stored;
  }
  // A case that names no control of its steps had the default one, or before there were methods the textbook step.
  if (const Node& control = now["time"]["control"];
      !stored["time"]["control"].given() &&
      control == Node(now["method"].given() && !stored["method"].given() ? "cfl" : "resolve")) {
    stored.entry("time").entry("control") = control;
  }
  for (const Parameter& parameter : declared_keys(now, name, instances)) {
    if (const Node& value = now[parameter.name]; value.given() && value != stored[parameter.name]) {
      stored.entry(parameter.name) = updated_value(Node(stored[parameter.name]), value, parameter);
    }
  }
  for (const std::string& key : now.keys()) {
    Node inner = updated(stored[key], now[key], declared_name(name, key), instances);
    stored.entry(key) = std::move(inner);
  }
  return stored;
}

}  // namespace

Node brought_up_to_date(const Node& stored, const Node& resolved, const std::vector<const Instance*>& instances) {
  return updated(stored, resolved, "", instances);
}

std::vector<std::pair<std::string, Path>> data_files(const std::vector<const Instance*>& instances) {
  std::vector<std::pair<std::string, Path>> files;
  for (const Instance* instance : instances) {
    for (const Parameter& parameter : instance->plugin().description.parameters) {
      if (const Node& value = instance->choice().values[parameter.name];
          parameter.type == Type::path && value.given()) {
        files.emplace_back(instance->choice().key + "." + parameter.name, value.text());
      }
    }
  }
  return files;
}

}  // namespace fluxlab::host
