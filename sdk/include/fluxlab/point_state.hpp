// The state at one point, for plugins that work cell by cell. Components beyond the dimension are zero.
#pragma once

#include <Eigen/Core>
#include <cmath>
#include <fluxlab/parameters.hpp>
#include <fluxlab/setting.hpp>

namespace fluxlab {

using Vector = Eigen::Vector3d;

/// Density, three momenta and total energy, indexed by fluxlab_slot; or their fluxes or rates.
using ConservedVector = Eigen::Matrix<double, FLUXLAB_SLOTS, 1>;

struct Primitive {
  double density = 0.0;
  Vector velocity = Vector::Zero();
  double pressure = 0.0;
};

inline ConservedVector to_conserved(const Primitive& state, double gamma) {
  const Vector& u = state.velocity;
  const Vector m = state.density * u;
  // Spelled out, so that the order of the sum is symmetric in x and y.
  const double kinetic = 0.5 * (m.x() * u.x() + m.y() * u.y() + m.z() * u.z());
  return {state.density, m.x(), m.y(), m.z(), state.pressure / (gamma - 1.0) + kinetic};
}

/// eta = C_v rho ln(p / rho^gamma), which tends to 0 in a vacuum.
inline double entropy(const Primitive& state, double gamma) {
  if (state.density == 0.0) {
    return 0.0;
  }
  return state.density * (std::log(state.pressure) - gamma * std::log(state.density)) / (gamma - 1.0);
}

inline ConservedVector read_conserved(const Arrays& arrays, std::int64_t position) {
  const auto at = [&](int slot) { return arrays.slot[slot] == nullptr ? 0.0 : arrays.slot[slot][position]; };
  return {at(0), at(1), at(2), at(3), at(4)};
}

inline void write_conserved(const ConservedVector& values, const Arrays& arrays, std::int64_t position) {
  for (int slot = 0; slot < FLUXLAB_SLOTS; ++slot) {
    if (arrays.slot[slot] != nullptr) {
      arrays.slot[slot][position] = values[slot];
    }
  }
}

inline Primitive read_primitive(const Arrays& arrays, std::int64_t position) {
  const ConservedVector values = read_conserved(arrays, position);
  return {values[0], {values[1], values[2], values[3]}, values[4]};
}

inline void write_primitive(const Primitive& state, const Arrays& arrays, std::int64_t position) {
  const Vector& u = state.velocity;
  write_conserved({state.density, u.x(), u.y(), u.z(), state.pressure}, arrays, position);
}

/// The point `fraction` of the way through a cell along each axis of the mesh.
inline Vector cell_point(const Mesh& mesh, const Index& cell, double fraction = 0.5) {
  Vector point = Vector::Zero();
  for (int axis = 0; axis < mesh.dimension; ++axis) {
    point[axis] = coordinate(mesh, axis, static_cast<double>(cell[axis]) + fraction);
  }
  return point;
}

/// The value of a parameter of Type::state. Velocity components that are not given are zero.
inline Primitive state_parameter(const Parameters& parameters, std::string_view name) {
  const std::vector<double> numbers = parameters.reals(name);
  if (numbers.size() < 3 || numbers.size() > FLUXLAB_SLOTS) {
    throw std::logic_error("it reads '" + std::string(name) + "', which is left out or not a state");
  }
  Primitive state{.density = numbers.front(), .pressure = numbers.back()};
  for (std::size_t d = 0; d + 2 < numbers.size(); ++d) {
    state.velocity[static_cast<Eigen::Index>(d)] = numbers[d + 1];
  }
  return state;
}

/// The value of a parameter of Type::reals that has one number per axis.
inline Vector vector_parameter(const Parameters& parameters, const std::string& name, std::int64_t dimension) {
  const std::vector<double> numbers = parameters.reals(name);
  if (std::ssize(numbers) != dimension) {
    throw InvalidParameter(name, "needs one number per axis, " + std::to_string(dimension) + " here, but has " +
                                     std::to_string(numbers.size()));
  }
  Vector vector = Vector::Zero();
  for (int axis = 0; axis < dimension; ++axis) {
    vector[axis] = numbers[axis];
  }
  return vector;
}

}  // namespace fluxlab
