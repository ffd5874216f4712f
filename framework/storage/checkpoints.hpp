#pragma once

#include <set>

#include "framework/setup/case.hpp"
#include "framework/stepping/run_state.hpp"

namespace fluxlab::host {

/// A run's folder of checkpoints. Collective.
class Checkpoints {
 public:
  Checkpoints(Path folder, const Case& resolved);

  /// Then removes those that are too old, and any later ones from another attempt. One that `restore` passed over is
  /// set aside instead.
  void write(const RunState& state, const Field& field, std::int64_t keep);

  /// Loads the newest whole one, with a warning for each damaged one that is passed over. Throws InputError if the
  /// case's physics has changed, or if the system does not let one be read.
  std::optional<RunState> restore(Field& field);

 private:
  Path folder_;
  const Case* case_;
  Node versions_;
  std::set<std::string> passed_over_;
};

bool is_checkpoint_name(const std::string& name);
/// Their names, which sort by step.
std::vector<std::string> checkpoints_newest_first(const Path& folder);

/// Renames all in the folder to NAME.unread, under which no run reads or removes them. Returns how many.
std::size_t set_checkpoints_aside(const Path& folder);

}  // namespace fluxlab::host
