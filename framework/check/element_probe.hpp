// The functions of a method with numbers of its own, on a row of cells that the audits make up.
#pragma once

#include <fluxlab/general/cell_rule.hpp>

#include "framework/check/method_runs.hpp"

namespace fluxlab::host {

/// All rows are conserved and padded. What a function does not write stays NaN.
class ElementProbe {
 public:
  /// No multiple of a vector's length.
  static constexpr std::int64_t usual_count = 13;

  ElementProbe(const Scheme& scheme, const StateSpace& law, std::int64_t count = usual_count)
      : method_(&scheme.method), law_(&law), count_(count) {}

  [[nodiscard]] const MethodHandle& method() const { return *method_; }
  [[nodiscard]] const StateSpace& law() const { return *law_; }
  [[nodiscard]] std::int64_t count() const { return count_; }
  [[nodiscard]] std::int64_t variables() const { return law_->equations().count(); }

  /// So many states, with state(number, cell) in slots.
  [[nodiscard]] CellArrays states(std::int64_t number,
                                  const std::function<CellValues(std::int64_t, std::int64_t)>& state) const;
  /// At the method's points: each an admissible state of its own, up to that share of the way to a bound.
  [[nodiscard]] CellArrays rough_values(SeededRandom& random, double share) const;
  /// Of `count` cells of these rows, from one on.
  [[nodiscard]] CellArrays copy(const Variables& rows, std::int64_t first = 0) const;

  [[nodiscard]] CellArrays project(const Variables& values) const;
  [[nodiscard]] CellArrays start(const Variables& values, const Variables& averages) const;
  [[nodiscard]] CellArrays evaluate(const Variables& unknowns, const std::vector<CellPoint>& points) const;
  [[nodiscard]] CellArrays at_points(const Variables& unknowns) const;
  /// The unknowns after limit_cells, and then a row of marks.
  [[nodiscard]] CellArrays limit_cells(const Variables& unknowns, const Ranges& ranges) const;
  [[nodiscard]] std::vector<CellPoint> points() const;

  /// Of rows of states, each variable relative to its size.
  [[nodiscard]] double distance(const Variables& a, const Variables& b) const;
  /// The same of the solution's mean over each cell from its average, less what quadrature cannot tell if it has jumps.
  [[nodiscard]] double defect_of_means(const Variables& unknowns) const;

 private:
  [[nodiscard]] CellArrays unwritten(std::int64_t rows) const;
  [[nodiscard]] CellArrays mean(const Variables& unknowns, int nodes) const;

  const MethodHandle* method_;
  const StateSpace* law_;
  std::int64_t count_;
};

/// Keeps the worst defect of an audit, and the hint of the first that is too large.
class Defects {
 public:
  Defects(Finding& finding, double tolerance) : finding_(&finding), tolerance_(tolerance) { finding.holds = true; }

  void include(double defect, const StateSpace& law, const std::string& hint);
  [[nodiscard]] double worst() const { return worst_; }

 private:
  Finding* finding_;
  double tolerance_;
  double worst_ = 0.0;
};

inline constexpr double element_tolerance = 1e-10;

/// Calls `audit` with the stream in each dimension, and words the result.
void judge_elements(const Subject& subject, Finding& finding, double tolerance,
                    const std::function<void(const Case&, const ElementProbe&, SeededRandom&, Defects&)>& audit);

}  // namespace fluxlab::host
