// Where the cells of a mesh lie, and which of them are solid.
#pragma once

#include <fluxlab/abi_geometry.h>

#include <algorithm>
#include <cmath>
#include <fluxlab/setting.hpp>
#include <span>

namespace fluxlab {

/// x, y and z; those beyond the dimension are 0.
using Position = std::array<double, 3>;

/// A box along the axes of x, y and z.
struct Hull {
  Position lower{};
  Position upper{};
};

/// A view of a setting's, which a plugin may keep. It answers for Cartesian meshes too. The cells of a mapped mesh have
/// straight edges, and ghost cells continue its lines.
class Geometry {
 public:
  explicit Geometry(const Setting& setting) : Geometry(setting.mesh, setting.geometry) {}
  Geometry(const Mesh& mesh, const fluxlab_geometry* given)
      : mesh_(mesh), data_(given == nullptr ? fluxlab_geometry{} : *given) {}

  [[nodiscard]] const Mesh& mesh() const { return mesh_; }
  [[nodiscard]] bool is_mapped() const { return data_.vertices != nullptr; }
  [[nodiscard]] bool has_solids() const { return data_.solid_count > 0; }
  /// In cells. They may overlap.
  [[nodiscard]] std::span<const Box> solids() const {
    return {data_.solids, static_cast<std::size_t>(data_.solid_count)};
  }

  [[nodiscard]] bool is_solid(const Index& cell) const {
    return std::any_of(solids().begin(), solids().end(), [&](const Box& box) {
      const auto within = [&](int d) { return cell[d] >= box.first[d] && cell[d] < box.first[d] + box.count[d]; };
      return within(0) && within(1) && within(2);
    });
  }

  /// The lower corner of a cell.
  [[nodiscard]] Position vertex(const Index& cell) const {
    Position place{};
    for (int d = 0; d < mesh_.dimension; ++d) {
      place[d] = is_mapped() ? mapped_vertex(cell[0], mesh_.dimension > 1 ? cell[1] : 0, d)
                             : coordinate(mesh_, d, static_cast<double>(cell[d]));
    }
    return place;
  }

  [[nodiscard]] double volume(const Index& cell) const {
    if (!is_mapped()) {
      return cell_width(mesh_, 0) * cell_width(mesh_, 1) * cell_width(mesh_, 2);
    }
    const auto [a, b, c, d] = corners(cell);
    return data_.orientation * (mesh_.dimension == 1 ? b[0] - a[0] : 0.5 * cross(c, a, d, b));
  }

  [[nodiscard]] Position centroid(const Index& cell) const {
    Position centre{};
    if (!is_mapped()) {
      for (int axis = 0; axis < mesh_.dimension; ++axis) {
        centre[axis] = cell_midpoint(mesh_, axis, cell[axis]);
      }
      return centre;
    }
    const auto [a, b, c, d] = corners(cell);
    if (mesh_.dimension == 1) {
      return {0.5 * (a[0] + b[0]), 0.0, 0.0};
    }
    // Of the two triangles beside the diagonal from a to c.
    const double first = cross(b, a, c, a);
    const double second = cross(c, a, d, a);
    for (int axis = 0; axis < 2; ++axis) {
      centre[axis] = (a[axis] + c[axis] + (first * b[axis] + second * d[axis]) / (first + second)) / 3.0;
    }
    return centre;
  }

  /// Of the face below a cell along an axis: its area times its unit normal, which points into that cell.
  [[nodiscard]] Position face_vector(int axis, const Index& cell) const {
    Position vector{};
    if (!is_mapped()) {
      vector[axis] = volume(cell) / cell_width(mesh_, axis);
      return vector;
    }
    if (mesh_.dimension == 1) {
      return {data_.orientation, 0.0, 0.0};
    }
    const Position from = vertex(cell);
    const Position to = vertex({cell[0] + axis, cell[1] + 1 - axis, 0});
    const double sign = axis == 0 ? data_.orientation : -data_.orientation;
    return {sign * (to[1] - from[1]), sign * (from[0] - to[0]), 0.0};
  }

  /// Of the cells that are not solid: the volume over the mean area of the two faces across the axis.
  [[nodiscard]] double least_width(int axis) const {
    return is_mapped() ? data_.least_width[axis] : cell_width(mesh_, axis);
  }

  /// The least box that holds the mesh.
  [[nodiscard]] Hull hull() const {
    Hull box;
    std::copy_n(is_mapped() ? data_.lower : mesh_.lower, mesh_.dimension, box.lower.begin());
    std::copy_n(is_mapped() ? data_.upper : mesh_.upper, mesh_.dimension, box.upper.begin());
    return box;
  }

