#pragma once

#include <cmath>

#include "framework/loading/handles.hpp"
#include "framework/parallel/exact_sum.hpp"

namespace fluxlab::host {

/// Evaluates functionals row by row, and reduces their integrands over threads and ranks.
class Reducer {
 public:
  Reducer(std::vector<const Functional*> functionals, int threads);

  /// Thread-safe for different threads. `weights` are the points' volumes, in units of that given to `finish`; none
  /// means all 1.
  void add(fluxlab_general_functional_row& row, std::span<const double> weights, int thread);

  /// Collective. One value per functional.
  [[nodiscard]] std::vector<double> finish(double cell_volume);

 private:
  struct Total {
    ExactSum sum;
    std::array<double, 2> greatest_and_nan{-HUGE_VAL, 0.0};
  };

  struct Share {
    std::vector<Total> totals;
    std::vector<double> integrands;
  };

  std::vector<const Functional*> functionals_;
  std::vector<Share> shares_;
};

/// A run's series as one number, by the functional's reduction over time. Integrals use the trapezoidal rule.
double reduce_over_time(const Functional& functional, const std::vector<double>& times,
                        const std::vector<double>& values);
std::string time_reduction_name(const Functional& functional);

}  // namespace fluxlab::host
