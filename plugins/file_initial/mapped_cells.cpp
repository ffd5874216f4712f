#include "mapped_cells.hpp"

#include <fluxlab/parameters.hpp>

#include "solid_cells.hpp"

namespace file_initial {
namespace {

using namespace fluxlab;

double distance_between(const Position& one, const Position& other) {
  return std::hypot(one[0] - other[0], one[1] - other[1]);
}

/// About the cell's width where it is thinnest.
double least_width(const Geometry& geometry, const Index& cell) {
  double longest_face = 0.0;
  for (int axis = 0; axis < geometry.mesh().dimension; ++axis) {
    longest_face = std::max(longest_face, distance_between(geometry.face_vector(axis, cell), {}));
  }
  return geometry.volume(cell) / longest_face;
}

Geometry with_same_cells(const Grid& grid, const Geometry& geometry) {
  const Mesh& mesh = geometry.mesh();
  const auto refuse = [](const std::string& difference) {
    throw InvalidParameter("path", "has cells of a mapped mesh, which are read only onto the same mesh, but " +
                                       difference + "; repeat [mesh] of the run that wrote it, with its map");
  };
  if (mesh.dimension != grid.mesh.dimension || cell_count(whole_box(mesh)) != grid.size()) {
    refuse("it has " + std::to_string(grid.size()) + " cells in " + std::to_string(grid.mesh.dimension) +
           "D, and this case " + std::to_string(cell_count(whole_box(mesh))) + " in " + std::to_string(mesh.dimension) +
           "D");
  }
  if (grid.is_logical && grid.mesh.cells[0] != mesh.cells[0]) {
    refuse("it has " + std::to_string(grid.mesh.cells[0]) + " cells along xi");
  }
  for_each_cell(whole_box(mesh), [&](const Index& cell, std::int64_t position) {
    if (!grid.centroids.empty() &&
        !(distance_between(geometry.centroid(cell), grid.centroids[position]) <= 1e-3 * least_width(geometry, cell))) {
      refuse("its cell " + describe_place(grid.centroids[position], mesh.dimension) + " is " +
             describe_place(geometry.centroid(cell), mesh.dimension) + " in this case");
    }
  });
  require_solid_again(grid, mesh, geometry);
  return geometry;
}

}  // namespace

MappedCells::MappedCells(const Grid& grid, const Geometry& geometry)
    : grid_(&grid), geometry_(geometry), columns_(geometry.mesh().cells[0]), locator_(with_same_cells(grid, geometry)) {
  const Mesh& mesh = geometry.mesh();
  for_each_cell(whole_box(mesh), [&](const Index& cell, std::int64_t position) {
    bool is_outermost = false;
    for (int axis = 0; axis < mesh.dimension; ++axis) {
      const std::int64_t stride = axis == 0 ? 1 : columns_;
      is_outermost = is_outermost || cell[axis] == 0 || cell[axis] + 1 == mesh.cells[axis] ||
                     grid.is_solid(position - stride) || grid.is_solid(position + stride);
    }
    if (is_outermost && !grid.is_solid(position)) {
      outermost_.push_back(position);
    }
  });
}

std::int64_t MappedCells::position_at(const Position& point) const {
  if (const std::optional<Index> cell = locator_.find(point);
      cell && !grid_->is_solid((*cell)[0] + columns_ * (*cell)[1])) {
    return (*cell)[0] + columns_ * (*cell)[1];
  }
  return std::ranges::min(outermost_, {}, [&](std::int64_t position) {
    return distance_between(point, geometry_.centroid({position % columns_, position / columns_, 0}));
  });
}

}  // namespace file_initial
