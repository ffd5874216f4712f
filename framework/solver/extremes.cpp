#include "framework/solver/extremes.hpp"

#include <algorithm>
#include <cmath>

#include "framework/mesh/boxes.hpp"

namespace fluxlab::host {

int spanned_count(const Equations& equations) {
  return equations.bounded_count() + (equations.has(Operation::scale) ? 0 : equations.count());
}

Extremes no_extremes(const Equations& equations) {
  return Extremes::filled(minus_least_of(spanned_count(equations)), -HUGE_VAL);
}

Extremes merged(const Extremes& a, const Extremes& b) {
  return Extremes::combine(a, b, [](double x, double y) { return std::max(x, y); });
}

void write_ranges(const Extremes& extremes, const Equations& equations, Ranges& ranges) {
  std::copy_n(extremes.begin() + wave_speed, equations.dimension(), ranges.greatest_wave_speed);
  ranges.greatest_signal_speed = extremes[greatest_signal];
  const int bounded = equations.bounded_count();
  for (int quantity = 0; quantity < spanned_count(equations); ++quantity) {
    (quantity < bounded ? ranges.least_bounded[quantity] : ranges.least[quantity - bounded]) =
        -extremes[minus_least_of(quantity)];
    (quantity < bounded ? ranges.greatest_bounded[quantity] : ranges.greatest[quantity - bounded]) =
        extremes[greatest_of(quantity)];
  }
}

Extremes with_mesh_speed(Extremes extremes, const Equations& equations) {
  if (equations.traits().uses_greatest_speed == 0) {
    return extremes;
  }
  double* const speeds = &extremes[wave_speed];
  std::fill_n(speeds, equations.dimension(), double{*std::max_element(speeds, speeds + equations.dimension())});
  extremes[wave_rate] = 0.0;
  for (int axis = 0; axis < equations.dimension(); ++axis) {
    extremes[wave_rate] += speeds[axis] / equations.geometry().least_width(axis);
  }
  return extremes;
}

// NOLINTNEXTLINE(*-member-init): only the lanes that these equations use are set
Surveyor::Surveyor(const Equations& equations)
    : equations_(&equations),
      count_(minus_least_of(spanned_count(equations))),
      request_{sizeof(request_), 0, {}, {}, lanes_[0], nullptr} {
  for (int which = 0; which < count_; ++which) {
    std::fill_n(lanes_[which], FLUXLAB_ROW_PADDING, -HUGE_VAL);
  }
  for (int axis = 0; axis < equations.dimension(); ++axis) {
    request_.inverse_width[axis] = 1.0 / cell_width(equations.setting().mesh, axis);
  }
}

void survey_averages(const Block& block, const BlockMetrics* metrics, Surveyor& surveyor) {
  for_each_row(block.box, [&](const Index& first) {
    const fluxlab_metrics row =
        metrics == nullptr ? fluxlab_metrics{} : metrics->from({0, first[1] - block.box.first[1], 0});
    surveyor.add(block.from(first), block.box.count[0], block.values, metrics == nullptr ? nullptr : &row);
  });
}

Extremes Surveyor::extremes() const {
  return Extremes::generate(count_, [this](std::int64_t which) { return std::ranges::max(lanes_[which]); });
}

}  // namespace fluxlab::host
