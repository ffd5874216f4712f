// Finds, moves and removes what fluxlab wrote into a result folder, and nothing that a user keeps beside it.
#pragma once

#include <vector>

#include "framework/storage/result_folder.hpp"

namespace fluxlab::host {

inline constexpr int summary_format = 1;
/// In a result folder, where an ensemble keeps its samples.
inline constexpr const char* samples_name = "samples";

// A run's files are listed in a hidden plan while it is unfinished, and then in its summary.
void write_plan(const Path& folder, const PlannedFiles& planned);
void write_summary(const Path& folder, const Node& summary);
bool has_finished_run(const Path& folder, double end_time);

/// Before a run goes on with another case: moves the run's files, and any under a planned name, to earlier/NUMBER.
/// The snapshots that the run continues stay. Returns that folder, or nothing if there was nothing to move.
Path keep_earlier_results(const Path& folder, const PlannedFiles& planned, const Node& continued_snapshots);

/// With its marker. Snapshots that end in one of `field_suffixes` go even if no list names them, since they would mix
/// with the new run's.
void remove_run_results(const Path& folder, const std::vector<std::string>& field_suffixes);

/// Whether a name in a folder of samples is that of a file of fluxlab's.
bool is_sample_file(const std::string& name);
void remove_samples(const Path& folder);

/// But not the cache.
void remove_study_results(const Path& folder);

/// report.html and the figures that it names.
void remove_report(const Path& folder);
/// The same, if fluxlab drew the page: a run does not claim that name, so it may be the user's.
void remove_run_report(const Path& folder);

/// The records and checkpoints from which an interrupted study goes on.
void remove_unfinished_meshes(const Path& folder);

}  // namespace fluxlab::host
