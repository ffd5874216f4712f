#pragma once

#include "framework/mesh/field.hpp"
#include "framework/solver/extremes.hpp"
#include "framework/solver/point_schemes.hpp"
#include "framework/solver/shown_rows.hpp"

namespace fluxlab::host {

/// What the host does at the points of a method with numbers of its own. It serves one thread.
class OwnNumbers {
 public:
  OwnNumbers(const Scheme& scheme, const PointSchemes& points);

  [[nodiscard]] const NumbersBySide& read_across() const { return read_across_; }

  /// From the initial data. The block holds their averages already.
  void start(const Block& block);
  /// If the method limits cell by cell.
  void limit_cells(const Block& block, const Ranges& ranges) const;
  void limit_row(const Block& block, const Index& first, const Ranges& ranges) const;
  /// Adds the states at all points.
  void survey(const Block& block, Surveyor& surveyor);
  void survey_row(const Block& block, const Index& first, Surveyor& surveyor);

  /// The sources at the points of a row's cells, from its unknowns; and their projection. Both last until the next
  /// call.
  Variables sources_at_points(const Box& row, const Variables& unknowns, double time, double greatest_speed);
  Variables projected(std::int64_t count, const Variables& values);

 private:
  Variables room_for_points(std::int64_t count);

  const Scheme* scheme_;
  const PointSchemes* points_;
  NumbersBySide read_across_;
  CellArrays values_;
  CellArrays joined_;  // the values of all points in one row
  CellArrays state_;
  CellArrays unknowns_;
};

/// The conserved variables at all points of some cells, whose unknowns are padded. `values` is padded in turn.
void write_point_values(const Scheme& scheme, std::int64_t count, const Variables& unknowns, const Variables& values);

}  // namespace fluxlab::host
