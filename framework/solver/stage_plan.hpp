// How a Runge-Kutta method is run on the fewest copies of the field.
#pragma once

#include "framework/loading/tableau.hpp"
#include "framework/solver/kernels.hpp"

namespace fluxlab::host {

struct StagePlan {
  std::vector<Combination> combinations;  ///< the first gives the next stage's state, in copy 0
  std::vector<int> read;                  ///< the other copies that they read
  std::vector<int> written;               ///< and write
};

struct StepPlan {
  std::vector<StagePlan> stages;
  int copies = 1;  ///< the state included
};

StepPlan plan_step(const ButcherTableau& tableau);

}  // namespace fluxlab::host
