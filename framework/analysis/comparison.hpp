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

}  // namespace fluxlab::host
