// Functionals of a running solution, against time.
#pragma once

#include "framework/solver/solver.hpp"

namespace fluxlab::host {

struct Diagnostics {
  std::vector<Functional> functionals;
  std::int64_t stride = 1;
  double growth = 0.0;
  std::int64_t refinement = 1;
  /// Each row then ends in all values once more, with the integrals divided by the fluid's volume.
  bool also_normalized = false;

  /// step, time, then the functionals' labels.
  [[nodiscard]] std::vector<std::string> column_names() const;

  /// `rows` are the samples so far, one after the other.
  [[nodiscard]] bool is_due(const std::vector<double>& rows, std::int64_t step, bool at_end) const;

  /// Collective. Appends a row; `step_length` is that of the next step.
  void sample(std::vector<double>& rows, Solver& solver, const Scheme& scheme, std::int64_t step, double time,
              double step_length) const;

  /// Per label: its reduction over time, that value, and the last sample. With `series`, also every sample.
  [[nodiscard]] Node summarise(const std::vector<double>& rows, bool series, bool normalized = false) const;
};

}  // namespace fluxlab::host
