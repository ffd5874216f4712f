#include <fmt/format.h>

#include "framework/config/builtin_tables.hpp"
#include "framework/config/checker.hpp"
#include "framework/setup/resolver.hpp"
#include "framework/system/log.hpp"
#include "framework/system/machine.hpp"
#include "framework/text/amounts.hpp"

namespace fluxlab::host {
namespace {

CheckpointControl resolve_checkpoint(Resolver& resolver) {
  Node& table = resolver.table("checkpoint");
  if (!table["at_end"].given()) {
    table.entry("at_end") = resolver.input["checkpoint"].given();
  }
  return {table["every"].number(), table["wall_seconds"].number(), table["keep"].integer(), table["at_end"].boolean()};
}

}  // namespace

void check_memory(double bytes_per_rank, const std::string& purpose, const Node& mesh, Mistakes& mistakes) {
  const double available = memory_per_process(ranks::count_on_this_machine());
  if (bytes_per_rank > available) {
    mistakes.add(mesh["cells"].location(),
                 fmt::format("this mesh needs {} of memory{}{}, and {} is available", describe_bytes(bytes_per_rank),
                             ranks::count() > 1 ? " on each rank" : "", purpose, describe_bytes(available)));
  }
}

Node& Resolver::table(const std::string& name, const std::vector<std::string>& other_keys) {
  return resolved.entry(name) =
             check_table(input[name], builtin_keys(name), name, input.location(), mistakes, other_keys);
}

std::vector<Functional> Resolver::functionals(const std::vector<Node>& values, const std::string& key,
                                              Node& list) const {
  std::vector<Functional> made = plugins<Functional>(values, key, list);
  for (auto functional = made.begin(); functional != made.end(); ++functional) {
    if (std::any_of(made.begin(), functional,
                    [&](const Functional& other) { return other.label() == functional->label(); })) {
      mistakes.add(functional->choice().values.location(),
                   fmt::format("{} holds '{}' twice; give one a label", key, functional->label()));
    }
  }
  return made;
}

std::optional<Case> resolve_case(const Node& input, const Registry& registry, Mistakes& mistakes) {
  const std::size_t before = mistakes.count();
  Resolver resolver{input, registry, mistakes};
  check_table(input, {}, "", input.location(), mistakes, case_keys());
  std::optional<Initial> initial = resolve_problem(resolver);
  if (!resolver.equations) {
    return std::nullopt;  // nothing else can be checked without them
  }
  const Initial* problem = initial ? &*initial : nullptr;
  std::vector<Boundary> boundaries = resolve_boundaries(resolver, problem);
  std::optional<Boundary> solid_wall = resolve_geometry(resolver, boundaries);
  std::optional<MethodParts> parts = resolve_method(resolver);
  std::vector<Source> sources =
      resolver.plugins<Source>(as_list(input["source"]), "source", resolver.resolved.entry("source"));
  TimeControl time = resolve_time(resolver, problem);
  const Node switches = resolver.table("solver");
  Outputs outputs = resolve_outputs(resolver, time.end);
  Diagnostics diagnostics = resolve_diagnostics(resolver, problem, outputs);
  const CheckpointControl checkpoint = resolve_checkpoint(resolver);
  if (mistakes.count() > before || !resolver.makes_plugins || !initial || !parts) {
    return std::nullopt;
  }

  Scheme scheme{resolver.equations->setting(),
                std::move(*initial),
                std::move(parts->method),
                std::move(parts->flux),
                std::move(parts->reconstruction),
                std::move(parts->integrator),
                std::move(boundaries),
                std::move(sources),
                switches["positivity"].boolean(),
                switches["skip_uniform"].boolean()};
  scheme.solid_wall = std::move(solid_wall);
  if (scheme.point_values() && !scheme.initial.has_midpoints()) {
    log_warning(
        fmt::format("the {} gives only cell averages, which the {} takes for point values: that is second order",
                    scheme.initial.plugin().title(), scheme.method.plugin().title()));
  }
  resolve_balance(resolver, scheme);
  resolve_stability(resolver, scheme, time);
  Case resolved{std::move(resolver.resolved), std::move(scheme),     time, checkpoint,
                std::move(outputs),           std::move(diagnostics)};
  if (input["plugin_path"].given()) {
    resolved.resolved.entry("plugin_path") = input["plugin_path"];
  }
  check_mapped(resolved, mistakes);
  check_memory(resolved.bytes_per_rank(), "", resolved.resolved["mesh"], mistakes);
  return mistakes.count() > before ? std::nullopt : std::optional(std::move(resolved));
}

std::vector<const Instance*> Case::solver_instances() const {
  std::vector<const Instance*> instances{&scheme.initial, &scheme.method, &scheme.flux, &scheme.reconstruction,
                                         &scheme.integrator};
  instances.push_back(&scheme.equations().instance());
  for (const Boundary& boundary : scheme.boundaries) {
    instances.push_back(&boundary);
  }
  for (const Source& source : scheme.sources) {
    instances.push_back(&source);
  }
  instances.insert(instances.end(), {scheme.method.second_flux(), scheme.solid_wall ? &*scheme.solid_wall : nullptr,
                                     scheme.geometry().mapping()});
  std::erase(instances, nullptr);
  return instances;
}

std::vector<const Instance*> Case::all_instances() const {
  std::vector<const Instance*> instances = solver_instances();
  for (const Writer& writer : outputs.writers) {
    instances.push_back(&writer);
  }
  for (const Functional& functional : diagnostics.functionals) {
    instances.push_back(&functional);
  }
  return instances;
}

double Case::bytes_per_rank() const {
  return Solver::bytes_per_rank(scheme) + bytes_of_vertices(scheme.geometry().shape(), scheme.setting.mesh);
}

}  // namespace fluxlab::host
