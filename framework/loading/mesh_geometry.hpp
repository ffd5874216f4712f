// The solid boxes and the mapping of a case, and what they make of one mesh.
#pragma once

#include <fluxlab/geometry.hpp>
#include <optional>
#include <vector>

#include "framework/loading/mapping_handle.hpp"
#include "framework/loading/solid_boxes.hpp"

namespace fluxlab::host {

/// What does not depend on the number of cells.
struct Shape {
  std::vector<SolidBox> solids{};
  Choice mapping{};  ///< without a plugin if the mesh is Cartesian
};

/// Whether the solid boxes meet the faces of the cells.
inline bool fits(const Shape& shape, const Mesh& mesh) { return meet_faces(shape.solids, mesh); }

/// Each rank holds those of the whole mesh.
double bytes_of_vertices(const Shape& shape, const Mesh& mesh);

class MeshGeometry : public Geometry {
 public:
  /// Throws InputError if a box misses the faces, or a cell is folded.
  MeshGeometry(Shape shape, const Mesh& mesh);
  MeshGeometry(const MeshGeometry&) = delete;
  MeshGeometry& operator=(const MeshGeometry&) = delete;
  ~MeshGeometry() = default;

  [[nodiscard]] const Shape& shape() const { return shape_; }
  /// Null if the mesh is Cartesian.
  [[nodiscard]] const Instance* mapping() const { return mapping_ ? &*mapping_ : nullptr; }
  /// For a setting: null for an empty Cartesian box.
  [[nodiscard]] const fluxlab_geometry* exported() const { return has_solids() || is_mapped() ? &exported_ : nullptr; }

 private:
  void place_vertices(const MappingHandle& mapping);

  Shape shape_;
  std::optional<MappingHandle> mapping_;
  std::vector<Box> solids_;
  std::vector<double> vertices_;
  fluxlab_geometry exported_{};
};

/// "x = 0.5, y = 1". `names` may be those of xi and eta.
std::string describe_place(const Position& place, std::int64_t dimension,
                           const std::array<const char*, 3>& names = {"x", "y", "z"});

}  // namespace fluxlab::host
