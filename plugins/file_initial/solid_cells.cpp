#include "solid_cells.hpp"

#include <fluxlab/io/text_output.hpp>
#include <fluxlab/parameters.hpp>

namespace file_initial {
namespace {

using namespace fluxlab;

/// The mesh's cells that share more than rounding with one of the file's.
Box overlapping(const Index& cell, const Mesh& file_mesh, const Mesh& mesh) {
  constexpr double slack = 1e-7;
  Box box = whole_box(mesh);
  for (int axis = 0; axis < file_mesh.dimension; ++axis) {
    const auto place_of = [&](double face) {
      const double place = (coordinate(file_mesh, axis, static_cast<double>(cell[axis]) + face) - mesh.lower[axis]) /
                           cell_width(mesh, axis);
      return std::clamp(place, 0.0, static_cast<double>(mesh.cells[axis]));
    };
    box.first[axis] = static_cast<std::int64_t>(place_of(slack));
    box.count[axis] = static_cast<std::int64_t>(std::ceil(place_of(1.0 - slack))) - box.first[axis];
  }
  return box;
}

}  // namespace

void require_solid_again(const Grid& grid, const Mesh& file_mesh, const Geometry& geometry) {
  for_each_cell(whole_box(file_mesh), [&](const Index& stored, std::int64_t position) {
    if (!grid.is_solid(position)) {
      return;
    }
    for_each_cell(overlapping(stored, file_mesh, geometry.mesh()), [&](const Index& cell, std::int64_t /*position*/) {
      if (!geometry.is_solid(cell)) {
        throw InvalidParameter("path",
                               "has nan in place of finite values " +
                                   describe_place(geometry.centroid(cell), geometry.mesh().dimension) +
                                   ", where this case is not solid; repeat mesh.solid of the run that wrote it");
      }
    });
  });
}

}  // namespace file_initial
