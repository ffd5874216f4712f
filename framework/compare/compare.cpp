#include "framework/compare/compare.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <ostream>
#include <sstream>

#include "framework/check/check.hpp"
#include "framework/compare/scorecard.hpp"
#include "framework/config/json.hpp"
#include "framework/config/overlay.hpp"
#include "framework/config/toml.hpp"
#include "framework/report/formats.hpp"
#include "framework/setup/input.hpp"
#include "framework/storage/result_folder.hpp"
#include "framework/study/run_studies.hpp"
#include "framework/system/log.hpp"
#include "framework/text/terminal.hpp"

namespace fluxlab::host {
namespace {

std::vector<Path> battery_files(const Path& folder) {
  std::vector<Path> files;
  std::error_code error;
  for (const Path& file : std::filesystem::directory_iterator(folder, error)) {
    if (lower_case(file.extension().string()) == ".toml" && !file.filename().string().starts_with('.')) {
      files.push_back(file);
    }
  }
  if (files.empty()) {
    throw InputError(fmt::format("the battery {} {}", folder.string(),
                                 error ? "cannot be read: " + error.message() : "holds no study file"));
  }
  std::sort(files.begin(), files.end());
  return files;
}

/// A name, or a TOML table with the name and parameters.
SchemeChoice read_flux(const std::string& word) {
  const Location place{"the flux " + word};
  const Node flux = parse_value(word, place);
  if (!flux.is_table()) {
    return {lower_case(trimmed(word)), Node(word).locate(place)};
  }
  if (!flux["name"].is_text()) {
    throw InputError(place.precede(R"(it needs a name, as in { name = "vfv", epsilon = 0.4 })"));
  }
  std::string label = lower_case(flux["name"].text());
  for (const std::string& key : flux.keys()) {
    label += key == "name"
                 ? ""
                 : fmt::format(" {}={}", key, flux[key].is_text() ? flux[key].text() : to_toml_value(flux[key]));
  }
  return {label, flux};
}

std::vector<SchemeChoice> read_fluxes(const std::vector<std::string>& names, const ParsedOptions& options) {
  const Node& settings = options.overlay;
  if (settings["flux"].is_text() || settings["flux"]["name"].given()) {
    throw InputError("--set cannot name the flux here: that would replace those that are to be compared");
  }
  std::vector<SchemeChoice> fluxes;
  for (const std::string& name : names) {
    const SchemeChoice flux = read_flux(name);
    if (std::any_of(fluxes.begin(), fluxes.end(),
                    [&](const SchemeChoice& other) { return other.label == flux.label; })) {
      throw InputError(fmt::format("the flux '{}' is named twice", flux.label));
    }
    fluxes.push_back(flux);
  }
  return fluxes;
}

/// The rows of `fluxlab check --json`, for the flux with the parameters that it has in the battery.
Node audits_of(const StudyScheme& scheme, const Node& plugin_path) {
  const Node& flux = scheme.meshes.front().run.resolved["flux"];
  Options options;
  for (const Node& path : plugin_path.items()) {
    options.plugin_path.emplace_back(path.text());
  }
  for (const std::string& key : flux.keys()) {
    if (key != "name" && flux[key].given()) {
      options.settings.push_back(fmt::format("flux.{}={}", key, to_toml_value(flux[key])));
    }
  }
  show_status("auditing " + scheme.label);
  std::ostringstream json;
  try {
    check_plugin({.name = flux["name"].text(), .kind = "flux", .json = true}, options, json);
  } catch (const Interrupted&) {
    throw;
  } catch (const std::runtime_error& error) {
    log_warning(fmt::format("{} could not be audited: {}", scheme.label, error.what()));
    return Node::list();
  }
  return parse_json(json.str())["audits"];
}

/// Other fluxes get another folder.
std::string folder_name(const std::vector<SchemeChoice>& fluxes) {
  constexpr std::size_t longest = 80;
  std::string name = "compare";
  for (const SchemeChoice& flux : fluxes) {
    name += "-" + flux.label;
  }
  const bool plain = name.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789_-") == std::string::npos;
  return plain && name.size() <= longest ? name : "compare-" + hash_text(name).substr(0, 6);
}

}  // namespace

void compare_fluxes(const std::vector<std::string>& names, const Path& battery, const Options& options,
                    std::ostream& output) {
  const ParsedOptions parsed(options);
  const std::vector<SchemeChoice> fluxes = read_fluxes(names, parsed);
  const std::vector<Path> files =
      battery_files(battery.empty() ? shared_data_folder() / "examples" / "battery" : battery);
  std::vector<Study> studies = read_studies(files, parsed, fluxes);
  std::stable_partition(studies.begin(), studies.end(),
                        [](const Study& study) { return study.presentation.score.measure != "cost"; });
  if (parsed.dry_run) {
    for (const Study& study : studies) {
      output << to_toml(study.resolved);
    }
    return;
  }
  const Path folder = output_folder(folder_name(fluxes), parsed);
  const FolderClaim claim = claim_study_folder(studies, files, folder, parsed, {"scorecard.csv"});
  StudyFile file = compute_studies(studies, folder, parsed, [](const StudyResult& /*result*/) {});
  file.audits = Node::table();
  for (const StudyScheme& scheme : studies.front().schemes) {
    file.audits.entry(scheme.label) = audits_of(scheme, studies.front().resolved["plugin_path"]);
  }
  show_status("");
  output << terminal_text(scorecard_document(file)) << std::flush;
  store_studies(folder, file, scorecard_with_tests(file));
  write_text(folder / "scorecard.csv", csv_table(scorecard_list(file)));
  output << "tables: " << printable((folder / "scorecard.csv").string()) << ", errors.csv, errors.tex\n" << std::flush;
  if (parsed.report) {
    write_scorecard_report(folder, file, false);
    output << "report: " << printable((folder / "report.html").string()) << '\n';
  }
}

}  // namespace fluxlab::host
