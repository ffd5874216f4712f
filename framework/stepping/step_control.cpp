#include "framework/stepping/step_control.hpp"

#include <fmt/format.h>

#include "framework/system/log.hpp"
#include "framework/text/lists.hpp"

namespace fluxlab::host {
namespace {

std::string limit_of(const Instance& instance) { return "the limit of the " + instance.plugin().title(); }

std::string titles_of(const std::vector<Source>& sources) {
  std::vector<std::string> titles;
  for (const Source& source : sources) {
    if (std::find(titles.begin(), titles.end(), "the " + source.plugin().title()) == titles.end()) {
      titles.push_back("the " + source.plugin().title());
    }
  }
  return joined(titles, " and ");
}

}  // namespace

StepChoice StepControl::from_cells() const {
  const TimeControl& control = case_->time;
  if (control.fixed_step > 0.0) {
    return {control.fixed_step, "time.step"};
  }
  const Scheme& scheme = case_->scheme;
  const fluxlab_bounds bounds = solver_->bounds();
  StepChoice choice{control.cfl / solver_->greatest_wave_rate(), "the CFL condition"};
  choice.shorten_to(scheme.flux.step_limit(bounds), [&] { return limit_of(scheme.flux); }, true);
  choice.shorten_to(scheme.method.step_limit(bounds), [&] { return limit_of(scheme.method); }, true);
  choice.shorten_to(control.max_step, [] { return "time.max_step"; });
  return choice;
}

void StepControl::obey_plugins(double time, StepChoice& choice) const {
  const fluxlab_bounds bounds = solver_->bounds();
  for (const Boundary& boundary : case_->scheme.boundaries) {
    choice.shorten_to(boundary.step_limit(bounds, time), [&] { return limit_of(boundary); });
  }
  for (const Source& source : case_->scheme.sources) {
    choice.shorten_to(source.step_limit(bounds, time), [&] { return limit_of(source); });
  }
}

StepChoice StepControl::choose(double time, double remaining) {
  if (boundaries_.is_needed()) {
    const Extremes ghosts = boundaries_.extremes(time);
    solver_->include_boundary_states(ghosts);
    faulty_boundary_ = ghosts[inadmissible] > 0.0 ? boundaries_.faulty_boundary(time) : nullptr;
  }
  const TimeControl& control = case_->time;
  StepChoice choice = from_cells();
  if (control.fixed_step > 0.0) {
    check_fixed_step(time, std::min(choice.step, remaining));
    return choice;
  }
  obey_plugins(time, choice);
  const auto look_ahead = [&](const auto& resolve, const std::function<std::string()>& cause) {
    const double wanted = std::min(choice.step, remaining);
    const double resolved = resolve(wanted);
    choice.shorten_to(resolved < wanted ? resolved : HUGE_VAL, cause);
  };
  if (!case_->scheme.sources.empty()) {
    look_ahead([&](double step) { return sources_.resolved_step(time, step, control.end); },
               [&] { return "how fast " + titles_of(case_->scheme.sources) + " changes the gas"; });
  }
  if (boundaries_.is_needed()) {
    look_ahead([&](double step) { return boundaries_.resolved_step(time, step, control.cfl, control.end); },
               [] { return "how fast the boundaries change"; });
  }
  return choice;
}

/// A CFL number is reported again whenever it has grown by a quarter.
void StepControl::check_fixed_step(double time, double step) {
  const TimeControl& control = case_->time;
  if (const double cfl = step * solver_->greatest_wave_rate();
      cfl > control.greatest_cfl * (1.0 + 1e-12) && cfl > 1.25 * reported_cfl_) {
    log_warning(fmt::format(
        "at time {:.6g}, time.step = {} gives a CFL number of {:.4g}; above {:.3g} this scheme is unstable, so lower "
        "time.step, or give time.cfl instead",
        time, control.fixed_step, cfl, control.greatest_cfl));
    reported_cfl_ = cfl;
  }
  if (!case_->scheme.sources.empty() && !reported_sources_ && sources_.is_too_long(time, step)) {
    log_warning(fmt::format("at time {:.6g}, time.step = {} does not resolve {}; lower it, or give time.cfl instead",
                            time, control.fixed_step, titles_of(case_->scheme.sources)));
    reported_sources_ = true;
  }
}

}  // namespace fluxlab::host
