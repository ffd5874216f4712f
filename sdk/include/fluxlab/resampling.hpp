// Takes cell averages or midpoint values on one uniform mesh to other cells or points. Each cell has a polynomial of
// degree 6 along each axis where the data around it are smooth, and its constant value elsewhere. So smooth data keep
// order 7, jumps do not ring, and averages keep their total.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <fluxlab/quadrature.hpp>
#include <span>
#include <utility>
#include <vector>

namespace fluxlab {

/// Density, three velocities and pressure.
using StoredState = std::array<double, FLUXLAB_SLOTS>;

inline Primitive as_primitive(const StoredState& state) { return {state[0], {state[1], state[2], state[3]}, state[4]}; }

namespace detail {

inline constexpr std::int64_t stencil_cells = 7;
using StencilValues = std::array<double, stencil_cells>;

/// Its first cell and its count. It is one-sided at the ends of an axis, and the cell alone on an axis too short for
/// it.
inline std::pair<std::int64_t, std::int64_t> stencil_of(std::int64_t cell, std::int64_t cells) {
  if (cells < stencil_cells) {
    return {cell, 1};
  }
  return {std::clamp<std::int64_t>(cell - stencil_cells / 2, 0, cells - stencil_cells), stencil_cells};
}

/// The coefficients of Lagrange's polynomial for one of the nodes first, first + 1, ...
inline std::array<double, stencil_cells + 1> lagrange_polynomial(double first, std::int64_t nodes, std::int64_t node) {
  std::array<double, stencil_cells + 1> coefficients{1.0};
  double divisor = 1.0;
  for (std::int64_t other = 0; other < nodes; ++other) {
    if (other == node) {
      continue;
    }
    for (std::int64_t power = stencil_cells; power >= 0; --power) {
      coefficients[power] =
          (power > 0 ? coefficients[power - 1] : 0.0) - (first + static_cast<double>(other)) * coefficients[power];
    }
    divisor *= static_cast<double>(node - other);
  }
  for (double& coefficient : coefficients) {
    coefficient /= divisor;
  }
  return coefficients;
}

/// For each cell of a stencil, the polynomial whose value or average is 1 there and 0 in the others. Its variable
/// counts cells from the midpoint of cell `own`. For averages it is the derivative of an interpolant of their running
/// sum.
inline std::array<StencilValues, stencil_cells> stencil_basis(bool point_values, std::int64_t own) {
  std::array<StencilValues, stencil_cells> basis{};
  const auto first = static_cast<double>(-own);
  for (std::int64_t cell = 0; cell < stencil_cells; ++cell) {
    if (point_values) {
      std::copy_n(lagrange_polynomial(first, stencil_cells, cell).begin(), stencil_cells, basis[cell].begin());
      continue;
    }
    for (std::int64_t face = cell + 1; face <= stencil_cells; ++face) {
      const auto primitive = lagrange_polynomial(first - 0.5, stencil_cells + 1, face);
      for (std::int64_t power = 1; power <= stencil_cells; ++power) {
        basis[cell][power - 1] += static_cast<double>(power) * primitive[power];
      }
    }
  }
  return basis;
}

/// The means of those polynomials over [lower, upper], which may be a point.
inline StencilValues stencil_weights(bool point_values, std::int64_t own, double lower, double upper) {
  static const auto bases = [] {
    std::array<std::array<StencilValues, stencil_cells>, 2 * stencil_cells> all{};
    for (std::int64_t index = 0; index < std::ssize(all); ++index) {
      all[index] = stencil_basis(index % 2 == 1, index / 2);
    }
    return all;
  }();
  StencilValues weights{};
  double sum = 0.0;  // of lower^j upper^(power - j) over j
  double lower_power = 1.0;
  for (std::int64_t power = 0; power < stencil_cells; ++power) {
    sum = sum * upper + lower_power;
    lower_power *= lower;
    const double mean = sum / static_cast<double>(power + 1);
    for (std::int64_t cell = 0; cell < stencil_cells; ++cell) {
      weights[cell] += bases[2 * own + (point_values ? 1 : 0)][cell][power] * mean;
    }
  }
  return weights;
}

/// The greatest first and fifth differences near a cell, relative to the density, the pressure and sqrt(p / rho).
struct Differences {
  float first = 0.0F;
  float fifth = 0.0F;

