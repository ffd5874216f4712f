// Where a point lies among the cells.
#pragma once

#include <Eigen/LU>
#include <fluxlab/geometry.hpp>
#include <fluxlab/io/text_output.hpp>
#include <fluxlab/point_state.hpp>

namespace flow_diagnostics {

using namespace fluxlab;

struct ProbePlace {
  Position in_cells{};         ///< from the mesh's lower corner
  Position among_centroids{};  ///< from the first cell's
};

/// Where a quadrilateral has the point, from 0 to 1 within it, by Newton's method. NaN if it is too far outside.
inline Eigen::Vector2d place_within(const Quadrilateral& cell, const Position& point) {
  const auto at = [&](const Eigen::Vector2d& place) { return Eigen::Vector2d(cell.at(place.x(), place.y()).data()); };
  Eigen::Vector2d place = Eigen::Vector2d::Zero();
  double change = 1.0;
  for (int iteration = 0; iteration < 20 && change > 1e-13; ++iteration) {
    Eigen::Matrix2d tangents;
    for (int axis = 0; axis < 2; ++axis) {
      tangents.col(axis) = at(place + Eigen::Vector2d::Unit(axis)) - at(place);  // exact, as it is linear in each
    }
    const Eigen::Vector2d step = tangents.inverse() * (Eigen::Vector2d(point.data()) - at(place));
    place += step;
    change = step.norm();
  }
  return change < 1e-6 ? Eigen::Vector2d(0.5 * (place + Eigen::Vector2d::Ones())) : Eigen::Vector2d(NAN, NAN);
}

/// The place in the quadrilateral that holds the point, or comes nearest to it, counted in those from index 0.
struct NearestPlace {
  template <class Corner>
  NearestPlace(const Box& candidates, std::int64_t dimension, const Corner& corner, const Position& point) {
    for_each_cell(candidates, [&](const Index& first, std::int64_t /*position*/) {
      if (outside == 0.0) {
        return;
      }
      const auto at = [&](int i, int j) {
        const Position found = corner(Index{first[0] + i, first[1] + j, 0});
        return dimension == 1 ? Position{found[0], j - 0.5, 0.0} : found;
      };
      const Eigen::Vector2d within = place_within(Quadrilateral({at(0, 0), at(1, 0), at(1, 1), at(0, 1)}), point);
      const double excess = std::max({std::abs(within[0] - 0.5), std::abs(within[1] - 0.5), 0.5}) - 0.5;
      if (!std::isnan(within[0]) && excess < outside) {
        outside = excess;
        for (int axis = 0; axis < dimension; ++axis) {
          place[axis] = static_cast<double>(first[axis]) + within[axis];
        }
      }
    });
  }

  Position place{};
  double outside = HUGE_VAL;  ///< by how many of its widths
};

/// The cells' edges are straight, so a point on a curved side may lie a little outside them.
inline ProbePlace place_in_mapped_cells(const Geometry& geometry, const Position& point) {
  const Mesh& mesh = geometry.mesh();
  const NearestPlace cell(whole_box(mesh), mesh.dimension, [&](const Index& at) { return geometry.vertex(at); }, point);
  if (cell.outside > 0.25) {
    throw InvalidParameter("at", "is outside the mapped mesh; it is a point in x and y, not in xi and eta");
  }
  ProbePlace found;
  Box around{{0, 0, 0}, {1, 1, 1}};
  for (int axis = 0; axis < mesh.dimension; ++axis) {
    found.in_cells[axis] = std::clamp(cell.place[axis], 0.0, static_cast<double>(mesh.cells[axis]));
    found.among_centroids[axis] = found.in_cells[axis] - 0.5;
    around.first[axis] = std::min(static_cast<std::int64_t>(found.in_cells[axis]), mesh.cells[axis] - 1) - 1;
    around.count[axis] = 2;
  }
  // Beyond a side that is drawn together into a point, the centroids of the ghost cells make no quadrilateral.
  const NearestPlace dual(around, mesh.dimension, [&](const Index& at) { return geometry.centroid(at); }, point);
  found.among_centroids = dual.outside < 1e-6 ? dual.place : found.among_centroids;
  return found;
}

inline ProbePlace place_in_cartesian_cells(const Mesh& mesh, const Vector& point) {
  ProbePlace found;
  for (int axis = 0; axis < mesh.dimension; ++axis) {
    if (point[axis] < mesh.lower[axis] || point[axis] > mesh.upper[axis]) {
      throw InvalidParameter("at", "is outside the mesh, which spans [" + number_text(mesh.lower[axis]) + ", " +
                                       number_text(mesh.upper[axis]) + "] along " + "xyz"[axis]);
    }
    found.in_cells[axis] = (point[axis] - mesh.lower[axis]) / cell_width(mesh, axis);
    found.among_centroids[axis] = found.in_cells[axis] - 0.5;
  }
  return found;
}

/// Throws InvalidParameter unless the point lies in the fluid, or on its edge.
inline ProbePlace locate_probe(const Geometry& geometry, const Vector& point) {
  const Mesh& mesh = geometry.mesh();
  const ProbePlace found = geometry.is_mapped() ? place_in_mapped_cells(geometry, {point.x(), point.y(), 0.0})
                                                : place_in_cartesian_cells(mesh, point);
  const double margin = geometry.is_mapped() ? 0.25 : 1e-9;
  Box touching{{0, 0, 0}, {1, 1, 1}};
  for (int axis = 0; axis < mesh.dimension; ++axis) {
    const auto cell_at = [&](double place) {
      return std::clamp<std::int64_t>(static_cast<std::int64_t>(place), 0, mesh.cells[axis] - 1);
    };
    touching.first[axis] = cell_at(found.in_cells[axis] - margin);
    touching.count[axis] = cell_at(found.in_cells[axis] + margin) + 1 - touching.first[axis];
  }
  bool touches_fluid = false;
  for_each_cell(touching, [&](const Index& cell, std::int64_t /*position*/) {
    touches_fluid = touches_fluid || !geometry.is_solid(cell);
  });
  if (!touches_fluid) {
    throw InvalidParameter("at", "is inside a box of mesh.solid; a probe may lie in the fluid or on a wall");
  }
  return found;
}

}  // namespace flow_diagnostics
