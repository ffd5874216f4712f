#pragma once

#include "framework/mesh/field.hpp"
#include "framework/solver/kernels.hpp"

namespace fluxlab::host {

/// Field::fetch, in the primitive variables that the solver itself would compute.
inline CellArrays fetch_primitives(const Field& field, const Box& wanted, double gamma) {
  CellArrays cells = field.fetch(wanted);
  kernels_for(field.mesh().dimension).to_primitive(cells.arrays(), cells.arrays(), cell_count(wanted), gamma);
  return cells;
}

}  // namespace fluxlab::host
