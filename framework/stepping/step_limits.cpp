#include "framework/stepping/step_limits.hpp"

namespace fluxlab::host {

std::vector<StepLimit> limits_of(const Case& resolved, const SourceWatch& sources, const BoundaryWatch& boundaries) {
  using Start = const StepStart&;
  const TimeControl& time = resolved.time;
  const Scheme& scheme = resolved.scheme;
  if (time.fixed_step > 0.0) {
    return {{Limit::fixed_step, "time.step", [&time](Start, double) { return time.fixed_step; }}};
  }
  const auto own = [](const Instance& part) { return "the limit of the " + part.plugin().title(); };
  std::vector<StepLimit> limits{
      {Limit::cfl, "the CFL condition", [&time](Start at, double) { return time.cfl / at.wave_rate; }},
      {Limit::flux, own(scheme.flux), [&scheme](Start at, double) { return scheme.flux.step_limit(at.ranges); }},
      {Limit::method, own(scheme.method), [&scheme](Start at, double) { return scheme.method.step_limit(at.ranges); }},
      {Limit::max_step, "time.max_step", [&time](Start, double) { return time.max_step; }}};
  if (const Flux* const second = scheme.method.second_flux(); second != nullptr) {
    limits.push_back({Limit::flux, own(*second), [second](Start at, double) { return second->step_limit(at.ranges); }});
  }
  if (!time.adapts) {
    return limits;
  }
  const auto add_own = [&](Limit kind, const auto& parts) {
    for (const auto& part : parts) {
      limits.push_back({kind, own(part), [&part](Start at, double) { return part.step_limit(at.ranges, at.time); }});
    }
  };
  add_own(Limit::boundary, scheme.boundaries);
  add_own(Limit::source, scheme.sources);
  const auto add_watch = [&](Limit kind, const std::string& name, const auto& watch) {
    limits.push_back({kind, name, [&watch](Start at, double wanted) {
                        const double step = watch.resolved_step(at.time, wanted, *at.memory);
                        return step < wanted ? step : HUGE_VAL;
                      }});
  };
  if (scheme.watches_sources()) {
    add_watch(Limit::source, "how fast " + sources.titles() + " changes " + scheme.equations().traits().medium,
              sources);
  }
  if (boundaries.is_needed()) {
    add_watch(Limit::boundary, "how fast the boundaries change", boundaries);
  }
  return limits;
}

StepChoice choose_step(std::span<const StepLimit> limits, const StepStart& start) {
  StepChoice choice{HUGE_VAL, limits.data()};
  for (const StepLimit& limit : limits) {
    if (start.memory == nullptr && (limit.kind == Limit::boundary || limit.kind == Limit::source)) {
      continue;
    }
    if (const double step = limit.longest(start, std::min(choice.step, start.remaining)); step < choice.step) {
      choice = {step, &limit};
    }
  }
  return choice;
}

}  // namespace fluxlab::host
