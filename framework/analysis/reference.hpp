// What a solution is compared with: the exact solution, or one on a finer mesh.
#pragma once

#include "framework/loading/method_handle.hpp"
#include "framework/mesh/field.hpp"

namespace fluxlab::host {

struct Reference {
  Mesh mesh{};                     ///< over the same domain; the cell counts need not divide each other
  const Field* field = nullptr;    ///< a solution on that mesh, or else
  const Initial* exact = nullptr;  ///< the exact solution at its midpoints
  /// False: quadrature on the reference mesh, with the solution held piecewise constant unless its method has numbers
  /// of its own. True: each cell against the reference's average over it, so that a high order can show.
  bool averages = false;
  /// The field is smooth, and the solution of a higher order: the field is then not taken as constant in its cells.
  bool high_order = false;
  bool normalized = false;               ///< integrals are divided by the fluid's volume
  const MethodHandle* method = nullptr;  ///< the field's; if it has numbers of its own, the field holds them
};

/// In place. Unlike the solver's states, a reference may lie on a bound, as a vacuum does. What that leaves
/// undefined, such as its velocity, becomes 0.
void convert_to_primitive(const Law& equations, const CellArrays& cells, std::int64_t count);

/// Collective. The primitive variables that a perfect solution would have in some cells of the geometry's mesh, and NaN
/// in solid ones. On its own mesh a field gives its cells as they are.
CellArrays reference_values(const Law& equations, const Reference& reference, const Geometry& geometry,
                            const Box& wanted, bool point_values, double time);

}  // namespace fluxlab::host
