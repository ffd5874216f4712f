#include "framework/setup/time_order.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "framework/analysis/exact_fit.hpp"

namespace fluxlab::host {

std::optional<std::string> hidden_order(const Case& run, double step_power) {
  constexpr std::int64_t enough = 4;  // at any mesh that one can afford, its error is below that in space
  constexpr double rounding = 0.05;   // 1.66 stands for 5/3
  const Scheme& scheme = run.scheme;
  const fluxlab_method_traits& traits = scheme.method.traits();
  const std::int64_t in_time = scheme.integrator.stages().order;
  // Polynomials of high degree have errors in space that are small enough to show it even so.
  const bool is_enough = in_time >= enough && (!scheme.has_own_numbers() || traits.order <= in_time + 1);
  if (traits.midpoint_rule != 0 || scheme.method.makes_whole_step() || is_enough ||
      std::max(1.0, step_power) * static_cast<double>(in_time) + rounding >= static_cast<double>(traits.order) ||
      known_regularity(scheme, run.time.end) == Regularity::jumps) {
    return std::nullopt;
  }
  return fmt::format(
      "the {} has order {}, but the {} only {}, which the errors will show unless the step shrinks faster than the "
      "cells, as with study.step_power = \"{}/{}\"",
      scheme.method.plugin().title(), traits.order, scheme.integrator.plugin().title(), in_time, traits.order, in_time);
}

}  // namespace fluxlab::host
