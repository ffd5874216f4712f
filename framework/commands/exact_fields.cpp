#include "framework/commands/exact_fields.hpp"

#include <fmt/format.h>

#include <cmath>
#include <ostream>

#include "framework/analysis/comparison.hpp"
#include "framework/analysis/exact_fit.hpp"
#include "framework/config/json.hpp"
#include "framework/config/toml.hpp"
#include "framework/mesh/boxes.hpp"
#include "framework/mesh/tiles.hpp"
#include "framework/parallel/threads.hpp"
#include "framework/setup/input.hpp"
#include "framework/solver/sampling.hpp"
#include "framework/statistics/ensemble.hpp"
#include "framework/storage/recorder.hpp"
#include "framework/storage/variables.hpp"
#include "framework/storage/versions.hpp"
#include "framework/system/log.hpp"
#include "framework/text/terminal.hpp"

namespace fluxlab::host {
namespace {

/// In the folder's case.toml, so that a run and an exact solution never pass for each other.
constexpr const char* marker_key = "exact";

Case resolved_or_refused(const Input& input, Mistakes& mistakes) {
  std::optional<Case> resolved = resolve_case(input.root, input.registry, mistakes);
  mistakes.throw_if_any();
  return std::move(resolved.value());  // NOLINT(bugprone-unchecked-optional-access): it is there if nothing threw
}

/// Without diagnostics, which are samples of steps.
Case read_case(const Path& file, const ParsedOptions& options) {
  Mistakes mistakes;
  Input input = read_input(file, options, mistakes);
  if (input.root["study"].given() && !input.root["mesh"]["cells"].given()) {
    throw InputError(fmt::format("{} is a study: choose a mesh with --set mesh.cells=...", file.string()));
  }
  if (Ensemble::take_from(input, mistakes)) {
    throw InputError(fmt::format("{} is an ensemble: choose a sample with --set ensemble.only=...", file.string()));
  }
  for (const char* key : {"study", "diagnostics", "figure", "table", marker_key}) {
    input.root.erase(key);
  }
  const Case whole = resolved_or_refused(input, mistakes);
  if (!whole.scheme.initial.has_exact_solution()) {
    whole.scheme.initial.refuse("it has no exact solution; `fluxlab plugins initial` tells which have one");
  }
  input.root.erase("output");
  for (const Writer& writer : whole.outputs.writers) {
    writer.check_names({});
    if (!writer.needs_diagnostics()) {
      input.root.entry("output").append(writer.choice().values);
    }
  }
  return resolved_or_refused(input, mistakes);
}

/// Primitive variables. In solid cells the solution need not be defined, and the recorder blanks them.
CellArrays exact_values(const Scheme& scheme, const Geometry& geometry, const Box& box, double time, bool points,
                        int threads) {
  constexpr std::int64_t cells_per_task = 4096;
  CellArrays values(scheme.equations(), cell_count(box));
  const std::vector<Box> tasks = pieces_of(box, cells_per_task);
  parallel_for(std::ssize(tasks), threads, [&](std::int64_t index, int /*thread*/) {
    for (const Box& part : fluid_parts(geometry, tasks[index])) {
      for_each_row(part, [&](const Index& first) {
        const Box row{{first[0], first[1], first[2]}, {part.count[0], 1, 1}};
        if (points) {
          sample_midpoints(scheme.initial, geometry, row, time, values.arrays(position_in(box, first)));
        } else {
          sample_averages(scheme.initial, geometry, row, time, values.arrays(position_in(box, first)));
        }
      });
    }
  });
  if (!points) {
    convert_to_primitive(scheme.equations(), values, cell_count(box));
  }
  for_each_cell(box, [&](const Index& cell, std::int64_t position) {
    for (const double value : read_cell(values.arrays(), position)) {
      if (!std::isfinite(value) && !geometry.is_solid(cell)) {
        throw RunError(fmt::format("the exact solution is not finite at time {:g}, in the cell at {}", time,
                                   describe_place(geometry.centroid(cell), scheme.dimension())));
      }
    }
  });
  return values;
}

}  // namespace

void write_exact_fields(const Path& file, const Options& options, bool ask_points, std::ostream& output) {
  const ParsedOptions parsed(options);
  const Case resolved = read_case(file, parsed);
  const bool points = ask_points || resolved.scheme.point_values();
  for (const std::string& misfit : exact_solution_misfits(resolved.scheme, resolved.time.end)) {
    log_warning(misfit);
  }
  Node marker = resolved.resolved;
  marker.entry(marker_key) = points ? "points" : "averages";
  if (parsed.dry_run) {
    output << to_toml(marker);
    return;
  }
  const Path folder = output_folder(file.stem().string() + (ask_points ? "-exact-points" : "-exact"), parsed);
  Recorder recorder(folder, resolved);
  const FolderClaim claim = claim_folder(folder, recorder.planned_files(file), marker, parsed);

  RunState state;
  const int threads = thread_count(parsed.threads, total_cells(resolved.scheme.setting.mesh));
  const FieldSource exact([&](const Geometry& geometry, const Box& box, bool are_subcells) {
    return exact_values(resolved.scheme, geometry, box, state.time, points || are_subcells, threads);
  });
  for (const SnapshotTime& snapshot : resolved.outputs.snapshots) {
    state.time = snapshot.time;
    recorder.write_snapshot(snapshot, state, exact);
  }
  state.time = resolved.time.end;
  const Node final_files = recorder.write_final(state, exact);
  Node summary = Node::table({{"format_version", summary_format},
                              {"exact", true},
                              {"equations", variables_of(resolved.scheme.equations())},
                              {"values", marker[marker_key]},
                              {"steps", 0},
                              {"time", state.time},
                              {"cells", resolved.resolved["mesh"]["cells"]},
                              {"diagnostics", Node::table()},
                              {"versions", versions_of(resolved.all_instances())}})
                     .update(describe_cells(resolved.scheme))
                     .update(recorder.listed_files(state, final_files));
  summary.erase("unknowns");
  if (summary["subdivide"].given()) {
    summary.entry("subcell_values") = "points";
  }
  write_text(folder / summary_name, to_json(summary));
  output << fmt::format("the exact solution of {} on {} cells, as {}, to time {:g}\nresults: {}\n",
                        resolved.scheme.initial.plugin().description.name, to_toml_value(summary["cells"]),
                        points ? "values at the midpoints" : "cell averages", state.time, printable(folder.string()));
}

}  // namespace fluxlab::host
