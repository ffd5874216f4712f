#include "framework/commands/schema.hpp"

#include <algorithm>
#include <cmath>

#include "framework/commands/specimens.hpp"
#include "framework/config/builtin_tables.hpp"
#include "framework/config/interval.hpp"
#include "framework/config/toml.hpp"
#include "framework/text/lists.hpp"

namespace fluxlab::host {
namespace {

Node typed(const char* type) { return Node::table({{"type", type}}); }
Node any_of(const std::vector<Node>& options) { return Node::table({{"anyOf", Node::list(options)}}); }
Node array_of(const Node& item) { return Node::table({{"type", "array"}, {"items", item}}); }
Node one_or_list(const Node& item) { return any_of({item, array_of(item)}); }
Node reference_to(const std::string& name) { return Node::table({{"$ref", "#/definitions/" + name}}); }
Node plugin_of(Kind kind) { return reference_to("any-" + kind_name(kind)); }

Node bounded(const char* type, const std::string& range) {
  Node schema = typed(type);
  const Interval interval = Interval::parse(range);
  if (std::isfinite(interval.lower)) {
    schema.entry(interval.includes_lower ? "minimum" : "exclusiveMinimum") = interval.lower;
  }
  if (std::isfinite(interval.upper)) {
    schema.entry(interval.includes_upper ? "maximum" : "exclusiveMaximum") = interval.upper;
  }
  return schema;
}

Node table_schema(const std::vector<Parameter>& parameters, const std::vector<Parameter>& state_keys = {});

Node value_schema(Type type, const std::string& range, const std::vector<Parameter>& state_keys = {}) {
  switch (type) {
    case Type::real:
      return any_of(
          {bounded("number", range), Node::table({{"type", "string"}, {"pattern", "^[-+0-9.eE ]+/[-+0-9.eE ]+$"}})});
    case Type::integer:
      return bounded("integer", range);
    case Type::boolean:
      return typed("boolean");
    case Type::text:
    case Type::path:
      return typed("string");
    case Type::choice:
      return Node::table({{"enum", Node::list(split(range, '|'))}});
    case Type::reals:
      return one_or_list(value_schema(Type::real, range));
    case Type::integers:
      return one_or_list(value_schema(Type::integer, range));
    case Type::state:
      return table_schema(state_keys);
    case Type::expression:
      return any_of({typed("string"), typed("number")});
    case Type::expressions:
      return one_or_list(value_schema(Type::expression, range));
    case Type::flux:
      return plugin_of(Kind::flux);
    case Type::rows:
      return array_of(array_of(value_schema(Type::real, range)));
    case Type::constants:
      return Node::table({{"type", "object"}, {"additionalProperties", value_schema(Type::real, range)}});
  }
  return {};
}

/// No key is required, since a study's schemes and --set may give any of them.
Node table_schema(const std::vector<Parameter>& parameters, const std::vector<Parameter>& state_keys) {
  Node properties = Node::table();
  for (const Parameter& parameter : parameters) {
    Node& schema = properties.entry(parameter.name) = value_schema(parameter.type, parameter.range, state_keys);
    schema.entry("description") = parameter.meaning;
    if (!parameter.default_value.empty() && parameter.type != Type::flux) {  // that one depends on the equations
      schema.entry("default") = parse_value(parameter.default_value, {});
    }
  }
  return Node::table({{"type", "object"}, {"additionalProperties", false}, {"properties", properties}});
}

Node names_of_variables(const std::vector<NamedVariable>& variables) {
  Node names = Node::list();
  for (const NamedVariable& variable : variables) {
    names.append(variable.name);
  }
  return names;
}

/// The schema of a plugin's name, with what it serves, or with the variables, fluxes and problems of equations.
Node name_schema(const PluginInfo& plugin, const Registry& registry) {
  Node name = Node::table({{"const", plugin.description.name}, {"description", plugin.description.summary}});
  if (plugin.kind != Kind::equations) {
    name.entry("x-equations") = Node::list(served_names(plugin));
  } else if (const EquationsPointer equations = specimen_of(plugin.description.name, registry)) {
    name.entry("x-primitive") = names_of_variables(equations->primitive_variables());
    name.entry("x-conserved") = names_of_variables(equations->conserved_variables());
    for (const PluginPointer& other : offered_to(*equations, registry)) {
      if (other->kind == Kind::flux || other->kind == Kind::initial) {
        name.entry(other->kind == Kind::flux ? "x-fluxes" : "x-problems").append(other->description.name);
      }
    }
  }
  return name;
}

/// The definition KIND has the plugins for the Euler equations, and EQUATIONS.KIND those that other equations have
/// beside or instead of them.
void define_plugins(const Registry& registry, Node& definitions) {
  std::vector<PluginPointer> usual;
  for (const EquationsPointer& equations : all_specimens(registry)) {
    const std::vector<PluginPointer> plugins = members_for(registry, *equations);
    for (const PluginPointer& plugin : plugins) {
      std::vector<Parameter> parameters = plugin->description.parameters;
      if (std::ranges::count(usual, plugin) > 0 && std::ranges::count(parameters, Type::state, &Parameter::type) == 0) {
        continue;
      }
      const KindInfo& kind = kind_info(plugin->kind);
      const std::string key = equations->are_default() ? kind.name : equations->name() + "." + kind.name;
      if (!definitions[key].given()) {
        definitions.entry("any-" + kind.name).entry("anyOf").append(reference_to(key));
      }
      parameters.insert(parameters.end(), kind.host_keys.begin(), kind.host_keys.end());
      const Node name = name_schema(*plugin, registry);
      Node table = table_schema(parameters, equations->state_keys());
      table.entry("properties").entry("name") = name;
      definitions.entry(key).entry("anyOf").append(name);
      definitions.entry(key).entry("anyOf").append(table);
    }
    usual = equations->are_default() ? plugins : usual;
  }
  for (const KindInfo& kind : kinds()) {
    if (!definitions["any-" + kind.name].given()) {
      definitions.entry("any-" + kind.name) = false;
    }
  }
}

Node builtin(const char* name, std::initializer_list<std::pair<std::string, Node>> further = {}) {
  Node schema = table_schema(builtin_keys(name));
  for (const auto& [key, value] : further) {
    schema.entry("properties").entry(key) = value;
  }
  return schema;
}

Node case_schema(const std::vector<Parameter>& own_keys) {
  Node sides = table_schema({});
  for (const std::string& key : boundary_keys()) {
    sides.entry("properties").entry(key) = plugin_of(Kind::boundary);
  }
  Node schema = table_schema(own_keys);
  Node& properties = schema.entry("properties");
  for (const KindInfo& kind : kinds()) {
    if (std::count(case_keys().begin(), case_keys().end(), kind.name) > 0) {
      properties.entry(kind.name) = plugin_of(kind.kind);
    }
  }
  for (const char* table : {"gas", "time", "solver", "checkpoint"}) {
    properties.entry(table) = builtin(table);
  }
  properties.entry("mesh") =
      builtin("mesh", {{"solid", one_or_list(builtin("mesh.solid"))},
                       {"map", any_of({plugin_of(Kind::mapping), Node::table({{"const", "none"}})})}});
  properties.entry("boundary") = any_of({typed("string"), sides});
  properties.entry("source") = one_or_list(plugin_of(Kind::source));
  properties.entry("output") = one_or_list(plugin_of(Kind::writer));
  properties.entry("diagnostics") = builtin("diagnostics", {{"quantities", one_or_list(plugin_of(Kind::functional))}});
  return schema;
}

}  // namespace

Node json_schema(const Registry& registry) {
  Node schema = case_schema({});
  schema.entry("properties").entry("plugin_path") = one_or_list(typed("string"));
  schema.entry("properties").entry("ensemble") =
      builtin("ensemble", {{"statistics", one_or_list(plugin_of(Kind::statistic))}, {"vary", typed("object")}});
  schema.entry("properties").entry("study") = builtin(
      "study", {{"errors", one_or_list(plugin_of(Kind::functional))},
                {"statistics", one_or_list(plugin_of(Kind::statistic))},
                {"reference", any_of({typed("string"), builtin("study.reference", {{"scheme", case_schema({})}})})},
                {"score", builtin("study.score")},
                {"fluxes", one_or_list(plugin_of(Kind::flux))},
                {"sweep", builtin("study.sweep", {{"values", typed("array")}})},
                {"scheme", one_or_list(case_schema(builtin_keys("study.scheme")))}});
  const Node names = one_or_list(typed("string"));
  schema.entry("properties").entry("figure") =
      one_or_list(builtin("figure", {{"field", names},
                                     {"schemes", names},
                                     {"zoom", array_of(value_schema(Type::reals, ""))},
                                     {"levels", value_schema(Type::reals, "")}}));
  schema.entry("properties").entry("table") = one_or_list(builtin("table", {{"errors", names}, {"schemes", names}}));
  schema.entry("$schema") = "http://json-schema.org/draft-07/schema#";
  schema.entry("title") = "fluxlab case or study";
  define_plugins(registry, schema.entry("definitions"));
  return schema;
}

}  // namespace fluxlab::host
