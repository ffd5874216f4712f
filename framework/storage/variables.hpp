// What a result says of its variables and cells, so that readers and figures need no plugin.
#pragma once

#include "framework/config/node.hpp"
#include "framework/mesh/tiles.hpp"
#include "framework/solver/scheme.hpp"

namespace fluxlab::host {

/// { name, primitive, conserved }, the last two with each variable's count of components, which is 0 for a scalar.
inline Node variables_of(const Law& equations) {
  const auto table_of = [](const std::vector<NamedVariable>& variables) {
    Node table = Node::table();
    for (const NamedVariable& variable : variables) {
      table.entry(variable.name) = std::int64_t{variable.components};
    }
    return table;
  };
  return Node::table({{"name", equations.name()},
                      {"primitive", table_of(equations.primitive_variables())},
                      {"conserved", table_of(equations.conserved_variables())}});
}

/// Those of `solids`, `fluid_cells`, `mapped`, `bounds` and `unknowns` that do not follow from the counts of cells.
inline Node describe_cells(const Scheme& scheme) {
  const Geometry& geometry = scheme.geometry();
  Node table = Node::table();
  for (const Box& solid : geometry.solids()) {
    table.entry("solids").append(
        Node::table({{"first", Node::list(std::span(solid.first).first(scheme.dimension()))},
                     {"count", Node::list(std::span(solid.count).first(scheme.dimension()))}}));
  }
  if (geometry.has_solids()) {
    table.entry("fluid_cells") = static_cast<std::int64_t>(fluid_cells(geometry));
  }
  if (geometry.is_mapped()) {
    table.entry("mapped") = true;
    const Hull hull = geometry.hull();
    table.entry("bounds") = Node::table({{"lower", Node::list(std::span(hull.lower).first(scheme.dimension()))},
                                         {"upper", Node::list(std::span(hull.upper).first(scheme.dimension()))}});
  }
  if (geometry.has_solids() || scheme.has_own_numbers()) {
    table.entry("unknowns") =
        static_cast<std::int64_t>(std::round(fluid_cells(geometry) * scheme.method.unknowns_per_cell()));
  }
  return table;
}

}  // namespace fluxlab::host
