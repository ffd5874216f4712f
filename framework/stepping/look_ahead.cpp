#include "framework/stepping/look_ahead.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "framework/stepping/tolerances.hpp"

namespace fluxlab::host {
namespace {

/// The longest time between two samples. A short period gets four, as far as 2^15 samples in a run allow.
double sample_spacing(const Watched& watched) {
  const double usual = watched.run_length / tolerance::samples_per_run;
  return watched.shortest_period > 0.0 ? std::clamp(watched.shortest_period / 4.0, usual / 16.0, usual) : usual;
}

/// Shortens a step until its excess is at most 1. `found` is the excess that it has now.
double shrunk(double time, double step, double found, const std::function<double(double)>& excess_of) {
  // A jump is never resolved, but is stepped over once the step is too short for it to matter.
  const double shortest = 64.0 * (std::nextafter(time, HUGE_VAL) - time);
  while (found > 1.0) {
    step *= std::clamp(0.9 / found, 0.25, 0.7);
    found = step > shortest ? excess_of(step) : 0.0;
  }
  return step;
}

/// It starts with `first` and doubles that, since a long trial costs many samples.
double by_regular_samples(const Watched& watched, double time, double first, double step) {
  const auto excess_of = [&](double trial) {
    const auto count = static_cast<std::int64_t>(std::ceil(trial / sample_spacing(watched)));
    return watched.excess({time, trial, std::max<std::int64_t>(2, count)});
  };
  if (const double found = excess_of(first); found > 1.0) {
    return shrunk(time, first, found, excess_of);
  }
  const auto passes = [&](double trial) {
    return watched.rough_excess(time, trial).value_or(HUGE_VAL) <= tolerance::clearly_short || excess_of(trial) <= 1.0;
  };
  if (first < step && step <= 16.0 * first && passes(step)) {
    return step;
  }
  double resolved = first;
  while (resolved < step && passes(std::min(step, 2.0 * resolved))) {
    resolved = std::min(step, 2.0 * resolved);
  }
  return resolved;
}

}  // namespace

double Samples::fraction(std::int64_t sample) const {
  const auto number = static_cast<double>(sample);
  return irregular && sample < count ? std::fmod(number * number * std::numbers::phi, 1.0)
                                     : number / static_cast<double>(count);
}

bool Watched::is_smooth() const {
  return shortest_period / tolerance::samples_per_period >= run_length / tolerance::samples_per_run;
}

std::optional<double> Watched::rough_excess(double time, double step) const {
  return is_smooth() && step <= shortest_period / tolerance::samples_per_period ? std::optional(excess({time, step, 2}))
                                                                                : std::nullopt;
}

double resolved_step(const Watched& watched, double time, double step, LookMemory& memory) {
  if (watched.rough_excess(time, step).value_or(HUGE_VAL) <= tolerance::clearly_short) {
    return step;
  }
  const double first = std::min(step, 4.0 * sample_spacing(watched));
  const double resolved =
      by_regular_samples(watched, time, first, memory.was_fooled && !watched.is_smooth() ? first : step);
  // Regular samples miss a signal that keeps time with them. Irregular ones check now and then, and always once they
  // have found one. They take only a gross excess for such a signal, and leave close calls to the regular ones.
  const auto looks_before = [&](double at) {
    return std::ceil(at / watched.run_length * tolerance::irregular_looks_per_run);
  };
  if (watched.is_smooth() || (!memory.was_fooled && looks_before(time) == looks_before(time + resolved))) {
    return resolved;
  }
  const auto excess_of = [&](double trial) {
    return watched.excess({time, trial, tolerance::irregular_samples, true});
  };
  const double found = excess_of(resolved);
  memory.was_fooled = memory.was_fooled || found > 4.0;
  return memory.was_fooled ? shrunk(time, resolved, found, excess_of) : resolved;
}

}  // namespace fluxlab::host
