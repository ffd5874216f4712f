#include "framework/commands/folder_report.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <ostream>

#include "framework/commands/run_figures.hpp"
#include "framework/compare/scorecard.hpp"
#include "framework/config/json.hpp"
#include "framework/config/toml.hpp"
#include "framework/report/formats.hpp"
#include "framework/report/titles.hpp"
#include "framework/storage/released_folders.hpp"
#include "framework/storage/result_folder.hpp"
#include "framework/study/pictures.hpp"
#include "framework/study/study_report.hpp"
#include "framework/text/lists.hpp"
#include "framework/text/terminal.hpp"

namespace fluxlab::host {
namespace {

using Level = Section::Level;

Table run_table(const Node& summary, const Node& resolved) {
  Table table{"", {{"setting"}, {"value"}}, {{}}};
  const auto add = [&](const std::string& name, const std::string& value) {
    table.groups.front().rows.push_back({TableCell::of(name), TableCell::of(value)});
  };
  if (summary["equations"].given() && summary["equations"]["name"].text() != default_equations) {
    add("equations", summary["equations"]["name"].text());
  }
  add("cells", to_toml_value(summary["cells"]));
  if (const Node& map = resolved["mesh"]["map"]; summary["mapped"].given()) {
    add("mapping", (map.is_table() ? map["name"] : map).text());
  }
  for (const auto& [key, name] : {std::pair{"fluid_cells", "fluid cells"}, {"unknowns", "unknowns of each variable"}}) {
    if (summary[key].given()) {
      add(name, std::to_string(summary[key].integer()));
    }
  }
  add("end time", fmt::format("{:g}", summary["time"].number()));
  if (summary["exact"].given()) {
    add("values", "the exact solution's " + summary["values"].text());
    return table;
  }
  for (const char* key : {"method", "flux", "reconstruction", "integrator"}) {
    if (resolved[key]["name"].given()) {
      add(key, resolved[key]["name"].text());
    }
  }
  if (const Node& ensemble = summary["ensemble"]; ensemble.given()) {
    add("samples", fmt::format("{} of {}", ensemble["finished"].integer(), ensemble["samples"].integer()));
    add("varied", joined(resolved["ensemble"]["vary"].keys()));
  }
  add("steps", std::to_string(summary["steps"].integer()));
  add("time of the steps", fmt::format("{:.3g} s", summary["solver_seconds"].number()));
  add("fall-backs to first order",
      std::to_string(summary["fall_backs"]["states"].integer() + summary["fall_backs"]["fluxes"].integer()));
  if (const Node& marks = summary["fall_backs"]["marks"]; marks.given()) {
    add("marked cells, summed over the stages", std::to_string(marks.integer()));
  }
  return table;
}

Table run_diagnostics_table(const Node& diagnostics) {
  Table table{"Each diagnostic, reduced over time to one number, and at the end.",
              {{"diagnostic"}, {"over time"}, {"value"}, {"at the end"}},
              {{}}};
  const auto number = [](const Node& value) {
    return TableCell{Content::number, value.given() ? std::optional(value.number()) : std::nullopt};
  };
  for (const std::string& label : diagnostics.keys()) {
    const Node& entry = diagnostics[label];
    table.groups.front().rows.push_back({TableCell::of(quantity_title(label)), TableCell::of(entry["over_time"].text()),
                                         number(entry["value"]), number(entry["last"])});
  }
  return table;
}

/// The case on the finest subcells of the files that figures are drawn from.
Node on_subcells(Node resolved, const Node& summary) {
  std::int64_t factor = 1;
  for (const char* ending : {".csv", ".vti", ".vts", ".hdf", "_subcells.vti"}) {
    factor = std::max(factor, summary["subdivide"][ending].integer());
  }
  Node cells = Node::list();
  for (const Node& count : summary["cells"].items()) {
    cells.append(factor * count.integer());
  }
  resolved.entry("mesh").entry("cells") = cells;
  return resolved;
}

void write_run_report(Manifest& manifest, bool all_data, const Path& figure_file) {
  const Path& folder = manifest.folder();
  if (std::filesystem::exists(folder / "report.html") && !manifest.names().contains("report.html")) {
    throw InputError(fmt::format("{} holds a report.html from elsewhere; move it away first", folder.string()));
  }
  const Node summary = read_json_file(folder / "summary.json");
  Mistakes mistakes;
  const Node resolved = read_toml_file(folder / run_marker, mistakes);
  mistakes.throw_if_any();
  const Node figures =
      read_run_figures(figure_file.empty() ? resolved["figure"] : read_toml_file(figure_file, mistakes)["figure"],
                       resolved, summary, mistakes);
  mistakes.throw_if_any();
  if (!figure_file.empty() && figures.items().empty()) {
    throw InputError(fmt::format("{} holds no [[figure]]", figure_file.string()));
  }
  remove_report(manifest);
  const Path bed = std::filesystem::absolute(temporary_name(folder / "bed.npy"));
  const bool has_bed = BedHeight::is_in(resolved) && !summary["ensemble"].given();
  if (has_bed) {
    const bool shows_polynomials = summary["subcell_values"].text() == "points";
    write_bed(bed, shows_polynomials ? on_subcells(resolved, summary) : resolved,
              shows_polynomials || summary["values"].text() == "points");
  }
  const Drawings drawings =
      draw_figures(folder, {.subject = "run",
                            .quantities = summary["diagnostics"].keys(),
                            .all_data = all_data,
                            .details = Node::table({{"gamma", resolved["gas"]["gamma"]},
                                                    {"figures", figures},
                                                    {"bed", has_bed ? Node(bed.string()) : Node()},
                                                    {"lower", resolved["mesh"]["lower"]},
                                                    {"upper", resolved["mesh"]["upper"]}})});
  std::filesystem::remove(bed);
  Section fields{Level::section, figures.items().empty() ? "Fields" : "Figures"};
  if (const std::size_t failed = summary["ensemble"]["failures"].items().size(); failed > 0) {
    fields.passages.emplace_back(
        Warning{fmt::format("{} samples broke down. The statistics leave them out, and so may be biased.", failed)});
  }
  drawings.add_to(fields, "requested");
  drawings.add_to(fields, "solution");
  Section diagnostics{Level::section, "Diagnostics"};
  drawings.add_to(diagnostics, "diagnostics");
  if (!summary["diagnostics"].keys().empty()) {
    diagnostics.passages.emplace_back(run_diagnostics_table(summary["diagnostics"]));
  }
  const Node& initial = resolved["initial"].is_table() ? resolved["initial"]["name"] : resolved["initial"];
  write_page(folder, (summary["ensemble"].given() ? "An ensemble of " : "A run of ") + initial.text(),
             "fluxlab " + summary["versions"]["fluxlab"].text(),
             {{Level::section, "", {run_table(summary, resolved)}},
              fields,
              diagnostics,
              {Level::folded, "The input, with every default", {Listing{to_toml(resolved)}}}},
             drawings);
}

}  // namespace

void report_on_folder(const Path& folder, bool all_data, const Path& figures, std::ostream& output) {
  Manifest manifest(folder, [&] { return guess_manifest(folder); });
  if (std::filesystem::exists(folder / "study.json")) {
    if (!figures.empty()) {
      throw InputError("--figures is for a run; give a study its new figures, and it computes only what is missing");
    }
    const StudyFile file = read_study_file(folder);
    (file.audits.given() ? write_scorecard_report : write_study_report)(folder, file, all_data);
  } else if (std::filesystem::exists(folder / "summary.json")) {
    write_run_report(manifest, all_data, figures);
  } else {
    throw InputError(
        fmt::format("{} holds neither study.json nor summary.json, so it is not the folder of a finished study or run",
                    folder.string()));
  }
  output << "report: " << printable((folder / "report.html").string()) << '\n';
}

}  // namespace fluxlab::host
