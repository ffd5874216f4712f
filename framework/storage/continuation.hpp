// What may change when a run is resumed, and how its state follows.
#pragma once

#include "framework/setup/case.hpp"
#include "framework/stepping/run_state.hpp"

namespace fluxlab::host {

/// Throws InputError, naming each key, if `resolved` may not continue the run of `earlier`.
void require_same_physics(const Node& earlier, const Node& resolved, const Path& where);

/// Records in the state what differs from the case that it was reached with, and gives its samples the new columns. A
/// new quantity is NaN in the earlier rows.
void continue_with(const Node& earlier, const Node& resolved, RunState& state);

/// As Diagnostics::summarise. A quantity that was added on the way is reduced from then on, and says `since` when.
Node summarise_diagnostics(const Diagnostics& diagnostics, const RunState& state);

}  // namespace fluxlab::host
