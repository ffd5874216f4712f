// Errors of a solution against the exact solution or a finer mesh.
#pragma once

#include "framework/analysis/reference.hpp"
#include "framework/analysis/volumes.hpp"
#include "framework/solver/scheme.hpp"

namespace fluxlab::host {

/// Of the reference, in one cell of the solution: they are held at once.
inline constexpr double most_points_per_cell = 2e7;

/// Collective. The reference is fetched in small pieces: no second copy of it is ever held. With
/// `also_normalized`, the values follow once more, normalized.
std::vector<double> compare(const Scheme& scheme, const Field& solution, double time, const Reference& reference,
                            const std::vector<const Functional*>& functionals, int threads,
                            bool also_normalized = false);

// Without geometry or own numbers, until the studies pass those.
std::vector<double> compare(const Field& solution, double time, const Reference& reference,
                            const std::vector<const Functional*>& functionals, int threads);
inline double cell_weight(const Mesh& mesh, bool normalized) {
  return cell_weight(mesh, Geometry(mesh, nullptr), normalized);
}
inline CellArrays reference_values(const Law& equations, const Reference& reference, const Mesh& mesh,
                                   const Box& wanted, bool point_values, double time) {
  return reference_values(equations, reference, Geometry(mesh, nullptr), wanted, point_values, time);
}

}  // namespace fluxlab::host
