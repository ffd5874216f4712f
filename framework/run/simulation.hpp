#pragma once

#include "framework/stepping/stepper.hpp"
#include "framework/storage/checkpoints.hpp"
#include "framework/system/progress.hpp"

namespace fluxlab::host {

/// One case from its start, or a checkpoint, to its end time. Collective.
class Simulation {
 public:
  /// With an empty `checkpoint_folder` it keeps none, and stops for a signal only if its caller catches them.
  Simulation(const Case& resolved, int threads, const Path& checkpoint_folder = {});

  void start() { stepper_.start(); }
  /// False if there is no whole checkpoint.
  bool resume();

  using TakeSnapshot = std::function<void(const SnapshotTime&, RunState&)>;

  /// Either argument may be null. Throws Interrupted after a signal.
  void run(const TakeSnapshot& take_snapshot, Progress* progress);

  /// Unless the newest one is of this step already.
  void write_checkpoint(std::int64_t keep);
  [[nodiscard]] bool has_checkpoints() const { return checkpoint_step_ >= 0; }

  [[nodiscard]] const RunState& state() const { return state_; }
  [[nodiscard]] const Field& field() const { return solver_.field(); }
  [[nodiscard]] int threads() const { return solver_.threads(); }
  [[nodiscard]] double natural_step() const { return stepper_.natural_step(); }
  [[nodiscard]] double cell_updates_per_second() const;

 private:
  void record(const TakeSnapshot& take_snapshot);
  void checkpoint_if_due(double earlier_time);
  void collect_fall_backs();

  const Case* case_;
  Solver solver_;
  Stepper stepper_;
  std::optional<Checkpoints> checkpoints_;
  RunState state_;
  std::size_t next_snapshot_ = 0;
  std::int64_t checkpoint_step_ = -1;
  Stopwatch since_checkpoint_;
};

}  // namespace fluxlab::host
