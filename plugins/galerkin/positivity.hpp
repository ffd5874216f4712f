// Zhang and Shu's scaling: an element's nodes move towards its average until all are admissible.
#pragma once

#include "element.hpp"

namespace galerkin {

class Scaling {
 public:
  /// Without `ranges`, wave speeds are not looked at.
  Scaling(const Law& law, const Element& element, const Variables& unknowns, const Group& group, const Ranges* ranges)
      : law_(&law), element_(&element), unknowns_(unknowns), group_(group), ranges_(ranges) {}

  /// Only an element's own values decide what happens to it. Each turn looks at the very numbers that are stored, so
  /// rounding cannot leave a depth below 0.
  void apply() {
    constexpr int last_turn = 24;
    thread_local Rooms rooms;
    const Variables averages = padded_copy({unknowns_[0] + group_.first, unknowns_.pitch, element_->variables},
                                           group_.count, rooms.averages.states);
    law_->to_primitive(group_.count, averages, averages);
    means_ = bounds_of(averages, group_.width, rooms.averages);
    look_at_nodes(rooms.nodes);
    if (!centre_uneven_elements()) {
      return;
    }
    add_speeds(means_, group_.width, rooms.averages);
    double margin = 1e-14;  // it grows, since a bounded quantity need not be concave
    for (int turn = 0; turn <= last_turn; ++turn, margin = std::min(10.0 * margin, 0.5)) {
      look_at_nodes(rooms.nodes);
      add_speeds(nodes_, element_->nodes * group_.width, rooms.nodes);
      bool changed = false;
      for (std::int64_t i = 0; i < group_.width; i += lanes) {
        const Pack factor = allowed_factor(i);
        if (const Mask limited = factor < 1.0 && first_lanes(group_.count - i); any(limited)) {
          scale(i, select(limited, turn == last_turn ? 0.0 : (1.0 - margin) * factor, 1.0));
          changed = true;
        }
      }
      if (!changed) {
        return;
      }
    }
  }

 private:
  /// A node keeps so much of the average of a quantity that must be positive. Smooth data have far more.
  static constexpr double least_share = 1e-3;
  /// A node is thin if it has less than this share of a bounded quantity's average.
  static constexpr double thin_share = 0.5;

  struct StateRooms {
    Room states;
    Room bounded;
    Room waves;
    Room speeds;
  };
  struct Rooms {
    StateRooms averages;
    StateRooms nodes;
  };
  struct Measured {
    Variables states{};
    Variables bounded{};
    const double* speeds = nullptr;  // the greatest along any axis
  };

  [[nodiscard]] Measured bounds_of(const Variables& states, std::int64_t length, StateRooms& rooms) const {
    const Variables bounded = rooms.bounded.rows(law_->bounded_count(), length);
    law_->evaluate(Operation::bounded, length, states, bounded);
    return {states, bounded};
  }

  void look_at_nodes(StateRooms& rooms) {
    nodes_ = bounds_of(node_states(*law_, *element_, unknowns_, group_, rooms.states), element_->nodes * group_.width,
                       rooms);
  }

  void add_speeds(Measured& measured, std::int64_t length, StateRooms& rooms) const {
    if (ranges_ == nullptr) {
      return;
    }
    const Variables waves = rooms.waves.rows(2, length);
    double* const speeds = rooms.speeds.rows(1, length)[0];
    for (int axis = 0; axis < element_->dimension; ++axis) {
      law_->evaluate(Operation::speeds, length, measured.states, waves, {axis, ranges_->greatest_wave_speed[axis]});
      for (std::int64_t i = 0; i < length; i += lanes) {
        const Pack speed = max(-Pack::load(waves[0] + i), Pack::load(waves[1] + i));
        (axis == 0 ? speed : max(speed, Pack::load(speeds + i))).store(speeds + i);
      }
    }
    measured.speeds = speeds;
  }

