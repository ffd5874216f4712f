// The least box in x, y and z that holds a mesh.
#pragma once

#include <fluxlab/geometry.hpp>
#include <limits>
#include <vector>

namespace fluxlab::host {

/// Each has a number for each axis.
struct Bounds {
  std::vector<double> lower;
  std::vector<double> upper;
};

inline Bounds bounds_of(const Geometry& geometry) {
  const Mesh& mesh = geometry.mesh();
  if (!geometry.is_mapped()) {
    return {{mesh.lower, mesh.lower + mesh.dimension}, {mesh.upper, mesh.upper + mesh.dimension}};
  }
  constexpr double far = std::numeric_limits<double>::infinity();
  Bounds bounds{std::vector<double>(mesh.dimension, far), std::vector<double>(mesh.dimension, -far)};
  for (std::int64_t j = 0; j <= (mesh.dimension > 1 ? mesh.cells[1] : 0); ++j) {
    for (std::int64_t i = 0; i <= mesh.cells[0]; ++i) {
      const Position vertex = geometry.vertex({i, j, 0});
      for (int axis = 0; axis < mesh.dimension; ++axis) {
        bounds.lower[axis] = std::min(bounds.lower[axis], vertex[axis]);
        bounds.upper[axis] = std::max(bounds.upper[axis], vertex[axis]);
      }
    }
  }
  return bounds;
}

}  // namespace fluxlab::host
