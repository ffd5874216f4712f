#include "framework/storage/released_folders.hpp"

#include <algorithm>
#include <fstream>
#include <iterator>
#include <sstream>

#include "framework/config/json.hpp"
#include "framework/storage/result_folder.hpp"

namespace fluxlab::host {
namespace {

using Names = Manifest::Names;

void add_matches(Names& names, const Path& folder, const std::string& inner,
                 const std::function<bool(const std::string&)>& is_own) {
  for (const Path& entry : entries_of(folder / inner)) {
    if (is_own(entry.filename())) {
      names.insert(inner / entry.filename());
    }
  }
}

Names run_files(const Path& folder, std::vector<std::string> suffixes) {
  const Node summary = read_json_if_whole(folder / summary_name);
  const Node plan = read_json_if_whole(folder / released_plan);
  Names listed = files_of(summary["snapshots"]);
  listed.insert({run_marker, summary_name});
  for (const Node* list : {&summary["final"], &summary["series"], &plan["names"]}) {
    std::ranges::transform(list->items(), std::inserter(listed, listed.end()), &Node::text);
  }
  std::ranges::transform(plan["field_suffixes"].items(), std::back_inserter(suffixes), &Node::text);
  Names names;
  add_matches(names, folder, "", [&](const std::string& name) {
    const std::string stem = "snapshot_";
    const std::size_t digits_end = std::min(name.find_first_not_of("0123456789", stem.size()), name.size());
    const bool is_snapshot = name.starts_with(stem) && digits_end >= stem.size() + 4 &&
                             std::ranges::count(suffixes, name.substr(digits_end)) > 0;
    return (is_snapshot || listed.contains(name)) && !std::filesystem::is_directory(folder / name);
  });
  add_matches(names, folder, "earlier", [&](const std::string& name) {
    return name.find_first_not_of("0123456789") == std::string::npos &&
           is_marker(folder / "earlier" / name / run_marker);
  });
  if (read_json_if_whole(folder / about_samples)["fingerprint"].given()) {
    names.insert(about_samples);
  }
  return names;
}

Names study_files(const Path& folder) {
  Names names{study_marker, "errors.csv", "errors.tex", "comparison.csv", "scorecard.csv", "study.json"};
  const Node file = read_json_if_whole(folder / "study.json");
  if (const std::vector<Node>& studies = file["studies"].items(); !studies.empty() && studies[0]["samples"].given()) {
    names.insert("samples.csv");
  }
  add_matches(names, folder, "fields", [](const std::string& name) {
    const auto has = [&](const char* part) { return name.find(part) != std::string::npos; };
    return name.starts_with("study") &&
           (name.ends_with("_samples.csv") || (has("_scheme") && (name.ends_with(".npy") || has("_statistics"))));
  });
  return names;
}

}  // namespace

Manifest::Names guess_manifest(const Path& folder, std::vector<std::string> field_suffixes) {
  const bool is_study = is_marker(folder / study_marker);
  Names names = is_study ? study_files(folder) : Names();
  if (is_marker(folder / run_marker)) {
    names.merge(run_files(folder, std::move(field_suffixes)));
  }
  std::ostringstream page;
  page << std::ifstream(folder / "report.html").rdbuf();
  const auto says = [&](const std::string& text) { return page.view().find(text) != std::string::npos; };
  if (is_study || says(R"(<meta name="generator" content="fluxlab)")) {
    names.insert("report.html");
    add_matches(names, folder, "figures", [&](const std::string& name) {
      const std::string both = Path(name).stem().string() + ".pdf and .png";
      return says(" figures/" + (name.ends_with(".png") || name.ends_with(".pdf") ? both : name + "."));
    });
  }
  return names;
}

}  // namespace fluxlab::host
