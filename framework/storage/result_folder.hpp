// Who may write into a result folder. Called on the first rank.
#pragma once

#include <fluxlab/host.hpp>
#include <memory>

#include "framework/config/node.hpp"
#include "framework/system/files.hpp"

namespace fluxlab::host {

/// The file that says whose results a folder holds; it is written before anything else.
inline constexpr const char* run_marker = "case.toml";
inline constexpr const char* study_marker = "studies.toml";

/// What a command is about to write.
struct PlannedFiles {
  std::string marker;
  std::vector<std::string> names;
  std::vector<std::string> field_suffixes{};
  Node continued_snapshots{};  ///< those that a resumed run has written already
};

/// While it is held, no other process can claim the folder.
using FolderClaim = std::shared_ptr<const Descriptor>;

/// Whether claim_folder wrote this file.
bool is_marker(const Path& file);

/// Throws InputError if the resolved case would replace the input file.
void require_other_than_marker(const Path& input, const Path& folder);

/// Makes the folder writable and writes `resolved` as the marker. Results of anything else, and other people's files
/// under the planned names, are refused with an InputError. Under --force, earlier results are removed. Under
/// --resume, those that a changed case outdates are moved aside.
FolderClaim claim_folder(const Path& folder, const PlannedFiles& planned, const Node& resolved, const Options& options);

}  // namespace fluxlab::host
