#include "framework/loading/declaration.hpp"

#include <fmt/format.h>

#include <fluxlab/errors.hpp>
#include <set>

#include "framework/config/builtin_tables.hpp"
#include "framework/config/checker.hpp"
#include "framework/config/interval.hpp"
#include "framework/config/toml.hpp"

namespace fluxlab::host {
namespace {

std::string text_or_empty(const char* text) { return text == nullptr ? "" : text; }

bool has_required_functions(Kind kind, const void* table) {
  switch (kind) {
    case Kind::flux:
      return read_sized<fluxlab_flux_functions>(table).compute != nullptr;
    case Kind::initial: {
      const auto functions = read_sized<fluxlab_initial_functions>(table);
      return functions.problem != nullptr && functions.averages != nullptr;
    }
    case Kind::functional: {
      const auto functions = read_sized<fluxlab_functional_functions>(table);
      return functions.traits != nullptr && functions.evaluate != nullptr;
    }
    case Kind::writer:
      return read_sized<fluxlab_writer_functions>(table).traits != nullptr;
    case Kind::reconstruction: {
      const auto functions = read_sized<fluxlab_reconstruction_functions>(table);
      return functions.traits != nullptr && functions.reconstruct != nullptr;
    }
    case Kind::integrator: {
      const auto functions = read_sized<fluxlab_integrator_functions>(table);
      return functions.stages != nullptr || functions.tableau != nullptr;
    }
    case Kind::method: {
      const auto functions = read_sized<fluxlab_method_functions>(table);
      return functions.defaults != nullptr && functions.traits != nullptr && functions.fluxes != nullptr;
    }
    case Kind::boundary: {
      const auto functions = read_sized<fluxlab_boundary_functions>(table);
      return functions.traits != nullptr && functions.fill != nullptr;
    }
    case Kind::source:
      return read_sized<fluxlab_source_functions>(table).add != nullptr;
    case Kind::statistic:
      return read_sized<fluxlab_statistic_functions>(table).traits != nullptr;
  }
  return false;
}

Parameter read_parameter(const fluxlab_parameter* declared) {
  const auto exported = declared == nullptr ? fluxlab_parameter{} : read_sized<fluxlab_parameter>(declared);
  Parameter parameter{text_or_empty(exported.name),    static_cast<Type>(exported.type),
                      text_or_empty(exported.meaning), text_or_empty(exported.default_value),
                      text_or_empty(exported.range),   exported.default_value != nullptr};
  if (!is_identifier(parameter.name) || exported.type < FLUXLAB_REAL || exported.type > FLUXLAB_ROWS) {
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

std::vector<Parameter> read_parameters(const fluxlab_plugin& exported, Kind kind) {
  std::set<std::string> taken{"name"};
  for (const Parameter& key : host_keys(kind)) {
    taken.insert(key.name);
  }
  std::vector<Parameter> parameters;
  for (std::int64_t i = 0; i < exported.parameter_count; ++i) {
    parameters.push_back(read_parameter(exported.parameters == nullptr ? nullptr : exported.parameters[i]));
    if (!taken.insert(parameters.back().name).second) {
      throw InputError(fmt::format("the parameter name '{}' is taken", parameters.back().name));
    }
  }
  return parameters;
}

}  // namespace

PluginInfo read_declaration(const fluxlab_plugin* declared) {
  PluginInfo info;
  info.exported = declared == nullptr ? fluxlab_plugin{} : read_sized<fluxlab_plugin>(declared);
  const fluxlab_plugin& exported = info.exported;
  const std::string name = text_or_empty(exported.name);
  if (name.empty() || exported.kind < FLUXLAB_FLUX || exported.kind > std::ssize(kind_names())) {
    throw InputError(fmt::format("its plugin '{}' has no name, or a kind that this fluxlab does not know", name));
  }
  info.kind = static_cast<Kind>(exported.kind);
  info.description = {name, text_or_empty(exported.summary), text_or_empty(exported.citation),
                      {},   text_or_empty(exported.claims),  text_or_empty(exported.version)};
  try {
    if (exported.functions == nullptr || !has_required_functions(info.kind, exported.functions)) {
      throw InputError("a required function is missing from its table");
    }
    info.description.parameters = read_parameters(exported, info.kind);
  } catch (const InputError& fault) {
    throw InputError(info.title() + ": " + fault.what());
  }
  return info;
}

const std::vector<Parameter>& host_keys(Kind kind) {
  static const std::vector<Parameter> none;
  if (kind == Kind::writer) {
    return builtin_keys("output");
  }
  return kind == Kind::functional || kind == Kind::statistic ? label_keys() : none;
}

bool is_identifier(std::string_view name) {
  const std::string lowered = lower_case(name);
  return !lowered.empty() && lowered[0] >= 'a' && lowered[0] <= 'z' &&
         lowered.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789_") == std::string::npos;
}

}  // namespace fluxlab::host
