// Whether an exact solution meets a boundary condition.
#pragma once

#include "framework/analysis/solution_probe.hpp"

namespace fluxlab::host {

/// Faces at which the fluid ends: a side of the mesh, or of a solid box.
struct FluidEdge {
  const Boundary* boundary = nullptr;
  int axis = 0;
  int side = 0;  ///< of the fluid: 0 if it lies above the faces
  Box cells{};   ///< the layer beside them, of which the solid ones do not count
};

bool is_met_by_exact_solution(const FluidEdge& edge, const SolutionProbe& probe);

}  // namespace fluxlab::host
