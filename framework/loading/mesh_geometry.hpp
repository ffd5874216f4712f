// The solid boxes and the mapping of a case, and what they make of one mesh.
#pragma once

#include <fluxlab/geometry.hpp>
#include <vector>

#include "framework/loading/instance.hpp"

namespace fluxlab::host {

/// In the coordinates of the mesh's box.
struct SolidBox {
  Position lower{};
  Position upper{};
};

/// What does not depend on the number of cells.
struct Shape {
  std::vector<SolidBox> solids{};
  Choice mapping{};  ///< without a plugin if the mesh is Cartesian
};

class MeshGeometry : public Geometry {
 public:
  /// Throws InputError if a box misses the faces, or a cell is folded.
  MeshGeometry(Shape shape, const Mesh& mesh);
  MeshGeometry(const MeshGeometry&) = delete;
  MeshGeometry& operator=(const MeshGeometry&) = delete;
  ~MeshGeometry() = default;

  [[nodiscard]] const Shape& shape() const { return shape_; }
  /// For a setting: null for an empty Cartesian box.
  [[nodiscard]] const fluxlab_geometry* exported() const { return has_solids() || is_mapped() ? &exported_ : nullptr; }

 private:
  Shape shape_;
  std::vector<Box> solids_;
  std::vector<double> vertices_;
  fluxlab_geometry exported_{};
};

}  // namespace fluxlab::host