  /// In 1D and 2D: around the cell, first along xi. In 1D the last two repeat the first two.
  [[nodiscard]] std::array<Position, 4> corners(const Index& cell) const {
    const auto at = [&](int i, int j) { return vertex({cell[0] + i, cell[1] + j, 0}); };
    return {at(0, 0), at(1, 0), at(1, 1), at(0, 1)};
  }

 private:
  /// (p - q) x (r - s).
  static double cross(const Position& p, const Position& q, const Position& r, const Position& s) {
    return (p[0] - q[0]) * (r[1] - s[1]) - (p[1] - q[1]) * (r[0] - s[0]);
  }

  [[nodiscard]] double mapped_vertex(std::int64_t i, std::int64_t j, int d) const {
    const auto continued = [](std::int64_t index, std::int64_t last, const auto& at) {
      const std::int64_t end = std::clamp<std::int64_t>(index, 0, last);
      return index == end
                 ? at(end)
                 : at(end) + static_cast<double>(std::abs(index - end)) * (at(end) - at(index < 0 ? 1 : last - 1));
    };
    return continued(j, mesh_.cells[1], [&](std::int64_t row) {
      return continued(i, mesh_.cells[0], [&](std::int64_t column) {
        return data_.vertices[(row * (mesh_.cells[0] + 1) + column) * mesh_.dimension + d];
      });
    });
  }

  Mesh mesh_;
  fluxlab_geometry data_;
};

/// Of a cell's corners.
inline Hull hull_of(const std::array<Position, 4>& corners) {
  Hull box{corners[0], corners[0]};
  for (const Position& corner : corners) {
    for (int axis = 0; axis < 3; ++axis) {
      box.lower[axis] = std::min(box.lower[axis], corner[axis]);
      box.upper[axis] = std::max(box.upper[axis], corner[axis]);
    }
  }
  return box;
}

/// Whether the cell is its own hull, to rounding. In 1D each is.
inline bool fills_its_hull(const std::array<Position, 4>& corners) {
  const auto are_level = [&](int one, int other, int axis) {
    const Position& p = corners[one];
    const Position& q = corners[other];
    return std::abs(p[axis] - q[axis]) <= 1e-15 * (std::abs(p[0]) + std::abs(p[1]) + std::abs(q[0]) + std::abs(q[1]));
  };
  const auto has_xi_along = [&](int axis) {
    return are_level(0, 1, 1 - axis) && are_level(3, 2, 1 - axis) && are_level(0, 3, axis) && are_level(1, 2, axis);
  };
  return has_xi_along(0) || has_xi_along(1);
}

/// The bilinear map of a cell from [-1, 1]^2. Sums are grouped so that mirrored cells get mirrored bits.
class Quadrilateral {
 public:
  explicit Quadrilateral(const std::array<Position, 4>& corners) {
    const auto& [a, b, c, d] = corners;
    for (int axis = 0; axis < 2; ++axis) {
      middle_[axis] = 0.25 * ((a[axis] + c[axis]) + (b[axis] + d[axis]));
      along_s_[axis] = 0.25 * ((b[axis] - a[axis]) + (c[axis] - d[axis]));
      along_t_[axis] = 0.25 * ((d[axis] - a[axis]) + (c[axis] - b[axis]));
      twist_[axis] = 0.25 * ((a[axis] + c[axis]) - (b[axis] + d[axis]));
    }
  }

  [[nodiscard]] Position at(double s, double t) const {
    const auto along = [&](int axis) {
      return middle_[axis] + ((s * along_s_[axis] + t * along_t_[axis]) + s * t * twist_[axis]);
    };
    return {along(0), along(1), 0.0};
  }

  /// Without its sign, since a ghost cell may be folded.
  [[nodiscard]] double jacobian(double s, double t) const {
    return std::abs((along_s_[0] + t * twist_[0]) * (along_t_[1] + s * twist_[1]) -
                    (along_s_[1] + t * twist_[1]) * (along_t_[0] + s * twist_[0]));
  }

  /// The corners of the part between the middle and the corner (s, t).
  [[nodiscard]] std::array<Position, 4> quarter(double s, double t) const {
    return {at(0.0, 0.0), at(s, 0.0), at(s, t), at(0.0, t)};
  }

 private:
  Position middle_{};
  Position along_s_{};
  Position along_t_{};
  Position twist_{};
};

}  // namespace fluxlab
