#include "framework/stepping/retry.hpp"

#include <algorithm>

#include "framework/stepping/tolerances.hpp"

namespace fluxlab::host {

TakenStep take_step(double step, const RetryRules& rules, const std::function<StepOutcome(const Attempt&)>& attempt,
                    const std::function<void()>& undo) {
  bool unguarded = rules.first_unguarded;
  for (int repeats = 0;;) {
    const bool may_shorten = repeats < tolerance::repeats && rules.may_shorten(step);
    const double greatest_rate =
        may_shorten && rules.watches_stages ? tolerance::stage_speed * rules.cfl / step : HUGE_VAL;
    const bool may_follow = may_shorten || unguarded;
    const StepOutcome outcome = attempt({step, greatest_rate, unguarded, may_follow});
    if (outcome.end == StepOutcome::End::whole || !may_follow) {
      return {step, repeats, outcome.end == StepOutcome::End::whole};
    }
    undo();
    if (!unguarded) {
      step = outcome.end == StepOutcome::End::broken ? 0.5 * step : std::max(0.1 * step, rules.cfl / outcome.wave_rate);
      ++repeats;
    }
    unguarded = rules.first_unguarded && !unguarded;
  }
}

}  // namespace fluxlab::host
