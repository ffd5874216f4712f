#include "framework/stepping/breakdown.hpp"

#include <fmt/format.h>

#include "framework/text/lists.hpp"

namespace fluxlab::host {
namespace {

/// Empty if the step suits what the solver knew.
std::string fault_of_step(const Case& resolved, const StepStart& start, double step, const std::string& remedy) {
  const Scheme& scheme = resolved.scheme;
  if (const double cfl = step * start.wave_rate; cfl > resolved.time.greatest_cfl) {
    return fmt::format("the time step is too long, with a CFL number of {:.3g}; {}", cfl, remedy);
  }
  const auto over_limit = [&](const auto& part) {
    const double ratio = step / part.step_limit(start.ranges);
    return ratio > 1.0 ? fmt::format("the time step is {:.3g} times the limit of the {}; {}", ratio,
                                     part.plugin().title(), remedy)
                       : "";
  };
  const std::string by_flux = over_limit(scheme.flux);
  return by_flux.empty() ? over_limit(scheme.method) : by_flux;
}

std::string other_robust_fluxes(const Flux& flux) {
  std::vector<std::string> names = split(flux.equations().traits().robust_fluxes, ' ');
  std::erase(names, flux.plugin().description.name);
  if (names.empty()) {
    return "";
  }
  const std::string last = names.back();
  names.pop_back();
  return ", or try " + joined(names) + (names.empty() ? "" : " or ") + last;
}

}  // namespace

double outrunning_shock_speed(const Scheme& scheme, const StepStart& start, double step) {
  for (int axis = 0; axis < scheme.dimension(); ++axis) {
    const double speed = scheme.equations().collision_speed(start.ranges, axis);
    if (speed * step > scheme.geometry().least_width(axis) * scheme.integrator.euler_steps()) {
      return speed;
    }
  }
  return 0.0;
}

std::string likely_cause(const Case& resolved, const StepStart& start, double step, const Boundary* faulty) {
  const Scheme& scheme = resolved.scheme;
  const bool fixed = resolved.time.fixed_step > 0.0;
  const std::string remedy = fixed ? "lower time.step" : "lower time.cfl";
  const char* adapting = fixed ? "give time.cfl instead" : "leave out time.control";
  if (faulty != nullptr) {
    return fmt::format("the {} of {} gives ghost cells that are not admissible: {}", faulty->plugin().title(),
                       faulty->choice().key, scheme.equations().requirement());
  }
  if (std::string fault = fault_of_step(resolved, start, step, remedy); !fault.empty()) {
    return fault;
  }
  if (const std::string caveat = buffer_text(scheme.method.traits().caveat); !caveat.empty()) {
    return fmt::format("the {}: {}", scheme.method.plugin().title(), caveat);
  }
  if (scheme.equations().bounded_count() == 0) {
    return fmt::format("{}. A formula of the equations or the {} may fail there, or the scheme be unstable; {}",
                       scheme.equations().requirement(), scheme.flux.plugin().title(), remedy);
  }
  if (!scheme.is_first_order() && !scheme.protect_positivity) {
    return "higher order does not keep states positive with solver.positivity = false";
  }
  const double cfl = step * start.wave_rate;
  const std::vector<std::string> claims = split(scheme.flux.plugin().description.claims, ' ');
  // At higher order the guard stands in for the flux.
  if (scheme.is_first_order() && std::find(claims.begin(), claims.end(), "positivity") == claims.end()) {
    return fmt::format("the {}{} does not keep this flow positive at a CFL number of {:.3g}; {}{}",
                       scheme.flux.plugin().title(), !scheme.watches_sources() ? "" : ", or a source term,", cfl,
                       remedy, other_robust_fluxes(scheme.flux));
  }
  if (scheme.watches_sources()) {
    return fmt::format(
        "a source term takes more than the cell holds, or is not finite there{}",
        resolved.time.adapts ? "" : fmt::format("; {}, or {}, which adapts the step to the sources", remedy, adapting));
  }
  if (const double speed = outrunning_shock_speed(scheme, start, step); speed > 0.0) {
    return fmt::format(
        "a new shock outruns the step: where this flow collides, one can move at up to {:.3g}, faster than any wave so "
        "far; {}",
        speed, remedy);
  }
  return fmt::format("the {} does not keep this flow positive at a CFL number of {:.3g}; {}",
                     (scheme.is_first_order() ? scheme.flux.plugin() : scheme.method.plugin()).title(), cfl, remedy);
}

}  // namespace fluxlab::host
