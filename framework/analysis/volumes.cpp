#include "framework/analysis/volumes.hpp"

#include "framework/mesh/boxes.hpp"
#include "framework/mesh/tiles.hpp"

namespace fluxlab::host {
namespace {

/// The fluid's volume over that of the mesh's box.
double occupied_share(const Geometry& geometry) {
  if (!geometry.is_mapped()) {
    return fluid_cells(geometry) / total_cells(geometry.mesh());
  }
  double cells = 0.0;
  for (const Box& part : fluid_parts(geometry, whole_box(geometry.mesh()))) {
    for_each_cell(part, [&](const Index& cell, std::int64_t /*position*/) { cells += stretch_of(geometry, cell); });
  }
  return cells / total_cells(geometry.mesh());
}

}  // namespace

double cell_weight(const Mesh& mesh, const Geometry& geometry, bool normalized) {
  return normalized ? 1.0 / (total_cells(mesh) * occupied_share(geometry)) : cell_volume(mesh);
}

double stretch_of(const Geometry& geometry, const Index& cell) {
  return geometry.is_mapped() ? geometry.volume(cell) / cell_volume(geometry.mesh()) : 1.0;
}

std::vector<double> stretches_of(const Geometry& geometry, const Box& box) {
  std::vector<double> stretches;
  if (geometry.is_mapped()) {
    for_each_cell(
        box, [&](const Index& cell, std::int64_t /*position*/) { stretches.push_back(stretch_of(geometry, cell)); });
  }
  return stretches;
}

double stretch_at(const Geometry& geometry, const Index& cell, const Position& point) {
  if (!geometry.is_mapped() || geometry.mesh().dimension == 1) {
    return stretch_of(geometry, cell);
  }
  return 4.0 * Quadrilateral(geometry.corners(cell)).jacobian(2.0 * point[0] - 1.0, 2.0 * point[1] - 1.0) /
         cell_volume(geometry.mesh());
}

Position place_of(const Geometry& geometry, const Index& cell, const Position& point) {
  return Quadrilateral(geometry.corners(cell)).at(2.0 * point[0] - 1.0, 2.0 * point[1] - 1.0);
}

void blank_solid_cells(const Geometry& geometry, const Box& box, const Variables& values) {
  for (const Box& solid : geometry.solids()) {
    const Box common = intersection(solid, box);
    for_each_row(common, [&](const Index& first) {
      for (std::int64_t variable = 0; variable < values.count; ++variable) {
        std::fill_n(values[variable] + position_in(box, first), common.count[0], NAN);
      }
    });
  }
}

}  // namespace fluxlab::host
