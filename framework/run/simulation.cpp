#include "framework/run/simulation.hpp"

#include <fmt/format.h>

#include <cmath>
#include <fluxlab/errors.hpp>

#include "framework/mesh/tiles.hpp"
#include "framework/run/signals.hpp"

namespace fluxlab::host {

Simulation::Simulation(const Case& resolved, int threads, const Path& checkpoint_folder)
    : case_(&resolved), solver_(resolved.scheme, threads), stepper_(resolved, solver_) {
  if (!checkpoint_folder.empty()) {
    checkpoints_.emplace(checkpoint_folder, resolved);
  }
}

bool Simulation::resume() {
  std::optional<RunState> restored = checkpoints_ ? checkpoints_->restore(solver_.field()) : std::nullopt;
  if (!restored) {
    return false;
  }
  state_ = std::move(*restored);
  checkpoint_step_ = state_.step;
  solver_.adopt_field();
  // A checkpoint is written after the snapshots of its time.
  const std::vector<SnapshotTime>& snapshots = case_->outputs.snapshots;
  next_snapshot_ = std::count_if(snapshots.begin(), snapshots.end(),
                                 [&](const SnapshotTime& snapshot) { return snapshot.time <= state_.time; });
  return true;
}

void Simulation::run(const TakeSnapshot& take_snapshot, Progress* progress) {
  std::optional<StopSignals> signals;
  if (checkpoints_) {
    signals.emplace();
  }
  const std::vector<SnapshotTime>& snapshots = case_->outputs.snapshots;
  record(take_snapshot);
  while (state_.time < case_->time.end) {
    const double earlier_time = state_.time;
    if (progress != nullptr) {
      progress->report(earlier_time / case_->time.end);
    }
    stepper_.step_towards(next_snapshot_ < snapshots.size() ? snapshots[next_snapshot_].time : case_->time.end, state_);
    record(take_snapshot);
    if (checkpoints_) {
      checkpoint_if_due(earlier_time);
    } else if (StopSignals::received()) {
      throw Interrupted("stopped by a signal");
    }
  }
  collect_fall_backs();
}

void Simulation::record(const TakeSnapshot& take_snapshot) {
  if (case_->diagnostics.is_due(state_.diagnostics, state_.step, state_.time == case_->time.end)) {
    case_->diagnostics.sample(state_.diagnostics, solver_, case_->scheme, state_.step, state_.time, natural_step());
  }
  const std::vector<SnapshotTime>& snapshots = case_->outputs.snapshots;
  for (; next_snapshot_ < snapshots.size() && snapshots[next_snapshot_].time <= state_.time; ++next_snapshot_) {
    if (take_snapshot) {
      take_snapshot(snapshots[next_snapshot_], state_);
    }
  }
}

/// Checkpoints never shorten a step, so the solution is the same with and without them.
void Simulation::checkpoint_if_due(double earlier_time) {
  const CheckpointControl& control = case_->checkpoint;
  const auto multiples_passed = [&](double time) { return std::floor(time / control.every * (1.0 + 1e-13)); };
  const bool by_time = control.every > 0.0 && multiples_passed(state_.time) > multiples_passed(earlier_time);
  // Each rank has its own clock and its own signals.
  std::array<double, 2> shared{since_checkpoint_.seconds(), StopSignals::received() ? 1.0 : 0.0};
  ranks::take_greatest(shared);
  const bool stops = shared[1] > 0.0;
  if (by_time || stops || shared[0] >= control.wall_seconds) {
    write_checkpoint(control.keep);
  }
  if (stops) {
    throw Interrupted(
        fmt::format("stopped by a signal at step {}, time {:.6g}, after a checkpoint", state_.step, state_.time));
  }
}

void Simulation::write_checkpoint(std::int64_t keep) {
  if (checkpoints_ && checkpoint_step_ != state_.step) {
    collect_fall_backs();
    checkpoints_->write(state_, field(), keep);
    checkpoint_step_ = state_.step;
    since_checkpoint_ = {};
  }
}

void Simulation::collect_fall_backs() {
  const FallBacks counted = solver_.take_fall_backs();
  state_.fall_backs.states += counted.states;
  state_.fall_backs.fluxes += counted.fluxes;
  state_.fall_backs.marks += counted.marks;
}

double Simulation::cell_updates_per_second() const {
  return state_.step == 0 ? 0.0
                          : fluid_cells(field().geometry()) * static_cast<double>(state_.step) / state_.solver_seconds;
}

}  // namespace fluxlab::host
