// Who may write into a result folder. Called on the first rank.
#pragma once

#include <fluxlab/host.hpp>

#include "framework/config/node.hpp"
#include "framework/support/files.hpp"

namespace fluxlab::host {

/// The file that says whose results a folder holds; it is written before anything else.
inline constexpr const char* run_marker = "case.toml";
inline constexpr const char* study_marker = "studies.toml";

/// Whether claim_folder wrote this file.
bool is_marker(const Path& file);

/// Makes the folder writable and writes `resolved` as `marker`. Results of anything else are refused with an
/// InputError, or removed under --force. Only files that fluxlab wrote are ever removed.
void claim_folder(const Path& folder, const std::string& marker, const Node& resolved, const Options& options);

}  // namespace fluxlab::host
