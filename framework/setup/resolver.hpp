#pragma once

#include <fluxlab/errors.hpp>

#include "framework/setup/case.hpp"

namespace fluxlab::host {

/// What the parts of resolve_case share. Each part reads its tables of `input`, and writes them to `resolved`.
struct Resolver {
  const Node& input;
  const Registry& registry;
  Mistakes& mistakes;
  Node resolved = Node::table();
  /// Until the mesh is known, they serve only to name the variables.
  EquationsPointer equations{};
  /// If not, since something was wrong, their parameters are still checked.
  bool makes_plugins = true;
  /// From resolve_problem on, even if it does not fit the mesh.
  Shape shape{};

  /// Checks a built-in table.
  Node& table(const std::string& name, const std::vector<std::string>& other_keys = {});

  template <class Handle>
  [[nodiscard]] std::optional<Handle> create(const Choice& choice) const {
    try {
      return choice.plugin && makes_plugins ? std::optional<Handle>(std::in_place, choice, equations->setting())
                                            : std::nullopt;
    } catch (const InputError& error) {
      mistakes.add({}, error.what());
      return std::nullopt;
    }
  }

  /// What the input says under a key. A table without a name changes the default's parameters.
  [[nodiscard]] Node with_default(const std::string& key, const std::string& fallback) const;

  /// The plugin of a top-level table. `fallback` is a name, or a table as after --set KEY=.
  template <class Handle>
  std::optional<Handle> plugin(const std::string& key, const std::string& fallback) {
    const Choice choice = choose_plugin(with_default(key, fallback), Handle::kind, key, registry, *equations, mistakes);
    resolved.entry(key) = choice.values;
    return create<Handle>(choice);
  }

  /// Appends the resolved tables to `list`.
  template <class Handle>
  std::vector<Handle> plugins(const std::vector<Node>& values, const std::string& key, Node& list) const {
    std::vector<Handle> handles;
    list = Node::list();
    if (constexpr std::size_t longest = 1000; values.size() > longest) {
      mistakes.add(values[longest].location(), key + " has more entries than the limit of " + std::to_string(longest));
      return handles;
    }
    for (const Node& value : values) {
      const Choice choice = choose_plugin(value, Handle::kind, key, registry, *equations, mistakes);
      list.append(choice.values);
      if (std::optional<Handle> handle = create<Handle>(choice)) {
        handles.push_back(std::move(*handle));
      }
    }
    return handles;
  }

  /// Functionals may carry a label, and no two may share one.
  std::vector<Functional> functionals(const std::vector<Node>& values, const std::string& key, Node& list) const;
};

/// Those of a case that names none.
std::string implied_equations(const Node& input, const Registry& registry);
/// The equations that a case names, or else its initial condition's, on a unit mesh: enough to know the variables.
/// Null after a mistake.
EquationsPointer resolve_equations(const Node& input, std::int64_t dimension, const Registry& registry,
                                   Mistakes& mistakes);
/// [equations], [initial], [gas] and [mesh]; completes `equations`, or leaves them null.
std::optional<Initial> resolve_problem(Resolver& resolver);
std::vector<Boundary> resolve_boundaries(Resolver& resolver, const Initial* initial);

/// mesh.solid and mesh.map, by default the initial condition's. It adds them to the resolved table of the mesh.
Shape resolve_shape(Resolver& resolver, const Initial* initial);
/// Adds a mistake if the shape leaves no cell, or if periodic sides do not match. Gives the wall of the solid boxes.
std::optional<Boundary> resolve_geometry(const Resolver& resolver, const std::vector<Boundary>& boundaries);
/// Adds a mistake if each rank needs more. `purpose` is empty, or such as " for its vertices".
void check_memory(double bytes_per_rank, const std::string& purpose, const Node& mesh, Mistakes& mistakes);

/// A method's default for one of its parts, as a table with `name`.
Node default_value(std::span<const char> text);
/// The first of a method's alternatives that these equations have.
std::string default_flux(const Resolver& resolver, const fluxlab_method_defaults& defaults);

struct MethodParts {
  MethodHandle method;
  Flux flux;
  Reconstructor reconstruction;
  Integrator integrator;
};
/// [method], with the flux, reconstruction and integrator that it calls.
std::optional<MethodParts> resolve_method(Resolver& resolver);
/// Lets a balanced source choose its equilibrium, and checks that against the case.
void resolve_balance(Resolver& resolver, Scheme& scheme);
/// Where the sources push across a side, says what that costs.
void warn_of_forces(const Scheme& scheme, double end_time);
void warn_of_unstated_values(const Scheme& scheme, double end_time);

/// On a mapped mesh, refuses each part that assumes a Cartesian one.
void check_mapped(const Case& resolved, Mistakes& mistakes);

TimeControl resolve_time(Resolver& resolver, const Initial* initial);
/// The default CFL number and the warnings on stability.
void resolve_stability(Resolver& resolver, const Scheme& scheme, TimeControl& time);
/// Where the flux damps sound too little or too much for the other parts and the sides.
void warn_of_damping(const Resolver& resolver, const Scheme& scheme, const TimeControl& time);
Outputs resolve_outputs(Resolver& resolver, double end_time);
/// Adds a mistake for each label that could not be told from another column of a CSV file.
void check_columns(const std::vector<Functional>& functionals, const std::vector<std::string>& first_columns,
                   const std::string& file, Mistakes& mistakes);
Diagnostics resolve_diagnostics(Resolver& resolver, const Initial* initial, const Outputs& outputs);

}  // namespace fluxlab::host
