#include "framework/compare/compare.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <ostream>
#include <sstream>

#include "framework/check/candidate.hpp"
#include "framework/check/check.hpp"
#include "framework/compare/battery.hpp"
#include "framework/compare/entries.hpp"
#include "framework/compare/scorecard.hpp"
#include "framework/config/json.hpp"
#include "framework/config/overlay.hpp"
#include "framework/config/toml.hpp"
#include "framework/report/formats.hpp"
#include "framework/setup/input.hpp"
#include "framework/setup/resolver.hpp"
#include "framework/storage/result_folder.hpp"
#include "framework/study/dispersion.hpp"
#include "framework/study/run_studies.hpp"
#include "framework/system/log.hpp"
#include "framework/text/terminal.hpp"

namespace fluxlab::host {
namespace {

/// Those of a battery's file, in any dimension that they can have. Null after mistakes.
EquationsPointer equations_in(const Input& input, Mistakes& mistakes) {
  for (int dimension = 2; dimension <= 3; ++dimension) {
    if (Mistakes unused;
        EquationsPointer equations = resolve_equations(input.root, dimension, input.registry, unused)) {
      return equations;
    }
  }
  return resolve_equations(input.root, 1, input.registry, mistakes);
}

/// Unless a battery or --set names the equations, they are those of a plugin that does not serve Euler's.
Options with_equations(Options options, const std::vector<SchemeChoice>& choices, const Registry& registry) {
  for (const SchemeChoice& choice : choices) {
    const std::string own = own_equations(
        parse_kind(choice.key), (choice.plugin.is_table() ? choice.plugin["name"] : choice.plugin).text(), registry);
    const Node given = parse_settings(options.settings)["equations"];
    if (own != default_equations && !given.is_text() && !given["name"].given()) {
      options.settings.insert(options.settings.begin(), "equations.name=" + own);
    }
  }
  return options;
}

/// With every default, unless it runs no test.
Node plugin_in_battery(const SchemeChoice& choice, const std::vector<Study>& studies) {
  for (const Study& study : studies) {
    if (const auto own = std::ranges::find(study.schemes, choice.label, &StudyScheme::label);
        own != study.schemes.end()) {
      return own->meshes.front().run.resolved[choice.key];
    }
  }
  return choice.plugin.is_table() ? choice.plugin : Node::table({{"name", choice.plugin}});
}

/// The rows of `fluxlab check --json`, for the plugin with the parameters that it has in the battery.
Node audits_of(const SchemeChoice& choice, const std::vector<Study>& studies) {
  const std::string& kind = choice.key;
  const Node plugin = plugin_in_battery(choice, studies);
  Options options;
  for (const Node& path : studies.front().resolved["plugin_path"].items()) {
    options.plugin_path.emplace_back(path.text());
  }
  for (const std::string& key : plugin.keys()) {
    if (key != "name" && plugin[key].given()) {
      options.settings.push_back(fmt::format("{}.{}={}", kind, key, to_toml_value(plugin[key])));
    }
  }
  if (const Node& equations = studies.front().schemes.front().meshes.front().run.resolved["equations"];
      equations.given()) {
    options.settings.push_back("equations=" + to_toml_value(equations));
  }
  show_status("auditing " + choice.label);
  std::ostringstream json;
  try {
    check_plugin({.name = plugin["name"].text(), .kind = kind, .json = true}, options, json);
  } catch (const Interrupted&) {
    throw;
  } catch (const std::runtime_error& error) {
    log_warning(fmt::format("{} could not be audited: {}", choice.label, error.what()));
    return Node::list();
  }
  return parse_json(json.str())["audits"];
}

/// The tests that some contestant can run, those of the cost last.
std::vector<Study> read_battery(const std::vector<Path>& files, const ParsedOptions& options,
                                const std::vector<SchemeChoice>& choices, std::vector<NotApplicable>& excused) {
  std::vector<Study> studies = read_studies(files, [&](const Path& file, std::vector<Study>& read, Mistakes& mistakes) {
    if (std::optional<Study> test = read_test(file, options, choices, excused, mistakes)) {
      read.push_back(std::move(*test));
    }
  });
  if (studies.empty()) {
    std::string message = "there is nothing to compare";
    for (const NotApplicable& excuse : excused) {
      message += "\n" + excuse.text();
    }
    throw InputError(message);
  }
  std::stable_partition(studies.begin(), studies.end(),
                        [](const Study& study) { return study.presentation.score.measure != "cost"; });
  return studies;
}

/// Other plugins or equations get another folder.
std::string folder_name(const std::vector<SchemeChoice>& choices, const Equations& equations) {
  constexpr std::size_t longest = 80;
  std::string name = equations.are_default() ? "compare" : "compare-" + lower_case(equations.name());
  for (const SchemeChoice& choice : choices) {
    name += "-" + choice.label;
  }
  const bool plain = name.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789_-") == std::string::npos;
  return plain && name.size() <= longest ? name : "compare-" + hash_text(name).substr(0, 6);
}

}  // namespace

void compare_schemes(const CompareRequest& request, const Options& options, std::ostream& output) {
  // A battery's files may name the plugins' path and the equations themselves.
  const auto first_input = [&](const ParsedOptions& with) {
    Mistakes reported_below;
    return read_input(battery_files(request.battery).front(), with, reported_below);
  };
  const Input given = first_input(ParsedOptions(options));
  const Registry& registry = given.registry;
  std::vector<SchemeChoice> choices = read_contestants(request.names, request.kind, registry, given.settings);
  const ParsedOptions parsed(request.battery.empty() ? with_equations(options, choices, registry) : options);
  Mistakes in_equations;
  const EquationsPointer named = equations_in(first_input(parsed), in_equations);
  in_equations.throw_if_any();
  for (SchemeChoice& choice : choices) {
    if (choice.key == "reconstruction" && named->are_default()) {
      choice.other_parts.entry("flux") = "hllc";
    }
  }
  const bool for_fluxes = choices.front().key == "flux";
  const std::vector<Path> files =
      battery_files(request.battery.empty() ? battery_for(*named, for_fluxes) : request.battery);
  std::vector<NotApplicable> excused;
  std::vector<Study> studies = read_battery(files, parsed, choices, excused);
  const Equations& equations = studies.front().schemes.front().meshes.front().run.scheme.equations();
  if (!for_fluxes && equations.are_default()) {
    Mistakes mistakes;
    const auto by_schemes = [](const Study& study) { return study.schemes.size(); };
    add_wave_cases(*std::ranges::max_element(studies, {}, by_schemes), registry, mistakes);
    mistakes.throw_if_any();
  }
  if (parsed.dry_run) {
    for (const Study& study : studies) {
      output << to_toml(study.resolved);
    }
    for (const NotApplicable& excuse : excused) {
      log_info(excuse.text());
    }
    return;
  }
  const Path folder = output_folder(folder_name(choices, equations), parsed);
  const FolderClaim claim = claim_study_folder(studies, files, folder, parsed, {"scorecard.csv"});
  StudyFile file = compute_studies(studies, folder, parsed, [](const StudyResult& /*result*/) {});
  file.audits = Node::table();
  file.not_applicable = excused;
  for (const SchemeChoice& choice : choices) {
    file.contestants.push_back(choice.label);
    file.audits.entry(choice.label) = audits_of(choice, studies);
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
