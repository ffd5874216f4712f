#include "framework/stepping/stepper.hpp"

#include <fmt/format.h>

#include <cmath>
#include <fluxlab/errors.hpp>

#include "framework/solver/bad_cell.hpp"
#include "framework/stepping/breakdown.hpp"
#include "framework/system/log.hpp"
#include "framework/system/machine.hpp"

namespace fluxlab::host {

void Stepper::start() {
  const Scheme& scheme = case_->scheme;
  try {
    solver_->set_initial_state();
  } catch (const RunError& error) {
    scheme.initial.refuse(error.what());
  }
  if (!solver_->admissible()) {
    const BadCell bad = find_bad_cell(solver_->field(), scheme.setting.gamma);
    scheme.initial.refuse(
        fmt::format("{}; {}", bad.description,
                    bad.lost_to_rounding ? lost_pressure : "density and pressure must be positive and finite"));
  }
  const fluxlab_bounds bounds = solver_->bounds();
  const double speed = *std::max_element(std::begin(bounds.greatest_wave_speed), std::end(bounds.greatest_wave_speed));
  constexpr double mach_with_four_digits_left = 1e6;
  if (speed > mach_with_four_digits_left * bounds.greatest_sound_speed) {
    log_warning(fmt::format("at Mach {:.2g}, most digits of the pressure are lost to rounding",
                            speed / bounds.greatest_sound_speed));
  }
}

/// A CFL number knows only the waves that there are, and a jump makes faster ones. So a step is taken again, shorter,
/// if it breaks down or if its later stages meet much faster waves. That needs the state from before the step: the
/// initial one, or a copy that the solver keeps.
double Stepper::take_step(double step, RunState& state) {
  constexpr int most_repeats = 5;
  constexpr double spare_speed = 1.2;
  const Scheme& scheme = case_->scheme;
  const TimeControl& control = case_->time;
  const bool can_repeat =
      control.fixed_step == 0.0 && control.cfl <= control.greatest_cfl && (solver_->can_undo_step() || state.step == 0);
  const bool takes_long_steps = !scheme.is_fused() || scheme.integrator.euler_steps() > 1.0;
  for (int repeats = 0;; ++repeats) {
    const Attempt attempt{state.time, step, solver_->greatest_wave_rate(), solver_->bounds()};
    // With plain Euler steps, any other breakdown is the flux's, and the user should hear of it.
    const bool is_last =
        !can_repeat || repeats == most_repeats || (!takes_long_steps && outrunning_shock_speed(scheme, attempt) == 0.0);
    const auto place = [&] { return fmt::format("step {}, time {:.6g}", state.step + 1, state.time + step); };
    try {
      if (solver_->advance(state.time, step,
                           is_last || !takes_long_steps ? HUGE_VAL : spare_speed * control.cfl / step)) {
        return step;
      }
    } catch (const RunError& error) {
      throw RunError(fmt::format("{}: {}", place(), error.what()));
    }
    if (is_last) {
      const BadCell bad = find_bad_cell(solver_->field(), scheme.setting.gamma);
      throw RunError(fmt::format(
          "{}: {}. Likely cause: {}", place(), bad.description,
          bad.lost_to_rounding ? lost_pressure : likely_cause(*case_, attempt, control_.faulty_boundary())));
    }
    ++state.repeated_steps;
    step = solver_->admissible() ? std::max(0.1 * step, control.cfl / solver_->greatest_wave_rate()) : 0.5 * step;
    solver_->can_undo_step() ? solver_->undo_step() : solver_->set_initial_state();
  }
}

void Stepper::step_towards(double target, RunState& state) {
  constexpr double sliver = 1e-9;
  const Stopwatch stopwatch;
  const double remaining = (target - state.time) - state.time_residual;
  const StepChoice choice = control_.choose(state.time, remaining);
  check_for_collapse(choice, state);
  state.flux_limited_steps += choice.by_flux ? 1 : 0;
  const double step = take_step(remaining <= choice.step * (1.0 + sliver) ? remaining : choice.step, state);
  const bool lands = step == remaining;

  const double added = step + state.time_residual;
  const double time = lands ? target : std::min(state.time + added, target);
  state.time_residual = time == target ? 0.0 : added - (time - state.time);
  state.time = time;
  ++state.step;
  state.solver_seconds += stopwatch.seconds();
}

/// A short step is hopeless if at its length the run would pass max_steps, or a hundredth of that once the step has
/// fallen far: a runaway would otherwise take hours to get there. Some hopeless steps are normal after a blast.
void Stepper::check_for_collapse(const StepChoice& choice, const RunState& state) {
  const double step = choice.step;
  constexpr std::int64_t most_hopeless_steps = 1000;
  const TimeControl& control = case_->time;
  const double needed = static_cast<double>(state.step) + (control.end - state.time) / step;
  longest_step_ = std::max(longest_step_, step);
  const double allowed = static_cast<double>(control.max_steps) * (step < 1e-4 * longest_step_ ? 0.01 : 1.0);
  hopeless_steps_ = needed > allowed + 1.0 ? hopeless_steps_ + 1 : 0;
  if (hopeless_steps_ <= most_hopeless_steps && state.step < control.max_steps && state.time + step > state.time) {
    return;
  }
  const fluxlab_bounds bounds = solver_->bounds();
  throw RunError(fmt::format(
      "step {}, time {:.6g}: the time step has collapsed to {:.3g}, so the run would need {:.3g} steps or more; "
      "time.max_steps = {} sets the patience. The step is set by {}; the greatest sound speed is {:.3g} and the "
      "least density {:.3g}",
      state.step, state.time, step, needed, control.max_steps, choice.cause, bounds.greatest_sound_speed,
      bounds.least_density));
}

}  // namespace fluxlab::host
