// One checkpoint in HDF5; docs/results.md gives the format. Every rank writes and reads its own cells.
#pragma once

#include "framework/solver/scheme.hpp"
#include "framework/stepping/run_state.hpp"

namespace fluxlab::host {

struct CheckpointHeader {
  Node resolved_case;
  Node versions;
  RunState state;
};

// All are collective, and throw RunError on every rank if the file is not whole. If the system does not let it
// be read, they throw InputError.
void write_checkpoint(const Path& path, const CheckpointHeader& header, const Scheme& scheme, const Field& field);
/// Throws InputError for a format that a later release wrote.
CheckpointHeader read_checkpoint_header(const Path& path);
void read_checkpoint_field(const Path& path, const Scheme& scheme, Field& field);

}  // namespace fluxlab::host
