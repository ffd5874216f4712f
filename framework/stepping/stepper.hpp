#pragma once

#include "framework/stepping/run_state.hpp"
#include "framework/stepping/step_control.hpp"

namespace fluxlab::host {

/// Takes time steps, repeats one that was too long if it can, and explains one that failed. Collective.
class Stepper {
 public:
  Stepper(const Case& resolved, Solver& solver) : case_(&resolved), solver_(&solver), control_(resolved, solver) {}

  /// Sets the initial state; throws InputError if it is not admissible.
  void start();

  /// The length of the next step, unless a target, a boundary or a source cuts it short.
  [[nodiscard]] double natural_step() const { return control_.from_cells().step; }

  /// One step, cut to land exactly on `target` if it would pass it.
  void step_towards(double target, RunState& state);

 private:
  /// Returns the length of the step that was taken.
  double take_step(double step, RunState& state);
  void check_for_collapse(const StepChoice& choice, const RunState& state);

  const Case* case_;
  Solver* solver_;
  StepControl control_;
  std::int64_t hopeless_steps_ = 0;
  double longest_step_ = 0.0;
};

}  // namespace fluxlab::host
