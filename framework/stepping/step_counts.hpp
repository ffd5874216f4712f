// How many steps each kind of limit has set.
#pragma once

#include <array>

#include "framework/config/node.hpp"

namespace fluxlab::host {

/// From `max_step` on, a limit has made the step shorter than the CFL number asks.
enum class Limit : std::uint8_t { not_recorded, fixed_step, cfl, max_step, flux, method, boundary, source, repeat };

class StepCounts {
 public:
  StepCounts() = default;
  /// From what table() gave. Of `steps`, those that it lacks were taken by a release that did not count them.
  explicit StepCounts(const Node& table, std::int64_t steps = 0);

  std::int64_t& operator[](Limit limit) { return counts_.at(static_cast<std::size_t>(limit)); }
  std::int64_t operator[](Limit limit) const { return counts_.at(static_cast<std::size_t>(limit)); }
  StepCounts& operator+=(const StepCounts& other);

  /// By the limit's name, without those that set no step.
  [[nodiscard]] Node table() const;

  /// A clause on the steps that were shorter than the CFL number asks; empty if there were none. Repeats are left out.
  [[nodiscard]] std::string shortfall() const;

 private:
  std::array<std::int64_t, static_cast<std::size_t>(Limit::repeat) + 1> counts_{};
};

}  // namespace fluxlab::host