  void include(const Differences& other) { *this = {std::max(first, other.first), std::max(fifth, other.fifth)}; }
};

/// Across the face above a cell, which is number `index` of `cells` along its axis.
inline Differences differences_above(const StoredState* state, std::int64_t stride, std::int64_t index,
                                     std::int64_t cells) {
  const double density = std::min(state[0][FLUXLAB_DENSITY], state[stride][FLUXLAB_DENSITY]);
  const double pressure = std::min(state[0][FLUXLAB_PRESSURE], state[stride][FLUXLAB_PRESSURE]);
  const double speed = std::sqrt(pressure / density);
  const StoredState scale{density, speed, speed, speed, pressure};
  double first = 0.0;
  double fifth = 0.0;
  for (int slot = 0; slot < FLUXLAB_SLOTS; ++slot) {
    first += std::abs(state[stride][slot] - state[0][slot]) / scale[slot];
    if (cells >= stencil_cells) {
      const std::int64_t start = std::clamp<std::int64_t>(index - 2, 0, cells - 6) - index;
      const auto at = [&](std::int64_t k) { return state[(start + k) * stride][slot]; };
      fifth += std::abs((at(5) - at(0)) - 5.0 * (at(4) - at(1)) + 10.0 * (at(3) - at(2))) / scale[slot];
    }
  }
  // This also takes the NaN of a vacuum to a value that no smooth data have.
  const auto bounded = [](double size) { return size < 1e9 ? static_cast<float>(size) : 1e9F; };
  return {bounded(first), bounded(cells >= stencil_cells ? fifth : first)};
}

}  // namespace detail

/// Whether the data are smooth on each cell's stencil. A jump has fifth differences at least as great as its first,
/// while those of a wave of nine cells are a quarter. Neighbours must also be near enough to stay positive between.
inline std::vector<bool> smooth_cells(const Index& cells, std::span<const StoredState> states) {
  const Box whole{{0, 0, 0}, {cells[0], cells[1], cells[2]}};
  const Index strides{1, cells[0], cells[0] * cells[1]};
  std::vector<detail::Differences> found(states.size());
  for (int axis = 0; axis < 3; ++axis) {
    for_each_cell(whole, [&](const Index& cell, std::int64_t position) {
      if (cell[axis] + 1 < cells[axis]) {
        found[position].include(detail::differences_above(&states[position], strides[axis], cell[axis], cells[axis]));
      }
    });
  }
  for (int axis = 0; axis < 3; ++axis) {
    const std::vector<detail::Differences> own = found;
    for_each_cell(whole, [&](const Index& cell, std::int64_t position) {
      const auto [first, count] = detail::stencil_of(cell[axis], cells[axis]);
      for (std::int64_t other = first; other < first + count; ++other) {
        found[position].include(own[position + (other - cell[axis]) * strides[axis]]);
      }
    });
  }
  std::vector<bool> smooth(found.size());
  std::transform(found.begin(), found.end(), smooth.begin(),
                 [](const detail::Differences& near) { return near.fifth < 0.25F * near.first && near.first < 1.0F; });
  return smooth;
}

/// A view of data on a box of cells, x running fastest.
struct CellData {
  /// What a cell gives depends on no cell further away than this.
  static constexpr std::int64_t reach = 9;

  Index cells{};
  std::span<const StoredState> states;
  const std::vector<bool>* smooth = nullptr;  ///< from smooth_cells; without it the data are constant in each cell
  bool point_values = false;                  ///< or else averages of the conserved variables
  double gamma = 0.0;

