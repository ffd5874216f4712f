// The least box in x, y and z that holds a mesh.
#pragma once

#include <fluxlab/geometry.hpp>
#include <vector>

namespace fluxlab::host {

/// A hull as lists, with a number for each of the mesh's axes.
struct Bounds {
  std::vector<double> lower;
  std::vector<double> upper;
};

inline Bounds bounds_of(const Geometry& geometry) {
  const Hull hull = geometry.hull();
  const std::int64_t axes = geometry.mesh().dimension;
  return {{hull.lower.begin(), hull.lower.begin() + axes}, {hull.upper.begin(), hull.upper.begin() + axes}};
}

}  // namespace fluxlab::host
