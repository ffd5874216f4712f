#include "framework/stepping/stepper.hpp"

#include <fmt/format.h>

#include <cmath>
#include <numeric>

#include "framework/solver/bad_cell.hpp"
#include "framework/stepping/breakdown.hpp"
#include "framework/stepping/tolerances.hpp"
#include "framework/system/log.hpp"
#include "framework/system/machine.hpp"

namespace fluxlab::host {
namespace {

/// One that costs little, and whose faces the solid boxes still fit.
Mesh coarse_mesh(const Scheme& scheme) {
  Mesh small = scheme.setting.mesh;
  const double side = (small.dimension == 1 ? 128.0 * 128.0 : 128.0) /
                      std::pow(scheme.method.unknowns_per_cell(), 1.0 / scheme.dimension());
  for (int axis = 0; axis < 3; ++axis) {
    const Cuts cuts = solid_cuts(scheme.geometry(), axis);
    const std::int64_t fewest =
        cuts.back() / std::accumulate(cuts.begin(), cuts.end(), std::int64_t{0}, std::gcd<std::int64_t, std::int64_t>);
    small.cells[axis] = std::min(cuts.back(), std::max<std::int64_t>(1, std::llround(side) / fewest) * fewest);
  }
  return small;
}

}  // namespace

Stepper::Stepper(const Case& resolved, Solver& solver)
    : case_(&resolved),
      solver_(&solver),
      boundaries_(solver, resolved.time),
      sources_(solver, resolved.time.end),
      convexity_(resolved.scheme),
      limits_(limits_of(resolved, sources_, boundaries_)) {}

void Stepper::start() {
  const Scheme& scheme = case_->scheme;
  if (const std::optional<Failure> failure = failure_of([&] { solver_->set_initial_state(); })) {
    scheme.initial.refuse(failure->text());
  }
  if (!solver_->admissible()) {
    const BadCell bad = find_bad_cell(scheme, solver_->field());
    scheme.initial.refuse(
        fmt::format("{}; {}", bad.description, bad.cause.empty() ? scheme.equations().requirement() : bad.cause));
  }
  if (const std::string caution = scheme.equations().caution(solver_->ranges()); !caution.empty()) {
    log_warning(caution);
  }
}

StepStart Stepper::start_at(double time) const { return {time, solver_->greatest_wave_rate(), solver_->ranges()}; }

RetryRules Stepper::retry_rules(const StepStart& start, bool is_first) const {
  const Scheme& scheme = case_->scheme;
  const TimeControl& control = case_->time;
  // The midpoint rule with plain Euler steps is shortened only where a collision may have broken it: any other
  // breakdown is the flux's, and the user should hear of it.
  const auto may_shorten = [this, &start](double step) {
    return case_->time.adapts && case_->time.cfl <= case_->time.greatest_cfl &&
           (!case_->scheme.takes_plain_steps() || outrunning_shock_speed(case_->scheme, start, step) > 0.0);
  };
  // Where the states differ little, the guard costs a fifth of the time and finds nothing.
  bool is_mild = true;
  for (int quantity = 0; quantity < scheme.equations().bounded_count(); ++quantity) {
    is_mild = is_mild &&
              start.ranges.greatest_bounded[quantity] < tolerance::mild_ratio * start.ranges.least_bounded[quantity];
  }
  return {.cfl = control.cfl,
          .may_shorten = may_shorten,
          .watches_stages = !scheme.is_midpoint_rule() || (is_first && !scheme.takes_plain_steps()),
          .first_unguarded = !scheme.is_midpoint_rule() && scheme.guards_fluxes() && is_mild};
}

TakenStep Stepper::take(double step, const StepStart& start, const Extremes& ghosts, const RunState& state) {
  const auto place = [&] { return fmt::format("step {}, time {:.6g}", state.step + 1, state.time + step); };
  const auto attempt = [&](const Attempt& next) {
    step = next.step;
    return solver_->attempt(start.time, next);
  };
  TakenStep taken;
  const RetryRules rules = retry_rules(start, state.step == 0);
  // By reference, since a copy would be allocated for every step.
  const auto take_all = [&] { taken = take_step(step, rules, std::cref(attempt), [&] { solver_->undo(); }); };
  if (const auto failure = failure_of(std::cref(take_all))) {
    throw_failure(failure->at(place()));
  }
  if (!taken.whole) {
    const BadCell bad = find_bad_cell(case_->scheme, solver_->field());
    const Boundary* faulty = ghosts[inadmissible] > 0.0 ? boundaries_.faulty_boundary(start.time) : nullptr;
    throw_failure({.message = bad.description,
                   .place = place(),
                   .advice = bad.cause.empty() ? likely_cause(*case_, start, step, faulty) : bad.cause});
  }
  return taken;
}

void Stepper::step_towards(double target, RunState& state) {
  constexpr double sliver = 1e-9;
  const Stopwatch stopwatch;
  const TimeControl& control = case_->time;
  const Extremes ghosts =
      boundaries_.is_needed() ? boundaries_.extremes(state.time) : no_extremes(case_->scheme.equations());
  if (boundaries_.is_needed() &&
      (control.adapts || control.fixed_step > 0.0)) {  // the textbook step knows only the cells
    solver_->include_extremes(ghosts);
  }
  solver_->include_waves_between_cells(state.time);
  convexity_.look_at(solver_->ranges());
  StepStart start = start_at(state.time);
  start.remaining = (target - state.time) - state.time_residual;
  start.memory = &state.looks;
  const StepChoice choice = choose_step(limits_, start);
  start.wave_rate = std::max(start.wave_rate, ghosts[wave_rate]);
  if (!control.adapts) {
    warn_if_too_long(std::min(choice.step, start.remaining), start.wave_rate, state);
  }
  check_for_collapse(choice, state);
  const TakenStep taken =
      take(start.remaining <= choice.step * (1.0 + sliver) ? start.remaining : choice.step, start, ghosts, state);
  const double step = taken.step;
  state.repeated_steps += taken.repeats;
  ++state.limited_by[taken.repeats > 0 ? Limit::repeat : choice.limit->kind];
  const bool lands = step == start.remaining;

  const double added = step + state.time_residual;
  const double time = lands ? target : std::min(state.time + added, target);
  state.time_residual = time == target ? 0.0 : added - (time - state.time);
  state.time = time;
  ++state.step;
  state.solver_seconds += stopwatch.seconds();
}

/// For a step that the user has set. A CFL number is reported again whenever it has grown by a quarter.
void Stepper::warn_if_too_long(double step, double rate, RunState& state) {
  const TimeControl& control = case_->time;
  const bool is_fixed = control.fixed_step > 0.0;
  const auto warn = [&](const std::string& fault) {
    log_warning(fmt::format("at time {:.6g}, {} {}; {}", state.time,
                            is_fixed ? fmt::format("time.step = {}", control.fixed_step) : "the textbook step", fault,
                            is_fixed ? "lower time.step, or give time.cfl instead" : "leave out time.control"));
  };
  // A time.cfl that is too high has had its warning. Only a boundary can raise the textbook step above it.
  const double allowed = is_fixed ? control.greatest_cfl * (1.0 + 1e-12)
                                  : std::max(control.greatest_cfl, tolerance::ghost_speed * control.cfl);
  if (const double cfl = step * rate; cfl > allowed && cfl > 1.25 * reported_cfl_) {
    warn(fmt::format("gives a CFL number of {:.4g}{}, and above {:.3g} this scheme is unstable", cfl,
                     is_fixed ? "" : " at a boundary", control.greatest_cfl));
    reported_cfl_ = cfl;
  }
  if (case_->scheme.watches_sources() && !reported_sources_ && sources_.is_too_long(state.time, step, state.looks)) {
    warn("does not resolve " + sources_.titles());
    reported_sources_ = true;
  }
}

/// Ends a run that would need more than max_steps at the present length of the step. Once the step has fallen
/// ten-thousandfold, a hundredth of max_steps is enough: a runaway would take hours to reach them all. Since a blast
/// starts with very short steps, this must hold for a thousand steps in a row.
void Stepper::check_for_collapse(const StepChoice& choice, const RunState& state) {
  const double step = choice.step;
  constexpr std::int64_t most_hopeless_steps = 1000;
  const TimeControl& control = case_->time;
  const double needed = static_cast<double>(state.step) + (control.end - state.time) / step;
  longest_step_ = std::max(longest_step_, std::min(step, control.end));  // nothing limits it where all speeds vanish
  const double allowed = static_cast<double>(control.max_steps) * (step < 1e-4 * longest_step_ ? 0.01 : 1.0);
  hopeless_steps_ = needed > allowed + 1.0 ? hopeless_steps_ + 1 : 0;
  if (hopeless_steps_ <= most_hopeless_steps && state.step < control.max_steps && state.time + step > state.time) {
    return;
  }
  const Ranges& ranges = solver_->ranges();
  const fluxlab_equations_traits& traits = case_->scheme.equations().traits();
  const std::string state_of_flow =
      case_->scheme.equations().bounded_count() == 0
          ? fmt::format("wave speed is {:.3g}", std::ranges::max(ranges.greatest_wave_speed))
          : fmt::format("{} is {:.3g} and the least {} {:.3g}", traits.signal_name, ranges.greatest_signal_speed,
                        traits.bounded_names[0], ranges.least_bounded[0]);
  throw_failure(
      {.message = fmt::format("the time step has collapsed to {:.3g}, so the run would need {:.3g} steps or more; "
                              "time.max_steps = {} sets the patience. The step is set by {}; the greatest {}",
                              step, needed, control.max_steps, choice.limit->name, state_of_flow),
       .place = fmt::format("step {}, time {:.6g}", state.step, state.time)});
}

double Stepper::estimate_steps(const Case& resolved) {
  // A large mesh is stood in for by a coarse one, on which boundaries and sources cannot be tried.
  Case coarse = resolved;
  const Mesh& mesh = resolved.scheme.setting.mesh;
  const Mesh small = coarse_mesh(resolved.scheme);
  const EquationsPointer equations = resolved.scheme.equations().on(small);
  coarse.scheme.setting = equations->setting();
  Solver solver(coarse.scheme, 1);
  Stepper stepper(coarse, solver);
  stepper.start();
  const bool is_whole = std::equal(mesh.cells, mesh.cells + 3, solver.field().mesh().cells);
  std::array<double, 5> steps{};  // at times all over the run; the median counts
  for (std::size_t index = 0; index < steps.size() && resolved.time.end > 0.0; ++index) {
    const double time = Samples{0.0, resolved.time.end, std::ssize(steps) + 1, true}.time(static_cast<int>(index) + 1);
    solver.forget_included();
    if (is_whole && resolved.time.adapts) {
      solver.include_extremes(stepper.boundaries_.extremes(time));
    }
    solver.include_waves_between_cells(time);
    LookMemory memory;
    StepStart start{time, 0.0, solver.ranges(), resolved.time.end, is_whole ? &memory : nullptr};
    for (int axis = 0; axis < mesh.dimension; ++axis) {
      // A mapped mesh's widths are in the solver's rate alone.
      const double finer = static_cast<double>(mesh.cells[axis]) / static_cast<double>(small.cells[axis]);
      start.wave_rate = equations->geometry().is_mapped()
                            ? std::max(start.wave_rate, finer * solver.greatest_wave_rate())
                            : start.wave_rate + start.ranges.greatest_wave_speed[axis] / cell_width(mesh, axis);
    }
    steps.at(index) =
        std::max(1.0, std::ceil(resolved.time.end / choose_step(stepper.limits_, start).step * (1.0 - 1e-12)));
  }
  std::sort(steps.begin(), steps.end());
  return steps[steps.size() / 2];
}

}  // namespace fluxlab::host
