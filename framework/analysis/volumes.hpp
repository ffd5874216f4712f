// What cells and their points count for in an integral.
#pragma once

#include <fluxlab/general/values.hpp>
#include <fluxlab/geometry.hpp>
#include <vector>

namespace fluxlab::host {

/// The volume of a cell of `mesh` before any mapping. If that is `normalized`, it is divided by the volume of the
/// geometry's fluid. The geometry may be that of another mesh over the domain.
double cell_weight(const Mesh& mesh, const Geometry& geometry, bool normalized);

/// The factor by which the mapping changes a cell's volume; exactly 1 without one.
double stretch_of(const Geometry& geometry, const Index& cell);

/// The same for each cell of a box, or nothing without a mapping.
std::vector<double> stretches_of(const Geometry& geometry, const Box& box);

/// Of a point of a mapped cell, given from 0 to 1 along each axis: that factor there, and its place in x and y.
double stretch_at(const Geometry& geometry, const Index& cell, const Position& point);
Position place_of(const Geometry& geometry, const Index& cell, const Position& point);

/// Writes NaN to the solid cells of arrays over the box.
void blank_solid_cells(const Geometry& geometry, const Box& box, const Variables& values);

}  // namespace fluxlab::host
