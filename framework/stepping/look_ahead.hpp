// Choosing a step that resolves what changes in time by itself: the sources, or the boundaries.
#pragma once

#include <algorithm>
#include <cmath>
#include <fluxlab/setting.hpp>
#include <vector>

#include "framework/system/failure.hpp"

namespace fluxlab::host {

/// The times inside a step at which such a thing is looked at: 1 to `count`, the last at its end.
struct Samples {
  double start = 0.0;
  double step = 0.0;
  std::int64_t count = 0;
  bool irregular = false;  ///< so that no periodic signal can look the same at all of them

  [[nodiscard]] double fraction(std::int64_t sample) const;
  [[nodiscard]] double time(std::int64_t sample) const { return start + fraction(sample) * step; }
};

/// What the looks of a run remember. It goes into checkpoints, so that a resumed run takes the same steps.
struct LookMemory {
  double calm_until = 0.0;  ///< the sources need no look before this time
  bool was_fooled = false;  ///< a signal has hidden between regular samples
};

struct Watched {
  /// How many times too long the samples' step is, about.
  std::function<double(const Samples&)> excess;
  double shortest_period = 0.0;  ///< 0 if it is not known
  double run_length = 0.0;

  /// Whether it has a known period that spans many samples of the run. Then no pulse can hide in it.
  [[nodiscard]] bool is_smooth() const;
  /// From its middle and end alone. Nothing unless it is smooth, and the step a small part of its period.
  [[nodiscard]] std::optional<double> rough_excess(double time, double step) const;
};

/// Over the sources or boundaries that depend on the time; nothing if none does.
template <class Part>
std::optional<double> shortest_period(const std::vector<Part>& parts) {
  std::optional<double> shortest;
  for (const Part& part : parts) {
    if (part.depends_on_time()) {
      shortest = std::min(shortest.value_or(HUGE_VAL), part.shortest_period());
    }
  }
  return shortest;
}

/// The longest step up to `step` whose excess is at most 1, about.
double resolved_step(const Watched& watched, double time, double step, LookMemory& memory);

/// Calls ask(part, its position) for a box, and give_up(position) for each cell where that fails. A failure is not
/// reported from here: the step may never ask the same, and says so if it does. After one, the cells are asked one by
/// one, so that the outcome does not depend on the blocks.
template <class Ask, class GiveUp>
void ask_on_trial(const Box& box, const Ask& ask, const GiveUp& give_up) {
  if (!failure_of([&] { ask(box, 0); })) {
    return;
  }
  for_each_cell(box, [&](const Index& cell, std::int64_t position) {
    if (failure_of([&] { ask({{cell[0], cell[1], cell[2]}, {1, 1, 1}}, position); })) {
      give_up(position);
    }
  });
}

}  // namespace fluxlab::host
