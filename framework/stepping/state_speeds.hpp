#pragma once

#include "framework/mesh/cell_arrays.hpp"
#include "framework/solver/extremes.hpp"
#include "framework/solver/scheme.hpp"

namespace fluxlab::host {

/// For StateSpeeds, of a box's cells: by face, x and y of its normal, and its area over twice the cell's volume. It has
/// no rows if the mesh is Cartesian.
CellArrays faces_of_cells(const Scheme& scheme, const Box& box);

/// What a survey would find in each of some primitive states, which need not be admissible.
class StateSpeeds {
 public:
  /// The states are padded, and must outlive this. `faces` are those of the cells that they would fill.
  StateSpeeds(const Equations& equations, const Variables& states, std::int64_t count, const Variables& faces);

  /// 0 if the state is not admissible.
  [[nodiscard]] double rate(std::int64_t i) const;
  /// Over all of them. One that is not admissible counts only as `inadmissible`.
  [[nodiscard]] Extremes extremes() const;

 private:
  /// Counts the waves along `along` of some states for an axis, and adds weight(i) times their speed to the rates.
  template <class Weight>
  void include(int axis, const Variables& states, int along, const Weight& weight) const;
  [[nodiscard]] double speed(int axis, std::int64_t i) const { return found_.arrays()[1 + axis][i]; }
  [[nodiscard]] double unchecked_rate(std::int64_t i) const { return found_.arrays()[0][i]; }
  [[nodiscard]] bool is_admissible(std::int64_t i) const;

  const Equations* equations_;
  Variables states_;
  std::int64_t count_;
  CellArrays found_;  // the rate, the speed along each axis, and two spare rows
  CellArrays bounded_;
};

}  // namespace fluxlab::host