  /// The mean of the conserved variables over a region, measured in cells from the box's corner. It may be a point.
  [[nodiscard]] ConservedVector mean(const Cell& region) const {
    Box covered{};
    for (int axis = 0; axis < 3; ++axis) {
      covered.first[axis] = std::min(static_cast<std::int64_t>(region.lower[axis]), cells[axis] - 1);
      covered.count[axis] =
          std::max<std::int64_t>(1, static_cast<std::int64_t>(std::ceil(region.upper[axis])) - covered.first[axis]);
    }
    ConservedVector sum = ConservedVector::Zero();
    for_each_cell(covered, [&](const Index& cell, std::int64_t /*position*/) {
      double share = 1.0;
      for (int axis = 0; axis < 3; ++axis) {
        const auto face = static_cast<double>(cell[axis]);
        share *=
            covered.count[axis] == 1 ? 1.0 : share_below(region, axis, face + 1.0) - share_below(region, axis, face);
      }
      sum += share * mean_within(cell, region);
    });
    return sum;
  }

  /// At a point, measured in the same way.
  [[nodiscard]] Primitive state(const Vector& point) const {
    Index cell{};
    for (int axis = 0; axis < 3; ++axis) {
      cell[axis] = std::min(static_cast<std::int64_t>(point[axis]), cells[axis] - 1);
    }
    const ConservedVector values = mean_within(cell, {point, point});
    if (values == conserved(cell)) {
      return as_primitive(states[position_of(cell)]);  // with all of its digits
    }
    return {values[FLUXLAB_DENSITY], values.segment<3>(FLUXLAB_VELOCITY) / values[FLUXLAB_DENSITY],
            (gamma - 1.0) * internal_energy(values)};
  }

 private:
  [[nodiscard]] std::int64_t position_of(const Index& cell) const {
    return cell[0] + cells[0] * (cell[1] + cells[1] * cell[2]);
  }

  [[nodiscard]] ConservedVector conserved(const Index& cell) const {
    return to_conserved(as_primitive(states[position_of(cell)]), gamma);
  }

  static double internal_energy(const ConservedVector& values) {
    return values[FLUXLAB_ENERGY] - 0.5 * values.segment<3>(FLUXLAB_VELOCITY).squaredNorm() / values[FLUXLAB_DENSITY];
  }

  /// Over the part of the region that lies in the cell.
  [[nodiscard]] ConservedVector mean_within(const Index& cell, const Cell& region) const {
    ConservedVector own = conserved(cell);
    if (smooth == nullptr || !(*smooth)[position_of(cell)]) {
      return own;
    }
    Box stencil{{cell[0], cell[1], cell[2]}, {1, 1, 1}};
    std::array<detail::StencilValues, 3> weights{{{1.0}, {1.0}, {1.0}}};
    for (int axis = 0; axis < 3; ++axis) {
      const double midpoint = static_cast<double>(cell[axis]) + 0.5;
      const double lower = std::max(-0.5, region.lower[axis] - midpoint);
      const double upper = std::min(0.5, region.upper[axis] - midpoint);
      const bool is_stored = point_values ? lower == 0.0 && upper == 0.0 : upper - lower == 1.0;
      if (const auto [first, count] = detail::stencil_of(cell[axis], cells[axis]); count > 1 && !is_stored) {
        stencil.first[axis] = first;
        stencil.count[axis] = count;
        weights[axis] = detail::stencil_weights(point_values, cell[axis] - first, lower, upper);
      }
    }
    ConservedVector excess = ConservedVector::Zero();
    for_each_cell(stencil, [&](const Index& other, std::int64_t /*position*/) {
      excess += weights[0][other[0] - stencil.first[0]] * weights[1][other[1] - stencil.first[1]] *
                weights[2][other[2] - stencil.first[2]] * (conserved(other) - own);
    });
    const ConservedVector values = own + excess;
    return values[FLUXLAB_DENSITY] > 0.0 && internal_energy(values) > 0.0 ? values : own;
  }
};

}  // namespace fluxlab
