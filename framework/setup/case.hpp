// A checked case: its settings with every default filled in, and its plugin instances.
#pragma once

#include <cmath>
#include <optional>

#include "framework/analysis/diagnostics.hpp"

namespace fluxlab::host {

struct TimeControl {
  double end = 0.0;
  double cfl = 0.0;         ///< 0 with a fixed step
  double fixed_step = 0.0;  ///< 0 with a CFL number
  std::int64_t max_steps = 0;
  double max_step = HUGE_VAL;
  bool adapts = true;         ///< to boundaries, sources and breakdowns; not with a fixed step or the textbook one
  double greatest_cfl = 1.0;  ///< above it the scheme is unstable
};

struct CheckpointControl {
  double every = 0.0;  ///< 0: never by simulated time
  double wall_seconds = 0.0;
  std::int64_t keep = 0;
  bool at_end = false;  ///< so that a finished run can be extended
};

/// A time at which some writers take a snapshot.
struct SnapshotTime {
  double time = 0.0;
  std::vector<std::size_t> writers;
};

struct Outputs {
  std::vector<Writer> writers;
  std::vector<SnapshotTime> snapshots;  ///< rising; the position is the snapshot's number
};

struct Case {
  Node resolved;  ///< running it repeats the run
  Scheme scheme;
  TimeControl time;
  CheckpointControl checkpoint;
  Outputs outputs;
  Diagnostics diagnostics;

  /// Those that determine the solution.
  [[nodiscard]] std::vector<const Instance*> solver_instances() const;
  [[nodiscard]] std::vector<const Instance*> all_instances() const;
  [[nodiscard]] double bytes_per_rank() const;
};

/// Nothing if it added to `mistakes`.
std::optional<Case> resolve_case(const Node& input, const Registry& registry, Mistakes& mistakes);

}  // namespace fluxlab::host
