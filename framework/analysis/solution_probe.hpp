// Looks at an initial condition, and at its exact solution, point by point.
#pragma once

#include <functional>
#include <optional>

#include "framework/mesh/boxes.hpp"
#include "framework/mesh/cell_arrays.hpp"
#include "framework/solver/scheme.hpp"

namespace fluxlab::host {

/// Point number `index` of a sequence that fills the unit cube evenly, in up to four dimensions.
double evenly_spread(int index, int axis);

/// The cell that holds that point.
Index evenly_spread_cell(const Box& box, int index);

/// Of the face below a cell.
Position unit_normal(const Geometry& geometry, int axis, const Index& cell);

/// A primitive state of a mapped mesh, in the frame whose `axis` is a face's unit normal; or `back` from that frame.
CellValues turned_to_axis(const Law& law, CellValues state, int axis, const Position& normal, bool back = false);

inline Box single_cell(const Index& cell) { return {{cell[0], cell[1], cell[2]}, {1, 1, 1}}; }

/// Narrows [lower, upper] in on a jump. Nothing once the values at its ends are less than `least` apart.
std::optional<std::array<double, 2>> locate_jump(
    const std::function<CellValues(double)>& value,
    const std::function<double(const CellValues&, const CellValues&)>& apart, std::array<double, 2> interval,
    double least, double resolution);

class SolutionProbe {
 public:
  SolutionProbe(const Scheme& scheme, double end_time);

  /// At a cell's midpoint, on any Cartesian mesh. Without an exact solution: the initial average over the cell.
  [[nodiscard]] CellValues cartesian_state(const Mesh& mesh, const Index& cell, double time) const;
  [[nodiscard]] CellValues state_at(const Position& place, double time) const;
  /// The same on any mesh over the domain, where the scheme's own mapped cells put that midpoint.
  [[nodiscard]] CellValues state(const Mesh& mesh, const Index& cell, double time) const;
  /// The scheme's cell that holds it.
  [[nodiscard]] Index own_cell(const Mesh& mesh, const Index& cell) const;
  /// Cell number `index` of a sequence that fills the fluid of the scheme's mesh evenly.
  [[nodiscard]] Index fluid_cell(int index) const;

  /// The domain's length along x.
  [[nodiscard]] double extent() const { return extent_; }
  /// A Cartesian one, with so many cells along each axis, and a cell's width as a share of the extent.
  [[nodiscard]] Mesh mesh_around(const Position& centre, double share, std::int64_t cells) const;

  /// The size of each conserved variable over the whole solution.
  [[nodiscard]] const CellValues& scale() const { return scale_; }
  /// The size of each primitive variable near a state, seen from a frame that moves with it.
  [[nodiscard]] CellValues scale_at(CellValues state) const;
  [[nodiscard]] double greatest_speed() const { return greatest_speed_; }
  [[nodiscard]] Along along(int axis) const { return {axis, greatest_speed_}; }
  /// The greatest difference in a conserved variable, over its size.
  [[nodiscard]] double distance(const CellValues& a, const CellValues& b) const;
  /// How far the solution strays from a constant, in that measure. Tolerances are relative to it, so that a faint
  /// wave is judged like a strong one.
  [[nodiscard]] double variation() const { return variation_; }

  [[nodiscard]] const Scheme& scheme() const { return *scheme_; }
  [[nodiscard]] const Equations& equations() const { return scheme_->equations(); }
  [[nodiscard]] double end_time() const { return end_time_; }

 private:
  void measure_scales(const std::vector<CellValues>& states);

  const Scheme* scheme_;
  double end_time_;
  double extent_;
  std::vector<Box> fluid_;
  CellArrays cell_;
  CellValues scale_;
  CellValues primitive_scale_;
  double greatest_speed_ = 0.0;
  double variation_ = 0.0;
};

}  // namespace fluxlab::host
