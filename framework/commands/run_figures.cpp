#include "framework/commands/run_figures.hpp"

#include <algorithm>
#include <iterator>

#include "framework/analysis/exact_fit.hpp"
#include "framework/config/checker.hpp"
#include "framework/mesh/bounds.hpp"
#include "framework/parallel/ranks.hpp"
#include "framework/report/requests.hpp"
#include "framework/storage/variables.hpp"
#include "framework/study/pictures.hpp"
#include "framework/system/manifest.hpp"

namespace fluxlab::host {
namespace {

/// What a run writes.
struct Written {
  Bounds domain{};
  bool has_marks = false;
  std::vector<std::string> field_files{};  ///< or only their endings
  std::vector<std::string> series{};
  std::vector<std::string> diagnostics{};
  std::optional<std::vector<std::string>> statistics{};  ///< of an ensemble
};

Showable showable_of_run(const Node& resolved, const Node& variables, const Written& written) {
  const auto has_file = [&](std::string_view ending) {
    return std::ranges::any_of(written.field_files, [&](const std::string& file) { return file.ends_with(ending); });
  };
  Showable showable{
      .lower = written.domain.lower,
      .upper = written.domain.upper,
      .end_time = resolved["time"]["end"].number(),
      .advice_on_fields = "The run needs an [[output]] named csv, vtk or hdf5",
      .advice_on_diagnostics = written.statistics
                                   ? "An ensemble keeps no diagnostics against time"
                                   : "The run needs it in diagnostics.quantities, and an [[output]] named diagnostics"};
  if (has_file(".csv") || has_file(".vti") || has_file(".vts") || has_file(".hdf")) {
    showable.fields =
        written.statistics.value_or(drawable_fields(variables, std::ssize(showable.lower), BedHeight::is_in(resolved)));
    if (written.has_marks && !written.statistics) {
      const bool is_taken = std::ranges::count(showable.fields, "mark") > 0;
      showable.fields.emplace_back(is_taken ? "cell_mark" : "mark");
    }
  }
  if (std::ranges::count(written.series, "diagnostics.csv") > 0 && !written.statistics) {
    showable.diagnostics = written.diagnostics;
  }
  return showable;
}

}  // namespace

void add_run_figures(const Node& given, Case& run, const StatisticSet* statistics, Mistakes& mistakes) {
  if (as_list(given).empty()) {
    return;
  }
  Written written{.domain = bounds_of(run.scheme.geometry()), .has_marks = run.scheme.method.marks_cells()};
  for (const Writer& writer : run.outputs.writers) {
    written.field_files.push_back(writer.field_suffix());
    written.series.push_back(writer.series_name());
  }
  std::ranges::transform(run.diagnostics.functionals, std::back_inserter(written.diagnostics), &Functional::label);
  if (statistics != nullptr) {
    written.statistics = names_of(statistics->fields(run.resolved["ensemble"]["samples"].integer() > 1, false));
  }
  run.resolved.entry("figure") =
      read_figures(given, showable_of_run(run.resolved, variables_of(run.scheme.equations()), written), mistakes);
}

void keep_exact_profile(const Case& run, const Path& folder) {
  const ranks::Alone alone;
  const auto is_profile = [](const Node& figure) { return figure["kind"].text() == "profile"; };
  if (run.scheme.dimension() == 1 && std::ranges::any_of(run.resolved["figure"].items(), is_profile) &&
      run.scheme.initial.has_exact_solution() && exact_solution_misfits(run.scheme, run.time.end).empty()) {
    const Manifest manifest(folder, [] { return Manifest::Names(); });
    const Presentation shown{.picture_field = picture_fields(run.scheme.equations(), false).front(),
                             .figures = run.resolved["figure"]};
    const BedHeight bed(run.resolved, run.scheme.setting.mesh, Registry(std::vector<Path>()));
    const PictureStyle style{shown, run.scheme.equations(), BedHeight::is_in(run.resolved) ? &bed : nullptr};
    write_exact_profile(folder / "exact_profile.npy", style, run.scheme, run.time.end);
  }
}

Node read_run_figures(const Node& given, const Node& resolved, const Node& summary, Mistakes& mistakes) {
  const bool is_ensemble = summary["ensemble"].given();
  // The case.toml of an ensemble leaves out what the samples' defaults decide.
  const Node& box = is_ensemble ? summary : resolved["mesh"];
  const Node& domain = summary["bounds"].given() ? summary["bounds"] : box;
  Written written{.domain = {domain["lower"].numbers(), domain["upper"].numbers()},
                  .has_marks = summary["fall_backs"]["marks"].given(),
                  .diagnostics = summary["diagnostics"].keys()};
  std::ranges::transform(summary["final"].items(), std::back_inserter(written.field_files), &Node::text);
  std::ranges::transform(summary["series"].items(), std::back_inserter(written.series), &Node::text);
  if (is_ensemble) {
    written.statistics = summary["ensemble"]["integrals"].keys();
  }
  return read_figures(given, showable_of_run(resolved, summary["equations"], written), mistakes);
}

}  // namespace fluxlab::host
