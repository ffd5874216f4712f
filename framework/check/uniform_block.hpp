// One call of a method on a block that the audits lay out themselves, so that they can see what it leaves unwritten.
#pragma once

#include "framework/check/element_probe.hpp"

namespace fluxlab::host {

/// A few cells of the typical state, for a method with numbers of its own. The outputs start as NaN.
class UniformBlock final : PartsServer {
 public:
  UniformBlock(const Scheme& scheme, const StateSpace& law, const Ranges& ranges);

  /// With sources of this many times the state at all points, if it is not 0.
  void compute(double source_rate);

  /// The greatest change of an own number in a step, relative to the state's size. Infinite if a rate is not written.
  [[nodiscard]] double own_change() const;
  /// How far the averages' sources are from those at the points, relative to the same.
  [[nodiscard]] double source_defect(double source_rate) const;

 private:
  void restore(const fluxlab_general_faces& /*row*/, const Index& /*first*/) override {}
  void finish_rows(std::int64_t j, std::int64_t k) override;
  fluxlab_general_block block_in_place();

  /// Each row holds value(row) everywhere.
  Variables add_arrays(std::int64_t rows, const std::function<double(std::int64_t)>& value);
  [[nodiscard]] double distance(const Variables& arrays, const std::function<double(std::int64_t)>& value) const;

  const Scheme* scheme_;
  CellValues conserved_;
  double size_;
  std::int64_t length_ = 1;  // of a row of the arrays
  std::int64_t origin_ = 0;  // the position of the first cell in it
  std::vector<CellArrays> arrays_;
  std::vector<Variables> scratch_;
  fluxlab_general_block block_ = sized<fluxlab_general_block>();
  fluxlab_rows_in_place in_place_ = sized<fluxlab_rows_in_place>();
};

}  // namespace fluxlab::host
