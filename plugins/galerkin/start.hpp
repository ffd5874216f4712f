// Initial data: smooth ones are taken at the nodes, and those with a jump inside an element keep its average.
#pragma once

#include "positivity.hpp"

namespace galerkin {

/// The two nodes of degree 1 cannot tell a jump from a slope, so the data are also taken at the centre, after them.
inline bool takes_centre(const Element& element) { return element.degree() == 1; }

/// One variable of the data in one element.
class Sampled {
 public:
  Sampled(const Element& element, const Variables& values, std::int64_t v, std::int64_t i, double true_average)
      : element_(&element),
        first_(values[v] + i),
        step_(element.variables * values.pitch),
        average_(true_average),
        mean_(element.mean([this](std::int64_t node) { return at(node); })),
        least_(at(0)),
        greatest_(at(0)) {
    for (std::int64_t node = 0; node < element.nodes; ++node) {
      least_ = std::min(least_, at(node));
      greatest_ = std::max(greatest_, at(node));
    }
  }

  /// The nodes of smooth data give the average far more closely than they differ. At a jump they may do so by chance.
  [[nodiscard]] bool has_jump() const {
    constexpr double smooth_share = 0.01;
    // With the centre, the mean is exact for cubics, as Simpson's rule is.
    const double expected = takes_centre(*element_) ? mean_ + (2.0 / 3.0) * (at(element_->nodes) - mean_) : mean_;
    const double spread = greatest_ - least_ + std::abs(expected - mean_);
    return std::abs(average_ - expected) > smooth_share * spread + rounding() || (spread > rounding() && is_step());
  }

  /// How much of the deviations can stay, about the true average, within the range of the data.
  [[nodiscard]] double fitting_share() const {
    if (greatest_ - least_ <= rounding()) {
      return 1.0;
    }
    const double share = std::min((greatest_ - average_) / (greatest_ - mean_), (average_ - least_) / (mean_ - least_));
    return std::clamp(share, 0.0, 1.0);
  }

 private:
  [[nodiscard]] double at(std::int64_t point) const { return first_[point * step_]; }
  [[nodiscard]] double rounding() const { return 1e-13 * std::max(-least_, greatest_); }

  /// Whether nearly all the change along some axis lies between two neighbouring points of each line.
  [[nodiscard]] bool is_step() const {
    if (takes_centre(*element_)) {
      const double centre = at(element_->nodes);
      return std::min(std::abs(centre - least_), std::abs(centre - greatest_)) < 1e-3 * (greatest_ - least_);
    }
    // Two of a parabola's three values may well be close.
    const double share = element_->degree() == 2 ? 0.999 : 0.9;
    double steepest = 0.0;
    double variation = 0.0;
    for (int axis = 0; axis < element_->dimension; ++axis) {
      for (std::int64_t line = 0; line < element_->lines; ++line) {
        double greatest = 0.0;
        for (int k = 0; k < element_->degree(); ++k) {
          const double change = std::abs(at(element_->node(axis, line, k + 1)) - at(element_->node(axis, line, k)));
          greatest = std::max(greatest, change);
          variation += change;
        }
        steepest += greatest;
      }
    }
    return steepest > share * variation;
  }

  const Element* element_;
  const double* first_;
  std::int64_t step_;
  double average_;
  double mean_;  // of the nodes
  double least_;
  double greatest_;
};

/// `unknowns` are those of the values at the nodes, and `averages` the data's true ones.
inline void keep_totals_at_jumps(const Law& law, const Element& element, std::int64_t count, const Variables& values,
                                 const Variables& averages, const Variables& unknowns) {
  Room room;
  const Variables alone = room.rows(element.variables * (1 + element.nodes), 1);
  for (std::int64_t i = 0; i < count; ++i) {
    bool has_jump = false;
    double share = 1.0;
    for (std::int64_t v = 0; v < element.variables; ++v) {
      const Sampled data(element, values, v, i, averages[v][i]);
      has_jump = has_jump || data.has_jump();
      share = std::min(share, data.fitting_share());
    }
    if (has_jump) {
      for (std::int64_t row = 0; row < alone.count; ++row) {
        alone[row][0] = row < element.variables ? averages[row][i] : share * unknowns[row][i];
      }
      keep_admissible(law, element, 1, alone, nullptr);
      for (std::int64_t row = 0; row < alone.count; ++row) {
        unknowns[row][i] = alone[row][0];
      }
    }
  }
}

}  // namespace galerkin
