#include "framework/loading/integrator.hpp"

#include <fmt/format.h>

#include <cmath>

#include "framework/system/log.hpp"

namespace fluxlab::host {

Integrator::Integrator(Choice choice, const Setting& setting) : Handle(std::move(choice), setting) {
  const bool has_tableau = functions().tableau != nullptr;
  has_tableau ? read_tableau() : read_two_registers();
  if (const double total = tableau_.time(tableau_.count); !std::isfinite(total) || tableau_.order == 0) {
    refuse(fmt::format("its stages advance the time by {} steps instead of 1", total));
  }
  if (std::min<std::int64_t>(declared_order_, greatest_checked_order) > tableau_.order) {
    const std::string fault =
        fmt::format("it declares order {}, but its weights meet the order conditions up to order {} only",
                    declared_order_, tableau_.order);
    if (has_tableau) {
      refuse(fault);
    }
    log_warning(
        fmt::format("the {}: {}", plugin().title(), fault));  // such plugins were accepted once, so they stay so
  }
}

void Integrator::read_two_registers() {
  const fluxlab_stages stages = ask(functions().stages);
  if (stages.count < 1 || stages.count > FLUXLAB_MAX_STAGES) {
    refuse(fmt::format("it has {} stages, and must have 1 to {}", stages.count, FLUXLAB_MAX_STAGES));
  }
  tableau_ = tableau_of(stages);
  declared_order_ = stages.order;
  for (std::int64_t stage = 0; stage < stages.count; ++stage) {
    const double kept = stage == 0 ? 1.0 : 1.0 - stages.start_weight[stage];
    euler_fractions_.push_back(std::abs(stages.step_weight[stage]) / (kept > 0.0 ? kept : 1.0));
  }
  // The weights of ssprk3 give 1 only to rounding.
  const double longest = *std::max_element(euler_fractions_.begin(), euler_fractions_.end());
  euler_steps_ = longest < 1.0 + 1e-12 ? 1.0 : 1.0 / longest;
}

void Integrator::read_tableau() {
  constexpr std::int64_t most_stages = 40;
  const fluxlab_tableau declared = ask(functions().tableau);
  if (declared.count < 1 || declared.count > most_stages) {
    refuse(fmt::format("it has {} stages, and must have 1 to {}", declared.count, most_stages));
  }
  if (declared.b == nullptr || (declared.a == nullptr && declared.count > 1)) {
    refuse("its tableau lacks a or b");
  }
  tableau_ = tableau_of(declared);
  declared_order_ = declared.order;
  for (std::int64_t stage = 1; stage < tableau_.count; ++stage) {
    if (!std::isfinite(tableau_.time(stage))) {
      refuse(fmt::format("row {} of its tableau is not finite", stage));
    }
  }
  // A method that is no convex combination of Euler steps has no guarantee; it is treated like one such step.
  const double coefficient = ssp_coefficient(tableau_);
  euler_steps_ = std::max(1.0, coefficient);
  euler_fractions_.assign(tableau_.count, 1.0 / euler_steps_);
}

double Integrator::greatest_cfl(bool first_order) const {
  return functions().tableau == nullptr ? 1.0 : std::max(1.0, linear_stability_limit(tableau_, first_order));
}

}  // namespace fluxlab::host
