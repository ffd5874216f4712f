// Cells of a file that were solid in the run that wrote it, and so have no values.
#pragma once

#include <fluxlab/geometry.hpp>

#include "grid.hpp"

namespace file_initial {

/// Throws InvalidParameter unless all cells of the case that overlap one are solid. `file_mesh` has the grid's cells,
/// in the coordinates of the case's box.
void require_solid_again(const Grid& grid, const fluxlab::Mesh& file_mesh, const fluxlab::Geometry& geometry);

}  // namespace file_initial
