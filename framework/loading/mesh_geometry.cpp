#include "framework/loading/mesh_geometry.hpp"

#include <cmath>
#include <fluxlab/errors.hpp>

namespace fluxlab::host {
namespace {

std::int64_t face_at(const Mesh& mesh, int axis, double place) {
  const double cells = (place - mesh.lower[axis]) / cell_width(mesh, axis);
  if (std::abs(cells - std::round(cells)) > 1e-9 * static_cast<double>(mesh.cells[axis])) {
    throw InputError("a solid box misses the faces of the cells");
  }
  return std::clamp<std::int64_t>(std::llround(cells), 0, mesh.cells[axis]);
}

}  // namespace

MeshGeometry::MeshGeometry(Shape shape, const Mesh& mesh) : Geometry(mesh, nullptr), shape_(std::move(shape)) {
  for (const SolidBox& solid : shape_.solids) {
    Box& box = solids_.emplace_back(whole_box(mesh));
    for (int axis = 0; axis < mesh.dimension; ++axis) {
      box.first[axis] = face_at(mesh, axis, solid.lower[axis]);
      box.count[axis] = face_at(mesh, axis, solid.upper[axis]) - box.first[axis];
    }
  }
  exported_ = {sizeof(exported_), std::ssize(solids_), solids_.data(), vertices_.empty() ? nullptr : vertices_.data(),
               1.0};
  Geometry::operator=(Geometry(mesh, &exported_));
}

}  // namespace fluxlab::host
