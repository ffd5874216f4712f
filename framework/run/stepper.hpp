#pragma once

#include "framework/run/run_state.hpp"
#include "framework/setup/case.hpp"

namespace fluxlab::host {

/// Chooses and takes time steps, and explains a failed one. Collective.
class Stepper {
 public:
  Stepper(const Case& resolved, Solver& solver) : case_(&resolved), solver_(&solver) {}

  /// Sets the initial state; throws InputError if it is not admissible.
  void start();

  /// The length of the next step, unless a target cuts it short.
  [[nodiscard]] double natural_step() const;

  /// One step, cut to land exactly on `target` if it would pass it.
  void step_towards(double target, RunState& state);

 private:
  void check_for_collapse(double step, const RunState& state);
  [[nodiscard]] std::string likely_cause(double courant, double step_over_limit) const;

  const Case* case_;
  Solver* solver_;
  std::int64_t hopeless_steps_ = 0;
  double longest_step_ = 0.0;
};

}  // namespace fluxlab::host
