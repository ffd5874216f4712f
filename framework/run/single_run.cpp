#include "framework/run/single_run.hpp"

#include <fmt/format.h>

#include <cmath>
#include <ostream>

#include "framework/analysis/exact_fit.hpp"
#include "framework/config/json.hpp"
#include "framework/config/toml.hpp"
#include "framework/mesh/boxes.hpp"
#include "framework/run/rank_agreement.hpp"
#include "framework/run/simulation.hpp"
#include "framework/setup/time_order.hpp"
#include "framework/storage/continuation.hpp"
#include "framework/storage/recorder.hpp"
#include "framework/storage/variables.hpp"
#include "framework/storage/versions.hpp"
#include "framework/system/log.hpp"
#include "framework/text/amounts.hpp"
#include "framework/text/terminal.hpp"

namespace fluxlab::host {
namespace {

Node summary_of(const Case& resolved, const Simulation& simulation, const Node& files, double wall_seconds) {
  const RunState& state = simulation.state();
  Node summary = Node::table(
      {{"format_version", summary_format},
       {"steps", state.step},
       {"time", state.time},
       {"cells", resolved.resolved["mesh"]["cells"]},
       {"equations", variables_of(resolved.scheme.equations())},
       {"values", resolved.scheme.point_values() ? "points" : "averages"},
       {"wall_seconds", wall_seconds},
       {"solver_seconds", state.solver_seconds},
       {"cell_updates_per_second", simulation.cell_updates_per_second()},
       {"ranks", ranks::count()},
       {"threads", simulation.threads()},
       {"steps_limited_by", state.limited_by.table()},
       {"flux_limited_steps", state.limited_by[Limit::flux] + state.limited_by[Limit::method]},
       {"repeated_steps", state.repeated_steps},
       {"fall_backs", Node::table({{"states", state.fall_backs.states}, {"fluxes", state.fall_backs.fluxes}})},
       {"diagnostics", summarise_diagnostics(resolved.diagnostics, state)},
       {"changes", state.changes},
       {"versions", versions_of(resolved.all_instances())}});
  if (resolved.scheme.method.marks_cells()) {
    summary.entry("fall_backs").entry("marks") = state.fall_backs.marks;
  }
  if (files["subdivide"].given()) {
    summary.entry("subcell_values") = resolved.scheme.has_own_numbers() ? "points" : "constant";
  }
  return summary.update(describe_cells(resolved.scheme)).update(files);
}

void print_outcome(const Case& resolved, const Simulation& simulation, const Path& folder, std::ostream& output) {
  const RunState& state = simulation.state();
  output << fmt::format("{} with {} on {} cells: {} steps to time {:g} in {}, {:.3g} million cell updates a second\n",
                        resolved.scheme.initial.plugin().description.name, scheme_name(resolved.scheme),
                        to_toml_value(resolved.resolved["mesh"]["cells"]), state.step, state.time,
                        describe_duration(state.solver_seconds), 1e-6 * simulation.cell_updates_per_second());
  if (state.fall_backs.states + state.fall_backs.fluxes > 0) {
    output << fmt::format(
        "to stay positive, it fell back to first order for the states of {} faces and the fluxes of {}\n",
        state.fall_backs.states, state.fall_backs.fluxes);
  }
  if (state.fall_backs.marks > 0) {
    output << fmt::format("the method marked {} cells, summed over the stages\n", state.fall_backs.marks);
  }
  if (const std::string shortfall = state.limited_by.shortfall(); !shortfall.empty()) {
    output << shortfall << '\n';
  }
  if (state.repeated_steps > 0) {
    output << fmt::format("{} times a step was too long for the waves that it made, and was taken again, shorter\n",
                          state.repeated_steps);
  }
  output << "results: " << printable(folder.string()) << '\n';
}

void run_to_end(Simulation& simulation, Recorder& recorder, const std::string& name) {
  Progress progress(1.0);
  progress.begin(name, 1.0);
  try {
    simulation.run([&](const SnapshotTime& snapshot,
                       RunState& state) { recorder.write_snapshot(snapshot, state, simulation.field()); },
                   &progress);
  } catch (const RunError& failure) {
    try {
      recorder.write_series(simulation.state());  // the diagnostics so far often show what went wrong
    } catch (const RunError& second) {
      log_warning(second.what());
    }
    if (dynamic_cast<const Interrupted*>(&failure) != nullptr) {
      throw Interrupted(std::string(failure.what()) + "; go on with --resume");
    }
    throw;
  }
}

}  // namespace

void warn_of_misleading_errors(const Case& resolved) {
  if (const std::optional<std::string> hidden = hidden_order(resolved)) {
    log_warning(*hidden);
  }
  const std::vector<Functional>& functionals = resolved.diagnostics.functionals;
  if (std::any_of(functionals.begin(), functionals.end(), [](const Functional& one) { return one.compares(); })) {
    ranks::on_first([&] {
      for (const std::string& misfit : exact_solution_misfits(resolved.scheme, resolved.time.end)) {
        log_warning(misfit);
      }
    });
  }
}

std::string scheme_name(const Scheme& scheme) {
  const std::string& flux = scheme.flux.plugin().description.name;
  const std::string& method = scheme.method.plugin().description.name;
  if (scheme.method.traits().midpoint_rule != 0) {
    return flux;
  }
  return scheme.method.defaults().flux[0] == '\0' ? method : method + " and " + flux;
}

RunSummary run_single(const Path& file, const Case& resolved, const ParsedOptions& parsed, const Stopwatch& stopwatch,
                      std::ostream& output) {
  const Path folder = output_folder(file.stem(), parsed);
  require_same_on_all_ranks(resolved);
  require_same_on_all_ranks(parsed, folder);
  warn_of_misleading_errors(resolved);
  if (parsed.dry_run) {
    const double steps = Stepper::estimate_steps(resolved);
    output << fmt::format("# about {:.12g} steps, if the waves keep their first speeds\n# about {} of memory{}\n{}",
                          steps, describe_bytes(resolved.bytes_per_rank()), ranks::count() > 1 ? " on each rank" : "",
                          to_toml(resolved.resolved));
    return {folder};
  }

  Simulation simulation(resolved, parsed.threads, folder / "checkpoints");
  // The folder is claimed last, so that --force removes nothing for a case that cannot start.
  const bool resumed = parsed.resume && simulation.resume();
  if (!resumed) {
    simulation.start();
  }
  Recorder recorder(folder, resolved);
  ranks::collectively([&] { recorder.add_subcells_for_figures(); });
  PlannedFiles planned = recorder.planned_files(file);
  if (!resumed) {
    planned.names.emplace_back("checkpoints");
  }
  planned.continued_snapshots = simulation.state().snapshots;
  FolderClaim claim;
  ranks::on_first([&] { claim = claim_folder(folder, planned, resolved.resolved, parsed); });
  const double earlier_seconds = simulation.state().solver_seconds;
  if (resumed) {
    log_info(fmt::format("resuming from the checkpoint at step {}, time {:.6g}", simulation.state().step,
                         simulation.state().time));
  } else if (parsed.resume) {
    log_warning(fmt::format("{} holds no whole checkpoint: starting from the beginning{}", folder.string(),
                            parsed.out.empty() && folder.filename() != file.stem()
                                ? ". That folder's name follows from --set; to go on from another, give it as --out"
                                : ""));
  }

  run_to_end(simulation, recorder, file.stem());
  if (resolved.checkpoint.at_end || simulation.has_checkpoints()) {
    simulation.write_checkpoint(resolved.checkpoint.keep);
  }
  const Node final_files = recorder.write_final(simulation.state(), simulation.field());
  const Node of_subcells = recorder.write_final_subcells(simulation.state(), simulation.field());
  std::array memory{peak_memory_bytes()};
  ranks::take_greatest(memory);
  ranks::on_first([&] {
    Node summary = summary_of(resolved, simulation, recorder.listed_files(simulation.state(), final_files),
                              earlier_seconds + stopwatch.seconds());
    summary.update(of_subcells).entry("peak_memory_bytes") = memory[0];
    write_text(folder / summary_name, to_json(summary));
  });
  print_outcome(resolved, simulation, folder, output);
  return {folder, simulation.state().step, simulation.state().time, simulation.cell_updates_per_second()};
}

}  // namespace fluxlab::host
