// The mesh, cut at the edges of all solid boxes. Each tile is then all solid or all fluid.
#pragma once

#include <fluxlab/geometry.hpp>
#include <vector>

namespace fluxlab::host {

/// Where the parts of an axis start, and where the last one ends.
using Cuts = std::vector<std::int64_t>;

Cuts solid_cuts(const Geometry& geometry, int axis);

/// Boxes that cover the rest of `box`, without overlap.
std::vector<Box> parts_around(Box box, const Box& hole);
/// The same for the cells that are not solid.
std::vector<Box> fluid_parts(const Geometry& geometry, const Box& box);

/// As a double, since a user's mesh may overflow an integer.
double fluid_cells(const Geometry& geometry);

}  // namespace fluxlab::host
