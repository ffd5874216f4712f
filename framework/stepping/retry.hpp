// The one loop that takes a step again.
#pragma once

#include <functional>

#include "framework/solver/attempt.hpp"

namespace fluxlab::host {

/// A CFL number knows only the waves that there are, and a jump makes faster ones. These say what may be done about it.
struct RetryRules {
  double cfl = 0.0;
  std::function<bool(double step)> may_shorten;
  bool watches_stages = false;   ///< also shortens a step whose later stages are far above the CFL number
  bool first_unguarded = false;  ///< tries each length without the guard of the fluxes first
};

struct TakenStep {
  double step = 0.0;  ///< of the last attempt
  int repeats = 0;    ///< how often it was shortened
  bool whole = false;
};

/// `undo` returns to the state that the last attempt saved. A step that is not whole is left as it broke.
TakenStep take_step(double step, const RetryRules& rules, const std::function<StepOutcome(const Attempt&)>& attempt,
                    const std::function<void()>& undo);

}  // namespace fluxlab::host
