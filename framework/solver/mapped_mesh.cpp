#include "framework/solver/mapped_mesh.hpp"

#include <cmath>

#include "framework/solver/sources.hpp"

namespace fluxlab::host {
namespace {

/// As Geometry::face_vector, without its search for ghost cells: boundaries ask for this in every stage.
SizedDirection face_below(const MeshGeometry& geometry, int axis, const Index& cell) {
  const fluxlab_geometry& data = *geometry.exported();
  const std::int64_t row = 2 * (geometry.mesh().cells[0] + 1);
  const double* const from = data.vertices + cell[1] * row + 2 * cell[0];
  const double* const to = from + (axis == 0 ? row : 2);
  const double sign = axis == 0 ? data.orientation : -data.orientation;
  const double x = sign * (to[1] - from[1]);
  const double y = sign * (from[0] - to[0]);
  const double area = std::sqrt(x * x + y * y);
  return area > 0.0 ? SizedDirection{x / area, y / area, area} : SizedDirection{1.0, 0.0, 0.0};
}

}  // namespace

SizedDirection mapped_face(const Scheme& scheme, int axis, int side, Index cell) {
  const MeshGeometry& geometry = scheme.geometry();
  if (scheme.dimension() == 1) {
    return {geometry.exported()->orientation, 0.0, 1.0};
  }
  const std::int64_t last = geometry.mesh().cells[axis];
  cell[axis] += side;
  Index face = index_in_mesh(scheme, cell);
  // Where a solid box covers one of two periodic sides, they need not match.
  if (scheme.boundary(axis, 0).periodic() ? face[axis] == 0 && geometry.is_solid(face) : cell[axis] >= last) {
    face[axis] = last;
  }
  const SizedDirection own = face_below(geometry, axis, face);
  if (own.size > 0.0) {
    return own;
  }
  // Nothing passes the point of a triangle, as at the middle of a disc, but its ghost cells are mirrored there.
  face[axis] += face[axis] < last ? 1 : -1;
  const SizedDirection opposite = face_below(geometry, axis, face);
  return {opposite.x, opposite.y, 0.0};
}

}  // namespace fluxlab::host
