#include "framework/storage/result_folder.hpp"

#include <fmt/format.h>
#include <sys/file.h>
#include <sys/stat.h>

#include <algorithm>
#include <iterator>
#include <map>
#include <thread>

#include "framework/config/builtin_tables.hpp"
#include "framework/config/json.hpp"
#include "framework/config/toml.hpp"
#include "framework/loading/kept_copies.hpp"
#include "framework/setup/stored_case.hpp"
#include "framework/storage/checkpoints.hpp"
#include "framework/storage/continuation.hpp"
#include "framework/storage/kept_inputs.hpp"
#include "framework/storage/released_folders.hpp"
#include "framework/storage/versions.hpp"
#include "framework/system/log.hpp"
#include "framework/system/machine.hpp"
#include "framework/text/lists.hpp"

namespace fluxlab::host {
namespace {

namespace fs = std::filesystem;
using Names = Manifest::Names;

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

/// The system releases the lock when the process ends, however it ends. A file system without locks gives none.
Path locked(const Descriptor& lock, const Path& folder) {
  // A process that was just killed may need a moment to let go.
  constexpr double patience_seconds = 2.0;
  for (const Stopwatch waiting; flock(lock.number(), LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK;) {
    if (waiting.seconds() > patience_seconds) {
      throw InputError(
          fmt::format("another fluxlab is writing into {}; wait for it, or choose another --out", folder.string()));
    }
    std::this_thread::sleep_for(std::chrono::milliseconds(20));
  }
  return folder;
}

Names stored_in(const Path& folder, const std::string& store, bool (*is_own)(const std::string&)) {
  Names names;
  for (const Path& entry : entries_of(folder / store)) {
    if (is_own(entry.filename()) || is_temporary_name(entry.filename())) {
      names.insert(store / entry.filename());
      for (const Path& inner : entries_of(fs::is_symlink(entry) ? Path() : entry)) {
        names.insert(store / entry.filename() / inner.filename());
      }
    }
  }
  return names;
}

Names unfinished_meshes(const Path& folder) {
  return stored_in(folder, "unfinished", [](const std::string& name) { return is_hash(Path(name).stem()); });
}

bool is_of_report(const std::string& name) {
  return name == "report.html" || name.starts_with("figures/") || name.starts_with("tables/") ||
         name == "dispersion.csv";
}

/// All of fluxlab's files but the cache. A folder in the manifest holds earlier results, with a manifest of its own.
Names all_results(const Manifest& manifest) {
  const Path& folder = manifest.folder();
  Names names = manifest.names();
  names.insert(released_plan);
  if (names.contains(run_marker)) {
    names.merge(stored_in(folder, "checkpoints", is_checkpoint_name));
  }
  names.merge(names.contains(about_samples) ? stored_in(folder, samples_name, is_sample_file) : Names());
  names.merge(names.contains(study_marker) ? unfinished_meshes(folder) : Names());
  for (const std::string& name : manifest.names()) {
    if (fs::is_directory(fs::symlink_status(folder / name))) {
      names.insert(name + "/.manifest");
      for (const std::string& inner :
           all_results(Manifest(folder / name, [&] { return guess_manifest(folder / name); }))) {
        names.insert(Path(name) / inner);
      }
    }
  }
  return names;
}

/// Folders go only if that empties them.
void remove_files(const Path& folder, const Names& names) {
  std::set<std::string, std::greater<>> folders;  // the inner ones first
  for (const std::string& name : names) {
    const bool is_folder = fs::is_directory(fs::symlink_status(folder / name));
    if (!is_folder) {
      fs::remove(folder / name);
    }
    for (Path above = is_folder ? Path(name) : Path(name).parent_path(); !above.empty(); above = above.parent_path()) {
      folders.insert(above);
    }
  }
  for (const std::string& name : folders) {
    if (std::error_code not_empty; !fs::is_symlink(folder / name)) {
      fs::remove(folder / name, not_empty);
    }
  }
}

/// Files are told by their inodes, so that no link or spelling hides one. To read a folder is to read the files in it.
void require_inputs_spared(const Path& folder, const Names& doomed, const PlannedFiles& planned) {
  const auto inode = [](const Path& path) {
    struct stat status{};
    return stat(path.c_str(), &status) == 0 ? std::optional(std::pair(status.st_dev, status.st_ino)) : std::nullopt;
  };
  std::set<Path> inputs(planned.inputs.begin(), planned.inputs.end());
  inputs.insert(planned.data.begin(), planned.data.end());
  for (const auto& [key, path] : data_files(planned.instances)) {
    inputs.insert(path);
  }
  for (const Instance* instance : planned.instances) {
    inputs.insert(instance->plugin().file);
  }
  std::map<decltype(inode(folder)), Path> read;
  for (const Path& input : inputs) {
    read.emplace(inode(input), input);
    for (const Path& inner : entries_of(input)) {
      read.emplace(inode(inner), input);
    }
  }
  read.erase(std::nullopt);
  for (const std::string& name : doomed) {
    if (const auto found = read.find(inode(folder / name)); found != read.end() && !fs::is_directory(folder / name)) {
      throw InputError(
          fmt::format("{} is the input, and these results would take the place of {}; choose another --out",
                      found->second.string(), (folder / name).string()));
    }
  }
}

/// What each scheme of a study's marker solves.
std::vector<Node> problems_of(const Node& study) {
  std::vector<Node> problems;
  for (const Node& scheme : study["scheme"].items()) {
    Node problem = Node::table({{"ensemble", study["ensemble"]}});
    for (const std::string& key : case_keys()) {
      problem.entry(key) = scheme[key];
    }
    problems.push_back(
        keys_with(problem, [](KeyRole role) { return role == KeyRole::problem || role == KeyRole::end; }));
  }
  return problems;
}

/// A study may change all but its problem, and files may come and go while one stays.
std::vector<std::string> differences_of_studies(const Node& earlier, const Node& now) {
  std::vector<std::string> keys;
  bool shares_a_file = false;
  for (const std::string& file : now.keys()) {
    const std::vector<Node> before = problems_of(earlier[file]);
    const std::vector<Node> after = problems_of(now[file]);
    shares_a_file = shares_a_file || !before.empty();
    if (!before.empty() && !after.empty() && std::ranges::find_first_of(before, after) == before.end()) {
      for (const std::string& key : differing_keys(before.front(), after.front())) {
        keys.push_back(fmt::format("{} of {}", key, file));
      }
    }
  }
  return shares_a_file ? keys : differing_keys(earlier, now);
}

/// Empty if the folder is free, or holds the same case.
std::string objection(const Path& folder, const PlannedFiles& planned, const Node& earlier, const Node& now,
                      bool resume) {
  const bool is_study = planned.marker == study_marker;
  if (is_marker(folder / (is_study ? run_marker : study_marker))) {
    return is_study ? "the results of a run" : "the results of a study";
  }
  if (!earlier.given()) {
    std::vector<std::string> own = planned.names;
    own.insert(own.begin(), planned.marker);
    const auto taken = std::ranges::find_if(own, [&](const std::string& name) { return fs::exists(folder / name); });
    return taken == own.end() ? "" : *taken + " from elsewhere";
  }
  // Studies and ensembles can show their stored work in another way. A run has only its files.
  const bool is_single = !is_study && !now["ensemble"].given();
  if (is_single && resume) {
    require_same_physics(earlier, now, folder);
    return "";
  }
  const std::vector<std::string> keys =
      is_study ? differences_of_studies(earlier, now)
               : differences_up_to(is_single ? KeyRole::presentation : KeyRole::measurement, earlier, now);
  return keys.empty() ? "" : fmt::format("the results of a different case (it differs in {})", joined(keys));
}

/// Moves the files to earlier/NUMBER, with a copy of the marker. A user's file there stays the user's.
void keep_earlier_results(Manifest& manifest, const Names& names) {
  const Path& folder = manifest.folder();
  std::string target;
  for (int number = 1; target.empty() || fs::exists(folder / target); ++number) {
    target = fmt::format("earlier/{}", number);
  }
  manifest.add(target);
  fs::create_directories(folder / target);
  Manifest kept(folder / target, [] { return Names(); });
  kept.add(run_marker);
  fs::copy_file(folder / run_marker, folder / target / run_marker);
  if (std::error_code no_links; fs::exists(folder / inputs_name / origins_name)) {
    kept.add(inputs_name);
    fs::create_directory_symlink(Path("../..") / inputs_name, folder / target / inputs_name, no_links);
  }
  for (const std::string& name : names) {
    if (manifest.names().contains(name)) {
      kept.add(name);
    }
    fs::rename(folder / name, folder / target / name);
  }
  manifest.forget(names);
  log_info("the results so far are kept in " + (folder / target).string());
}

/// The files that a run of another case, or to another end, would mix with its own.
Names outdated_files(const Manifest& manifest, const PlannedFiles& planned) {
  Names names = manifest.names();
  names.insert(planned.names.begin(), planned.names.end());
  const Names continued = files_of(planned.continued_snapshots);
  std::erase_if(names, [&](const std::string& name) {
    return name == run_marker || is_of_report(name) || Path(name).has_parent_path() || continued.contains(name) ||
           !fs::is_regular_file(manifest.folder() / name);
  });
  return names;
}

/// A path that is not UTF-8 does not survive a file.
Node as_read_back(const Node& resolved, const std::string& file) {
  Mistakes ignored;
  return parse_toml(decode_text(to_toml(resolved), file), file, ignored);
}

/// What a report is drawn from is numbered by study and scheme, so none of it may outlive a change of those.
Names drawn_from(const Manifest& manifest) {
  Names names = manifest.names();
  std::erase_if(names, [](const std::string& name) { return name != "study.json" && !name.starts_with("fields/"); });
  return names;
}

/// `rm *` leaves the hidden file, and what has come since is the user's.
void forget_if_emptied(Manifest& manifest, const Path& folder) {
  if (!is_marker(folder / run_marker) && !is_marker(folder / study_marker)) {
    manifest.forget(Names(manifest.names()));
  }
}

}  // namespace

HeldFolder::HeldFolder(const Path& folder, const std::vector<std::string>& field_suffixes)
    : lock(folder), manifest(locked(lock, folder), [&] { return guess_manifest(folder, field_suffixes); }) {}

bool is_marker(const Path& file) { return read_marker(file).given(); }

FolderClaim claim_folder(const Path& folder, const PlannedFiles& planned, const Node& resolved,
                         const Options& options) {
  std::error_code reported_below;
  fs::create_directories(folder, reported_below);
  FolderClaim claim = std::make_shared<HeldFolder>(folder, planned.field_suffixes);
  Manifest& manifest = claim->manifest;
  require_writable_folder(folder);
  forget_if_emptied(manifest, folder);

  const bool is_study = planned.marker == study_marker;
  const KeptInputs inputs(manifest, planned);
  const Node recorded = without_stand_ins(resolved, planned.instances);
  const Node now = as_read_back(recorded, planned.marker);
  Node earlier = read_marker(folder / planned.marker);
  if (earlier.given()) {
    earlier = inputs.with_originals(without_stand_ins(earlier, planned.instances), resolved);
    earlier = brought_up_to_date(as_read_back(earlier, planned.marker), now, planned.instances);
  }
  const std::string found = objection(folder, planned, earlier, now, options.resume);
  if (!found.empty() && !options.force) {
    throw InputError(
        fmt::format("{} holds {}; choose another --out, or overwrite it with --force", folder.string(), found));
  }

  const bool goes_on = found.empty() && earlier.given() && planned.marker == run_marker;
  const bool same = goes_on && differences_up_to(KeyRole::extent, earlier, now).empty();
  const Node summary = goes_on ? read_json_if_whole(folder / summary_name) : Node();
  const bool repeats = same && summary.given() && summary["time"] == resolved["time"]["end"];  // file by file
  Names removed = found.empty() ? Names() : all_results(manifest);
  if (is_study && earlier.given() && earlier != now) {
    removed.merge(drawn_from(manifest));
  }
  const Names moved = goes_on && !repeats && (!same || summary.given()) ? outdated_files(manifest, planned) : Names();

  Names doomed(planned.names.begin(), planned.names.end());
  doomed.insert(removed.begin(), removed.end());
  doomed.insert(moved.begin(), moved.end());
  std::ranges::copy_if(manifest.names(), std::inserter(doomed, doomed.end()), [&](const std::string& name) {
    // A study writes all its files again, but for the copies of what it reads.
    return is_of_report(name) || (is_study && *Path(name).begin() != inputs_name);
  });
  if (!goes_on) {  // else the marker may be the input: it stays, or a copy goes with the earlier results
    doomed.insert(planned.marker);
  }
  require_inputs_spared(folder, doomed, planned);

  Names markers;  // they go last, so that after a kill the rest is still known as fluxlab's
  markers.insert(removed.extract(run_marker));
  markers.insert(removed.extract(study_marker));
  remove_files(folder, removed);
  remove_files(folder, markers);
  removed.merge(markers);
  manifest.forget(removed);
  remove_report(manifest);
  remove_partial_files(folder);
  const bool marker_is_input = std::ranges::any_of(
      planned.inputs, [&](const Path& input) { return fs::equivalent(input, folder / run_marker, reported_below); });
  if (!moved.empty() || (marker_is_input && !same)) {
    keep_earlier_results(manifest, moved);
  }
  if (goes_on && !repeats && !options.resume && set_checkpoints_aside(folder / "checkpoints") > 0) {
    log_warning(
        fmt::format("without --resume, the unfinished run in {} starts from the beginning; its checkpoints are "
                    "kept, with .unread after their names",
                    folder.string()));
  }
  manifest.add(planned.marker);
  fs::remove(folder / released_plan);
  if (!marker_is_input || !same) {
    write_text(folder / planned.marker, heading + to_toml(is_study ? recorded : inputs.portable(recorded)));
  }
  inputs.write(manifest);
  return claim;
}

Manifest::Names files_of(const Node& snapshots) {
  Names names;
  for (const Node& snapshot : snapshots.items()) {
    std::ranges::transform(snapshot["files"].items(), std::inserter(names, names.end()), &Node::text);
    if (snapshot["subcells"].given()) {
      names.insert(snapshot["subcells"].text());
    }
  }
  return names;
}

void remove_report(Manifest& manifest) {
  Names names = manifest.names();
  std::erase_if(names, std::not_fn(is_of_report));
  remove_files(manifest.folder(), names);
  manifest.forget(names);
}

bool is_sample_file(const std::string& name) {
  const std::size_t digits = std::min(name.find_first_not_of("0123456789"), name.size());
  return name == "about.json" || (digits > 0 && (name.substr(digits) == ".bin" || name.substr(digits) == ".jsonl"));
}

void remove_samples(const Path& folder) { remove_files(folder, stored_in(folder, samples_name, is_sample_file)); }

void remove_unfinished_meshes(const Path& folder) {
  Names names = unfinished_meshes(folder);
  if (fs::is_directory(fs::symlink_status(folder / "unfinished"))) {
    names.insert("unfinished");
  }
  remove_files(folder, names);
}

}  // namespace fluxlab::host
