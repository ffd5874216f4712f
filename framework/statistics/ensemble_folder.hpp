#pragma once

#include "framework/statistics/ensemble_case.hpp"
#include "framework/storage/result_folder.hpp"

namespace fluxlab::host {

/// As claim_folder, and leaves in the folder only such samples as this ensemble may go on from: those of the same
/// settings, made by the same libraries from the same files. Under --resume others' are taken too, with a warning.
FolderClaim claim_ensemble_folder(const Path& folder, const PlannedFiles& planned, const EnsembleCase& resolved,
                                  const Options& options);

}  // namespace fluxlab::host
