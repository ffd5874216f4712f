#include "framework/storage/result_folder.hpp"

#include <fmt/format.h>
#include <sys/file.h>

#include <thread>

#include "framework/config/toml.hpp"
#include "framework/storage/checkpoints.hpp"
#include "framework/storage/continuation.hpp"
#include "framework/storage/earlier_results.hpp"
#include "framework/system/log.hpp"
#include "framework/system/machine.hpp"
#include "framework/text/lists.hpp"

namespace fluxlab::host {
namespace {

namespace fs = std::filesystem;

constexpr const char* heading = "# Written by fluxlab: the input, with every default filled in.\n";

/// Nothing if the file is not one that claim_folder wrote.
Node read_marker(const Path& file) {
  constexpr std::size_t most_mebibytes = 256;
  try {
    Mistakes mistakes;
    const DecodedText content = read_text_file(file.string(), most_mebibytes);
    return content.text.starts_with(heading) ? parse_toml(content, file.string(), mistakes) : Node();
  } catch (const std::runtime_error&) {
    return {};
  }
}

/// As it would read back: a path that is not UTF-8 does not survive a file.
Node as_stored(const Node& resolved) {
  Mistakes ignored;
  return parse_toml(decode_text(to_toml(resolved), run_marker), run_marker, ignored);
}

std::vector<std::string> differences(const Node& earlier, const Node& resolved) {
  return differing_keys(without_bookkeeping(earlier), without_bookkeeping(as_stored(resolved)));
}

/// Empty if the folder is free, or holds the same case.
std::string objection(const Path& folder, const PlannedFiles& planned, const Node& resolved, bool resume) {
  const std::string& marker = planned.marker;
  if (is_marker(folder / (marker == run_marker ? study_marker : run_marker))) {
    return marker == run_marker ? "the results of a study" : "the results of a run";
  }
  const Node earlier = read_marker(folder / marker);
  if (!earlier.given()) {
    std::vector<std::string> own = planned.names;
    own.insert(own.begin(), marker);
    const auto taken =
        std::find_if(own.begin(), own.end(), [&](const std::string& name) { return fs::exists(folder / name); });
    return taken == own.end() ? "" : *taken + " from elsewhere";
  }
  if (resume && !resolved["ensemble"].given()) {
    require_same_physics(earlier, as_stored(resolved), folder);
    return "";
  }
  const std::vector<std::string> keys = differences(without_extent(earlier), without_extent(resolved));
  return keys.empty() ? "" : fmt::format("the results of a different case (it differs in {})", joined(keys));
}

/// The system releases the lock when the process ends, however it ends. A file system without locks gives none.
FolderClaim lock(const Path& folder) {
  auto claim = std::make_shared<const Descriptor>(folder);
  // A process that was just killed may need a moment to let go.
  constexpr double patience_seconds = 2.0;
  for (const Stopwatch waiting; flock(claim->number(), LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK;) {
    if (waiting.seconds() > patience_seconds) {
      throw InputError(
          fmt::format("another fluxlab is writing into {}; wait for it, or choose another --out", folder.string()));
    }
    std::this_thread::sleep_for(std::chrono::milliseconds(20));
  }
  return claim;
}

/// Makes way for a run in the folder of an earlier attempt, and lists its files.
void prepare_for_run(const Path& folder, const PlannedFiles& planned, const Node& resolved, bool resume) {
  const Node earlier = read_marker(folder / run_marker);
  if (earlier.given()) {
    remove_run_report(folder);
  }
  const bool same = earlier.given() && differences(earlier, resolved).empty();
  if (same && has_finished_run(folder, resolved["time"]["end"].number())) {
    return;  // it is repeated, file by file
  }
  if (earlier.given() && (!same || std::filesystem::exists(folder / "summary.json"))) {
    if (const Path kept = keep_earlier_results(folder, planned, planned.continued_snapshots); !kept.empty()) {
      log_info("the results so far are kept in " + kept.string());
    }
  }
  if (earlier.given() && !resume && set_checkpoints_aside(folder / "checkpoints") > 0) {
    log_warning(
        fmt::format("without --resume, the unfinished run in {} starts from the beginning; its checkpoints are "
                    "kept, with .unread after their names",
                    folder.string()));
  }
  write_plan(folder, planned);
}

}  // namespace

bool is_marker(const Path& file) { return read_marker(file).given(); }

void require_other_than_marker(const Path& input, const Path& folder) {
  if (std::error_code absent; fs::equivalent(input, folder / run_marker, absent) && !is_marker(input)) {
    throw InputError(
        fmt::format("{} is the input, and the resolved case would replace it; choose another --out", input.string()));
  }
}

FolderClaim claim_folder(const Path& folder, const PlannedFiles& planned, const Node& resolved,
                         const Options& options) {
  std::error_code reported_below;
  fs::create_directories(folder, reported_below);
  FolderClaim claim = lock(folder);
  require_writable_folder(folder);
  const std::string found = objection(folder, planned, resolved, options.resume);
  if (!found.empty() && !options.force) {
    throw InputError(
        fmt::format("{} holds {}; choose another --out, or overwrite it with --force", folder.string(), found));
  }
  if (!found.empty() && is_marker(folder / run_marker)) {
    remove_run_results(folder, planned.field_suffixes);
  }
  if (!found.empty() && is_marker(folder / study_marker)) {
    remove_study_results(folder);
    fs::remove(folder / study_marker);
  }
  remove_partial_files(folder);
  if (planned.marker == run_marker) {
    prepare_for_run(folder, planned, resolved, options.resume);
  }
  write_text(folder / planned.marker, heading + to_toml(resolved));
  return claim;
}

}  // namespace fluxlab::host
