#include "framework/storage/earlier_results.hpp"

#include <algorithm>
#include <fluxlab/errors.hpp>
#include <fstream>
#include <iterator>
#include <set>
#include <sstream>
#include <system_error>

#include "framework/config/json.hpp"
#include "framework/storage/checkpoints.hpp"

namespace fluxlab::host {
namespace {

namespace fs = std::filesystem;

constexpr const char* summary_name = "summary.json";
constexpr const char* plan_name = ".unfinished.json";
constexpr const char* earlier_name = "earlier";

void remove_entries(const Path& folder, const std::function<bool(const std::string&)>& is_own) {
  std::error_code absent;
  for (const Path& entry : std::set<Path>(fs::directory_iterator(folder, absent), {})) {
    if (is_own(entry.filename())) {
      fs::remove_all(entry);
    }
  }
}

void remove_if_empty(const Path& folder) {
  if (std::error_code not_empty; fs::is_directory(fs::symlink_status(folder))) {
    fs::remove(folder, not_empty);
  }
}

/// The folder goes too if that empties it.
void remove_with_folder(const Path& folder, const std::function<bool(const std::string&)>& is_own) {
  remove_entries(folder, [&](const std::string& name) { return is_own(name) || is_temporary_name(name); });
  remove_if_empty(folder);
}

std::string report_text(const Path& folder) {
  std::ostringstream page;
  page << std::ifstream(folder / "report.html").rdbuf();
  return page.str();
}

Node read_if_there(const Path& file) {
  try {
    return read_json_file(file);
  } catch (const RunError&) {
    return {};
  }
}

std::set<std::string> texts_in(const std::vector<const Node*>& lists) {
  std::set<std::string> texts;
  for (const Node* list : lists) {
    for (const Node& item : list->items()) {
      texts.insert(item.text());
    }
  }
  return texts;
}

std::set<std::string> files_of(const Node& snapshots) {
  std::vector<const Node*> lists;
  for (const Node& snapshot : snapshots.items()) {
    lists.push_back(&snapshot["files"]);
  }
  return texts_in(lists);
}

bool is_snapshot(const std::string& name, const std::set<std::string>& field_suffixes) {
  const std::string stem = "snapshot_";
  const std::size_t digits_end = name.find_first_not_of("0123456789", stem.size());
  return name.starts_with(stem) && digits_end != std::string::npos && digits_end >= stem.size() + 4 &&
         field_suffixes.contains(name.substr(digits_end));
}

/// The files that the folder's run wrote, by its summary or its plan, and any snapshots with the further suffixes.
std::set<std::string> run_files(const Path& folder, const std::vector<std::string>& further_suffixes) {
  const Node summary = read_if_there(folder / summary_name);
  const Node plan = read_if_there(folder / plan_name);
  std::set<std::string> listed = texts_in({&summary["final"], &summary["series"], &plan["names"]});
  listed.merge(files_of(summary["snapshots"]));
  if (summary.given()) {
    listed.insert(summary_name);
  }
  std::set<std::string> suffixes = texts_in({&plan["field_suffixes"]});
  suffixes.insert(further_suffixes.begin(), further_suffixes.end());
  std::set<std::string> found;
  for (const Path& entry : fs::directory_iterator(folder)) {
    if ((listed.contains(entry.filename()) || is_snapshot(entry.filename(), suffixes)) && !fs::is_directory(entry)) {
      found.insert(entry.filename());
    }
  }
  return found;
}

}  // namespace

bool has_finished_run(const Path& folder, double end_time) {
  const Node summary = read_if_there(folder / summary_name);
  return summary["time"].given() && summary["time"].number() == end_time;
}

void write_plan(const Path& folder, const PlannedFiles& planned) {
  Node names = Node::list();
  for (const std::string& name : planned.names) {
    if (!name.starts_with("snapshot_")) {
      names.append(name);
    }
  }
  write_text(folder / plan_name,
             to_json(Node::table({{"names", names}, {"field_suffixes", Node::list(planned.field_suffixes)}})));
}

void write_summary(const Path& folder, const Node& summary) {
  write_text(folder / summary_name, to_json(summary));
  fs::remove(folder / plan_name);
}

Path keep_earlier_results(const Path& folder, const PlannedFiles& planned, const Node& continued_snapshots) {
  std::set<std::string> names = run_files(folder, planned.field_suffixes);
  std::copy_if(planned.names.begin(), planned.names.end(), std::inserter(names, names.end()),
               [&](const std::string& name) { return fs::is_regular_file(folder / name); });
  const std::set<std::string> continued = files_of(continued_snapshots);
  std::erase_if(names, [&](const std::string& name) { return continued.contains(name); });
  if (names.empty()) {
    return {};
  }
  Path target;
  for (int number = 1; target.empty() || fs::exists(target); ++number) {
    target = folder / earlier_name / std::to_string(number);
  }
  fs::create_directories(target);
  fs::copy_file(folder / run_marker, target / run_marker);
  // The summary goes last: after a kill it still tells which files are left.
  const bool has_summary = names.erase(summary_name) > 0;
  for (const std::string& name : names) {
    fs::rename(folder / name, target / name);
  }
  if (has_summary) {
    fs::rename(folder / summary_name, target / summary_name);
  } else if (fs::exists(folder / plan_name)) {
    fs::rename(folder / plan_name, target / plan_name);
  }
  return target;
}

void remove_run_results(const Path& folder, const std::vector<std::string>& field_suffixes) {
  for (const std::string& name : run_files(folder, field_suffixes)) {
    fs::remove(folder / name);
  }
  remove_run_report(folder);
  remove_with_folder(folder / "checkpoints", is_checkpoint_name);
  if (read_if_there(folder / samples_name / "about.json")["fingerprint"].given()) {  // else that folder is the user's
    remove_samples(folder);
  }
  std::error_code absent;
  for (const Path& earlier : std::set<Path>(fs::directory_iterator(folder / earlier_name, absent), {})) {
    const bool numbered = earlier.filename().string().find_first_not_of("0123456789") == std::string::npos;
    if (numbered && !fs::is_symlink(earlier) && is_marker(earlier / run_marker)) {
      remove_run_results(earlier, {});
      remove_if_empty(earlier);
      remove_if_empty(folder / earlier_name);
    }
  }
  fs::remove(folder / plan_name);
  fs::remove(folder / run_marker);
}

bool is_sample_file(const std::string& name) {
  const std::size_t digits = std::min(name.find_first_not_of("0123456789"), name.size());
  return name == "about.json" || (digits > 0 && (name.substr(digits) == ".bin" || name.substr(digits) == ".jsonl"));
}

void remove_samples(const Path& folder) { remove_with_folder(folder / samples_name, is_sample_file); }

void remove_study_results(const Path& folder) {
  remove_report(folder);
  remove_unfinished_meshes(folder);
  remove_with_folder(folder / "fields", [](const std::string& name) {
    return name.starts_with("study") && (name.ends_with("_samples.csv") ||
                                         (name.find("_scheme") != std::string::npos &&
                                          (name.ends_with(".npy") || name.find("_statistics") != std::string::npos)));
  });
  const Node file = read_if_there(folder / "study.json");
  if (const std::vector<Node>& studies = file["studies"].items(); !studies.empty() && studies[0]["samples"].given()) {
    fs::remove(folder / "samples.csv");  // else that name is the user's
  }
  for (const char* name : {"errors.csv", "errors.tex", "comparison.csv", "scorecard.csv", "study.json"}) {
    fs::remove(folder / name);
  }
}

void remove_report(const Path& folder) {
  const std::string page = report_text(folder);
  remove_with_folder(folder / "figures", [&](const std::string& name) {
    const auto mentions = [&](const std::string& text) { return page.find(" figures/" + text) != std::string::npos; };
    return mentions(name + " ") || mentions(name + ",") || mentions(name + ". ") || mentions(name + ".<") ||
           mentions(name + ".\n") || mentions(name + "<") ||
           (name.ends_with(".png") && mentions(Path(name).stem().string() + ".pdf and .png"));
  });
  fs::remove(folder / "report.html");
}

void remove_run_report(const Path& folder) {
  if (report_text(folder).find(R"(<meta name="generator" content="fluxlab)") != std::string::npos) {
    remove_report(folder);
  }
}

void remove_unfinished_meshes(const Path& folder) {
  remove_with_folder(folder / "unfinished", [](const std::string& name) { return is_hash(Path(name).stem()); });
}

}  // namespace fluxlab::host
