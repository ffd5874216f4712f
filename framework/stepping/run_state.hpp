#pragma once

#include "framework/solver/block_sweep.hpp"
#include "framework/stepping/look_ahead.hpp"
#include "framework/stepping/step_counts.hpp"

namespace fluxlab::host {

/// All that a run has to remember beside its field.
struct RunState {
  std::int64_t step = 0;
  double time = 0.0;
  double time_residual = 0.0;   ///< what rounding took from `time`, so that many fixed steps leave no sliver
  double solver_seconds = 0.0;  ///< spent on steps; not on set-up, diagnostics or files
  StepCounts limited_by;
  std::int64_t repeated_steps = 0;  ///< times that a step was taken again, shorter
  FallBacks fall_backs;
  Node snapshots = Node::list();    ///< each with time, step and files
  std::vector<double> diagnostics;  ///< row after row
  Node changes = Node::list();      ///< of the case when it was resumed, each with step, time, key, from and to
  LookMemory looks{};
};

}  // namespace fluxlab::host
