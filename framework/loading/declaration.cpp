#include "framework/loading/declaration.hpp"

#include <fmt/format.h>

#include <fluxlab/errors.hpp>
#include <set>

#include "framework/config/checker.hpp"
#include "framework/config/interval.hpp"
#include "framework/config/toml.hpp"
#include "framework/loading/families.hpp"
#include "framework/text/lists.hpp"

namespace fluxlab::host {
namespace {

std::string text_or_empty(const char* text) { return text == nullptr ? "" : text; }

Parameter read_parameter(const fluxlab_parameter* declared) {
  const auto exported = declared == nullptr ? fluxlab_parameter{} : read_sized<fluxlab_parameter>(declared);
  Parameter parameter{text_or_empty(exported.name),    static_cast<Type>(exported.type),
                      text_or_empty(exported.meaning), text_or_empty(exported.default_value),
                      text_or_empty(exported.range),   exported.default_value != nullptr};
  if (!(is_identifier(parameter.name) || stands_for_variables(parameter.name)) || exported.type < FLUXLAB_REAL ||
      exported.type > FLUXLAB_FLUX_PLUGIN) {
    throw InputError(fmt::format("its parameter '{}' has no valid name or type", parameter.name));
  }
  if (parameter.type != Type::choice) {
    Interval::parse(parameter.range);
  }
  if (!parameter.default_value.empty() && parameter.type != Type::path) {
    Mistakes mistakes;
    check_value(parse_value(parameter.default_value, {}), parameter, "the default of " + parameter.name, mistakes);
    mistakes.throw_if_any();
  }
  return parameter;
}

std::vector<Parameter> read_parameters(const fluxlab_plugin& exported, const KindInfo& kind) {
  std::set<std::string> taken{"name"};
  for (const Parameter& key : kind.host_keys) {
    taken.insert(key.name);
  }
  taken.erase("subdivide");  // a released writer may have a parameter of this name, and keeps it
  std::vector<Parameter> parameters;
  for (std::int64_t i = 0; i < exported.parameter_count; ++i) {
    parameters.push_back(read_parameter(exported.parameters == nullptr ? nullptr : exported.parameters[i]));
    if (!taken.insert(parameters.back().name).second) {
      throw InputError(fmt::format("the parameter name '{}' is taken", parameters.back().name));
    }
  }
  if (std::ranges::count(parameters, Type::flux, &Parameter::type) > (kind.kind == Kind::method ? 1 : 0)) {
    throw InputError("only a method may have a parameter that names a flux, and only one");
  }
  return parameters;
}

}  // namespace

PluginInfo read_declaration(const fluxlab_plugin* declared) {
  PluginInfo info;
  info.exported = declared == nullptr ? fluxlab_plugin{} : read_sized<fluxlab_plugin>(declared);
  const fluxlab_plugin& exported = info.exported;
  const std::string name = text_or_empty(exported.name);
  if (name.empty()) {
    throw InputError("one of its plugins has no name");
  }
  const KindInfo& kind = kind_info(exported.kind);
  info.kind = kind.kind;
  info.description = {name, text_or_empty(exported.summary), text_or_empty(exported.citation),
                      {},   text_or_empty(exported.claims),  text_or_empty(exported.version)};
  try {
    const bool sees_states = kind.has_general_functions != nullptr;
    info.description.equations = sees_states ? trimmed(text_or_empty(exported.equations)) : "";
    info.description.equation_defaults = text_or_empty(exported.equation_defaults);
    info.description.serves_mapped = exported.serves_mapped != 0;
    info.description.geometry_defaults = text_or_empty(exported.geometry_defaults);
    if (sees_states && info.description.equations != "any") {
      info.served = split(info.is_general() ? info.description.equations : default_equations, ' ');
    }
    const auto is_complete = info.is_general() ? kind.has_general_functions : kind.has_required_functions;
    if (exported.functions == nullptr || !is_complete(exported.functions)) {
      throw InputError(info.is_general() ? "it names its equations, so it needs an interface of fluxlab/general"
                                         : "a required function is missing from its table");
    }
    info.description.parameters = read_parameters(exported, kind);
  } catch (const InputError& fault) {
    throw InputError(info.title() + ": " + fault.what());
  }
  return info;
}

bool is_identifier(std::string_view name) {
  const std::string lowered = lower_case(name);
  return !lowered.empty() && lowered[0] >= 'a' && lowered[0] <= 'z' &&
         lowered.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789_") == std::string::npos;
}

}  // namespace fluxlab::host
