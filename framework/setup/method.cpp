// [method], and the flux, reconstruction and integrator that go with it.
#include <fmt/format.h>

#include "framework/config/overlay.hpp"
#include "framework/config/toml.hpp"
#include "framework/setup/claimed_dimension.hpp"
#include "framework/setup/resolver.hpp"
#include "framework/system/log.hpp"
#include "framework/text/lists.hpp"

namespace fluxlab::host {
namespace {

struct Part {
  const char* key;
  std::string plain;  ///< what stands in for it, if a method does not call it
};

template <class Handle>
std::optional<Handle> resolve_part(Resolver& resolver, const MethodHandle* method, const Part& part,
                                   const std::string& preferred) {
  std::optional<Handle> handle = resolver.plugin<Handle>(part.key, preferred.empty() ? part.plain : preferred);
  if (method == nullptr || !preferred.empty() || !handle || handle->plugin().description.name == part.plain) {
    return handle;
  }
  const Location& place = resolver.input[part.key].location();
  if (Handle::kind == Kind::integrator) {
    resolver.mistakes.add(place,
                          fmt::format("the {} makes a whole step by itself, so it cannot take the {}; remove it, or "
                                      "set integrator = \"euler\"",
                                      method->plugin().title(), handle->plugin().title()));
    return handle;
  }
  log_warning(place.precede(fmt::format("the {} has no effect: the {} calls no {}", handle->plugin().title(),
                                        method->plugin().title(), part.key)));
  // Not even on the step, then.
  const Choice choice =
      choose_plugin(part.plain, Handle::kind, part.key, resolver.registry, *resolver.equations, resolver.mistakes);
  resolver.resolved.entry(part.key) = choice.values;
  return resolver.create<Handle>(choice);
}

/// The first of the names in "a|b" that these equations have a flux of, or else the last.
std::string first_available_flux(const Resolver& resolver, const std::string& text) {
  const std::vector<std::string> names = text.find('{') == std::string::npos ? split(text, '|') : std::vector{text};
  for (const std::string& name : names) {
    if (name == names.back() || resolver.registry.find(Kind::flux, name, resolver.equations.get())) {
      return name;
    }
  }
  return text;
}

/// A table without a name changes the parameters of the fallback.
Node over_default(const Node& given, const std::string& fallback, const Location& holder) {
  if (fallback.empty() || (given.given() && (!given.is_table() || given["name"].given()))) {
    return given;
  }
  Node value = default_value(fallback).locate(given.given() ? given.location() : holder);
  for (Node& item : value.items()) {
    item.locate(value.location());
  }
  for (const std::string& name : given.keys()) {
    value.entry(name) = given[name];
  }
  return value;
}

/// The flux that a parameter of the method names, if any. Its full table takes the parameter's place in `method`.
Choice choose_second_flux(const Resolver& resolver, const Node& given, Choice& method) {
  if (!method.plugin) {
    return {};
  }
  const std::vector<Parameter>& parameters = method.plugin->description.parameters;
  const auto parameter = std::ranges::find(parameters, Type::flux, &Parameter::type);
  if (parameter == parameters.end() || !method.values[parameter->name].given()) {
    return {};
  }
  const Node value = over_default(given[parameter->name], first_available_flux(resolver, parameter->default_value),
                                  method.values.location());
  Choice flux = choose_plugin(value, Kind::flux, "method." + parameter->name, resolver.registry, *resolver.equations,
                              resolver.mistakes);
  method.values.entry(parameter->name) = Node(flux.values).locate(value.location());
  if (!flux.plugin) {
    method.plugin = nullptr;
  }
  return flux;
}

/// Adds a mistake if not.
bool suits_the_dimension(const Resolver& resolver, const Flux& flux) {
  const int greatest = greatest_dimension(flux.plugin());
  if (resolver.equations->dimension() > greatest) {
    resolver.mistakes.add(value_at(resolver.input, flux.choice().key).location(),
                          fmt::format("the {} claims {}, so it is not meant for a mesh in {}D", flux.plugin().title(),
                                      claim_of_dimension(greatest), resolver.equations->dimension()));
  }
  return resolver.equations->dimension() <= greatest;
}

void report_traits(const MethodParts& parts) {
  const fluxlab_method_traits& traits = parts.method.traits();
  const std::string title = parts.method.plugin().title();
  if (const std::string warning = buffer_text(traits.warning); !warning.empty()) {
    log_warning(fmt::format("the {}: {}", title, warning));
  }
  if (const std::string caveat = buffer_text(traits.caveat); !caveat.empty()) {
    log_note(fmt::format("the {}: {}", title, caveat));
  }
  const auto has_negative = [](const std::vector<double>& row) {
    return std::ranges::any_of(row, [](double weight) { return weight < -1e-12; });
  };
  if (std::ranges::any_of(parts.integrator.stages().rows, has_negative)) {
    log_warning(
        fmt::format("the {} has negative weights, so a stage overshoots at a jump, and may not stay positive there",
                    parts.integrator.plugin().title()));
  }
}

}  // namespace

Node default_value(std::span<const char> text) {
  const Node value = parse_value(buffer_text(text), {});
  return value.is_table() ? value : Node::table({{"name", buffer_text(text)}});
}

std::string default_flux(const Resolver& resolver, const fluxlab_method_defaults& defaults) {
  return first_available_flux(resolver, buffer_text(defaults.flux));
}

Node Resolver::with_default(const std::string& key, const std::string& fallback) const {
  return over_default(input[key], fallback, input.location());
}

std::optional<MethodParts> resolve_method(Resolver& resolver) {
  const std::size_t before = resolver.mistakes.count();
  const Node given = resolver.with_default("method", "midpoint");
  Choice choice =
      choose_plugin(given, Kind::method, "method", resolver.registry, *resolver.equations, resolver.mistakes);
  std::optional<Flux> second_flux = resolver.create<Flux>(choose_second_flux(resolver, given, choice));
  resolver.resolved.entry("method") = choice.values;
  std::optional<MethodHandle> method = resolver.create<MethodHandle>(choice);
  const Part flux_part{"flux", resolver.equations->traits().upwind_flux};
  const Part reconstruction_part{"reconstruction", "constant"};
  const Part integrator_part{"integrator", "euler"};
  const MethodHandle* chosen = method ? &*method : nullptr;
  const fluxlab_method_defaults defaults = method ? method->defaults() : fluxlab_method_defaults{};
  if (!method && resolver.input["method"].given()) {
    // Without the method, nothing is known of a part that is given without its name.
    const auto is_named = [&](const Part& part) {
      return !resolver.input[part.key].is_table() || resolver.input[part.key]["name"].given();
    };
    if (!is_named(flux_part) || !is_named(reconstruction_part) || !is_named(integrator_part)) {
      return std::nullopt;
    }
  }
  auto flux = resolve_part<Flux>(resolver, chosen, flux_part, default_flux(resolver, defaults));
  auto reconstruction =
      resolve_part<Reconstructor>(resolver, chosen, reconstruction_part, buffer_text(defaults.reconstruction));
  auto integrator = resolve_part<Integrator>(resolver, chosen, integrator_part, buffer_text(defaults.integrator));
  if (!method || !flux || !reconstruction || !integrator || resolver.mistakes.count() > before) {
    return std::nullopt;
  }
  if (!suits_the_dimension(resolver, *flux) || (second_flux && !suits_the_dimension(resolver, *second_flux))) {
    return std::nullopt;
  }
  MethodParts parts{std::move(*method), std::move(*flux), std::move(*reconstruction), std::move(*integrator)};
  try {
    parts.method.combine_with(parts.flux, parts.reconstruction, std::move(second_flux));
  } catch (const InputError& error) {
    resolver.mistakes.add({}, error.what());
    return std::nullopt;
  }
  report_traits(parts);
  return parts;
}

}  // namespace fluxlab::host
