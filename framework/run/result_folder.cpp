#include "framework/run/result_folder.hpp"

#include <fmt/core.h>

#include <set>

#include "framework/config/json.hpp"
#include "framework/config/toml.hpp"
#include "framework/run/checkpoints.hpp"
#include "framework/support/words.hpp"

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

std::set<Path> earlier_study_results(const Path& folder) {
  std::set<Path> files;
  if (is_marker(folder / study_marker)) {
    for (const char* name :
         {study_marker, "errors.csv", "errors.tex", "study.json", "report.html", "fields", "unfinished"}) {
      files.insert(folder / name);
    }
    // A user may well keep figures of their own beside the report's.
    std::error_code absent;
    for (const Path& figure : fs::directory_iterator(folder / "figures", absent)) {
      const std::string stem = figure.stem();
      for (const char* kind : {"-errors", "-cost", "-profiles", "-density", "-diagnostics_"}) {
        if (stem.find(kind) != std::string::npos && (figure.extension() == ".png" || figure.extension() == ".pdf")) {
          files.insert(figure);
        }
      }
    }
  }
  return files;
}

std::set<Path> earlier_run_results(const Path& folder) {
  std::set<Path> files;
  if (!is_marker(folder / run_marker)) {
    return files;
  }
  files.insert({folder / run_marker, folder / "summary.json", folder / "checkpoints"});
  for (const Path& entry : fs::directory_iterator(folder)) {
    const std::string stem = entry.stem();
    const bool snapshot =
        stem.starts_with("snapshot_") && stem.find_first_not_of("0123456789", 9) >= 13 && stem.size() >= 13;
    if (snapshot && fs::is_regular_file(entry)) {
      files.insert(entry);
    }
  }
  try {
    const Node summary = read_json_file(folder / "summary.json");
    for (const char* list : {"final", "series"}) {
      for (const Node& name : summary[list].items()) {
        files.insert(folder / Path(name.text()).filename());
      }
    }
  } catch (const RunError&) {  // NOLINT(bugprone-empty-catch): an unfinished run has no summary and no final files
  }
  std::erase_if(files,
                [](const Path& file) { return !file.has_filename() || file.filename().string().starts_with('.'); });
  return files;
}

Node without_bookkeeping(Node resolved) {
  resolved.erase("checkpoint");
  resolved.erase("plugin_path");
  resolved.entry("solver").erase("skip_uniform");
  return resolved;
}

/// Empty if the folder is free, or holds the same case.
std::string objection(const Path& folder, const std::string& marker, const Node& resolved, bool resume) {
  if (is_marker(folder / (marker == run_marker ? study_marker : run_marker))) {
    return marker == run_marker ? "the results of a study" : "the results of a run";
  }
  const Node earlier = read_marker(folder / marker);
  if (!earlier.given()) {
    const std::vector<std::string> own =
        marker == run_marker
            ? std::vector<std::string>{marker, "summary.json", "final.csv"}
            : std::vector<std::string>{marker, "errors.csv", "errors.tex", "report.html", "figures", "fields"};
    const auto taken =
        std::find_if(own.begin(), own.end(), [&](const std::string& name) { return fs::exists(folder / name); });
    return taken == own.end() ? "" : *taken + " from elsewhere";
  }
  if (resume) {
    require_same_physics(earlier, resolved, folder);
    return "";
  }
  const std::vector<std::string> keys = differing_keys(without_bookkeeping(earlier), without_bookkeeping(resolved));
  return keys.empty() ? "" : fmt::format("the results of a different case (it differs in {})", joined(keys));
}

}  // namespace

bool is_marker(const Path& file) { return read_marker(file).given(); }

void claim_folder(const Path& folder, const std::string& marker, const Node& resolved, const Options& options) {
  require_writable_folder(folder);
  const std::string found = objection(folder, marker, resolved, options.resume);
  if (!found.empty() && !options.force) {
    throw InputError(
        fmt::format("{} holds {}; choose another --out, or overwrite it with --force", folder.string(), found));
  }
  if (!found.empty()) {
    std::set<Path> earlier = earlier_run_results(folder);
    earlier.merge(earlier_study_results(folder));
    for (const Path& file : earlier) {
      fs::remove_all(file);
    }
  }
  remove_partial_files(folder);
  write_text(folder / marker, heading + to_toml(resolved));
}

}  // namespace fluxlab::host