  /// Rounding lets the mean of the deviations drift from 0, which would matter in an element that runs dry. False if
  /// all elements are so even that there is nothing to do.
  [[nodiscard]] bool centre_uneven_elements() const {
    bool found = false;
    for (std::int64_t i = 0; i < group_.width; i += lanes) {
      Mask even = !Mask{};
      for (std::int64_t k = 0; k < nodes_.bounded.count; ++k) {
        const Pack mean = Pack::load(means_.bounded[k] + i);
        for (std::int64_t node = 0; node < element_->nodes; ++node) {
          const Pack value = Pack::load(nodes_.bounded[k] + node * group_.width + i);
          even = even && value >= thin_share * mean && thin_share * value <= mean;
        }
      }
      if (const Mask uneven = !even && first_lanes(group_.count - i); any(uneven)) {
        centre(i, uneven);
        found = true;
      }
    }
    return found;
  }

  void centre(std::int64_t i, Mask wanted) const {
    for (std::int64_t v = 0; v < element_->variables; ++v) {
      const Pack mean = element_->mean([&](std::int64_t node) { return Pack::load(deviation(node, v, i)); });
      for (std::int64_t node = 0; node < element_->nodes; ++node) {
        const Pack old = Pack::load(deviation(node, v, i));
        select(wanted, old - mean, old).store(deviation(node, v, i));
      }
    }
  }

  [[nodiscard]] Pack allowed_factor(std::int64_t i) const {
    Pack least = 1.0;
    for (std::int64_t node = 0; node < element_->nodes; ++node) {
      const std::int64_t place = node * group_.width + i;
      Pack factor = 1.0;
      Mask thin{};
      // The first bound that is broken decides, since a pressure means nothing without a density.
      for (std::int64_t k = nodes_.bounded.count - 1; k >= 0; --k) {
        const Pack mean = Pack::load(means_.bounded[k] + i);
        const Pack value = Pack::load(nodes_.bounded[k] + place);
        const Pack floor = k < law_->traits().positive_count ? least_share * mean : Pack(0.0);
        if (const Mask broken = !(value >= floor) || (value > 0.0 && mean <= 0.0); any(broken)) {
          // The chord of a concave function. It asks too much of a pressure near a vacuum, hence at most a half.
          const Pack chord = (mean - floor) / (mean - value);
          factor = select(broken, select(mean > 0.0, select(chord > 0.5, min(chord, 1.0 - 1e-15), 0.5), 0.0), factor);
        }
        thin = thin || value < thin_share * mean;
      }
      least = min(least, select(factor == 1.0 && thin && is_racing(place, i), 0.8, factor));
    }
    return least;
  }

  /// A thin node's velocity is the ratio of two errors. It must not be what shortens the time step.
  [[nodiscard]] Mask is_racing(std::int64_t place, std::int64_t i) const {
    if (ranges_ == nullptr) {
      return Mask{};
    }
    const double* const speeds = ranges_->greatest_wave_speed;
    const Pack speed = Pack::load(nodes_.speeds + place);
    return speed > *std::max_element(speeds, speeds + element_->dimension) &&
           speed > 2.0 * Pack::load(means_.speeds + i);
  }

  void scale(std::int64_t i, Pack factor) const {
    for (std::int64_t node = 0; node < element_->nodes; ++node) {
      for (std::int64_t v = 0; v < element_->variables; ++v) {
        (factor * Pack::load(deviation(node, v, i))).store(deviation(node, v, i));
      }
    }
  }

  [[nodiscard]] double* deviation(std::int64_t node, std::int64_t v, std::int64_t i) const {
    return element_->deviation(unknowns_, node, v) + group_.first + i;
  }

  const Law* law_;
  const Element* element_;
  Variables unknowns_;
  Group group_;
  const Ranges* ranges_;
  Measured means_;
  Measured nodes_;
};

inline void keep_admissible(const Law& law, const Element& element, std::int64_t count, const Variables& unknowns,
                            const Ranges* ranges) {
  if (law.bounded_count() > 0) {
    for_each_group(element, count, [&](const Group& group) { Scaling(law, element, unknowns, group, ranges).apply(); });
  }
}

}  // namespace galerkin
