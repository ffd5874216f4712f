// Choosing a step that resolves what changes in time by itself: a source, or a boundary.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <fluxlab/errors.hpp>
#include <fluxlab/setting.hpp>

namespace fluxlab::host {

/// The times inside a step at which such a thing is looked at: 1 to `count`, the last at its end.
struct Samples {
  double start;
  double step;
  std::int64_t count;

  [[nodiscard]] double fraction(std::int64_t sample) const {
    return static_cast<double>(sample) / static_cast<double>(count);
  }
  [[nodiscard]] double time(std::int64_t sample) const { return start + fraction(sample) * step; }
};

/// Calls ask(part, its position) for a box, and give_up(position) for each cell where that fails. A failure is not
/// reported from here: the step may never ask the same, and says so if it does. After one, the cells are asked one by
/// one, so that the outcome does not depend on the blocks.
template <class Ask, class GiveUp>
void ask_on_trial(const Box& box, const Ask& ask, const GiveUp& give_up) {
  const auto succeeds = [&](const Box& part, std::int64_t position) {
    try {
      ask(part, position);
      return true;
    } catch (const RunError&) {
      return false;
    }
  };
  if (succeeds(box, 0)) {
    return;
  }
  for_each_cell(box, [&](const Index& cell, std::int64_t position) {
    if (!succeeds({{cell[0], cell[1], cell[2]}, {1, 1, 1}}, position)) {
      give_up(position);
    }
  });
}

/// The longest step up to `step` for which excess(samples) is at most 1, about. No two samples lie farther apart than
/// 1/2048 of the run, so a pulse is seen even if the step's ends are not in it. It starts short and grows, since a long
/// trial costs many samples.
template <class Excess>
double resolved_step(double time, double step, double run_length, const Excess& excess) {
  constexpr double samples_per_run = 2048.0;
  const double spacing = run_length / samples_per_run;
  const auto excess_of = [&](double trial) {
    return excess(
        Samples{time, trial, std::max<std::int64_t>(2, static_cast<std::int64_t>(std::ceil(trial / spacing)))});
  };
  double resolved = std::min(step, 4.0 * spacing);
  if (double found = excess_of(resolved); found > 1.0) {
    // A jump is never resolved, but is stepped over once the step is too short for it to matter.
    const double shortest = 64.0 * (std::nextafter(time, HUGE_VAL) - time);
    do {
      resolved *= std::clamp(0.9 / found, 0.25, 0.7);
    } while (resolved > shortest && (found = excess_of(resolved)) > 1.0);
    return resolved;
  }
  // Where nothing is in the way, one trial is enough.
  if (resolved < step && step <= 16.0 * resolved && excess_of(step) <= 1.0) {
    return step;
  }
  while (resolved < step && excess_of(std::min(step, 2.0 * resolved)) <= 1.0) {
    resolved = std::min(step, 2.0 * resolved);
  }
  return resolved;
}

}  // namespace fluxlab::host
