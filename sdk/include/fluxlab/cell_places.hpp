// Points and means in the cells of any mesh, mapped or not.
#pragma once

#include <fluxlab/geometry.hpp>
#include <fluxlab/quadrature.hpp>

namespace fluxlab {

inline Vector as_vector(const Position& position) { return {position[0], position[1], position[2]}; }

/// On a Cartesian mesh it is the midpoint.
inline Vector cell_centroid(const Geometry& geometry, const Index& cell) { return as_vector(geometry.centroid(cell)); }

/// A sample may bring a Cartesian mesh of its own, but not a mapped one.
inline Geometry sampled_geometry(const Setting& setting, const Mesh& sampled) {
  const Geometry own(setting);
  return own.is_mapped() ? own : Geometry(sampled, nullptr);
}

/// The mean of function(point) over a cell, by three Gauss points per axis.
template <class Function>
auto cell_average(const Geometry& geometry, const Index& cell, const Function& function) {
  using Value = std::decay_t<decltype(function(Vector()))>;
  const std::int64_t dimension = geometry.mesh().dimension;
  if (!geometry.is_mapped() || dimension == 1) {
    const Index above{cell[0] + 1, cell[1] + 1, cell[2] + 1};
    return cell_average(Cell{as_vector(geometry.vertex(cell)), as_vector(geometry.vertex(above))}, dimension, function);
  }
  const Quadrilateral shape(geometry.corners(cell));
  const Cell square{{-1.0, -1.0, 0.0}, {1.0, 1.0, 0.0}};
  const auto jacobian = [&](const Vector& at) { return shape.jacobian(at.x(), at.y()); };
  const double total = cell_average(square, 2, jacobian);
  const Value central = function(as_vector(shape.at(0.0, 0.0)));
  const auto weighted_excess = [&](const Vector& at) -> Value {
    return (total > 0.0 ? jacobian(at) / total : 0.0) * (function(as_vector(shape.at(at.x(), at.y()))) - central);
  };
  return Value(central + cell_average(square, 2, weighted_excess));
}

}  // namespace fluxlab
