// Errors by quadrature within the solution's own cells: for polynomials, and for mapped cells.
#pragma once

#include "framework/analysis/reducer.hpp"
#include "framework/analysis/reference.hpp"

namespace fluxlab::host {

struct PiecewiseSolution {
  const Field* field = nullptr;
  const MethodHandle* method = nullptr;  ///< null if it is constant in each cell, as is the reference's
};

/// Collective; `piece` may be empty. The weights count cells of the reference's mesh. For polynomials against an exact
/// solution, that must be the solution's own.
void compare_at_points(const PiecewiseSolution& solution, const Box& piece, double time, const Reference& reference,
                       Reducer& reducer, int threads);

/// Collective. The primitive variables of a reference's polynomials, at the midpoints of some fluid cells of any mesh.
CellArrays polynomials_at_midpoints(const Reference& reference, const Mesh& mesh, const Box& wanted);

}  // namespace fluxlab::host
