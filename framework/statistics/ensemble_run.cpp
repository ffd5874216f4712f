#include "framework/statistics/ensemble_run.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <fluxlab/io/text_output.hpp>
#include <ostream>

#include "framework/analysis/volumes.hpp"
#include "framework/config/json.hpp"
#include "framework/config/toml.hpp"
#include "framework/mesh/boxes.hpp"
#include "framework/mesh/tiles.hpp"
#include "framework/parallel/exact_sum.hpp"
#include "framework/run/rank_agreement.hpp"
#include "framework/run/simulation.hpp"
#include "framework/run/single_run.hpp"
#include "framework/statistics/ensemble_folder.hpp"
#include "framework/statistics/evaluation.hpp"
#include "framework/statistics/samples.hpp"
#include "framework/storage/variables.hpp"
#include "framework/storage/versions.hpp"
#include "framework/system/log.hpp"
#include "framework/text/amounts.hpp"
#include "framework/text/terminal.hpp"

namespace fluxlab::host {
namespace {

/// The numbers of a sample's note, in the order that the format of samples/ fixes. Its diagnostics follow, and last the
/// count of marked cells if its method marks any.
enum NoteNumber : std::uint8_t {
  steps_at,
  seconds_at,
  state_fall_backs_at,
  flux_fall_backs_at,
  end_time_at,
  diagnostics_at
};

/// Of many samples together.
struct SampleCost {
  std::int64_t steps = 0;
  double seconds = 0.0;
  FallBacks fall_backs{};
  StepCounts limited_by{};
};

SampleCost total_cost(const MemberStore& store, const std::vector<std::int64_t>& samples, std::size_t diagnostics) {
  SampleCost cost;
  for (const std::int64_t sample : samples) {
    const SampleNote& note = store.note(sample);
    cost.steps += static_cast<std::int64_t>(note.numbers.at(steps_at));
    cost.seconds += note.numbers.at(seconds_at);
    cost.fall_backs.states += static_cast<std::int64_t>(note.numbers.at(state_fall_backs_at));
    cost.fall_backs.fluxes += static_cast<std::int64_t>(note.numbers.at(flux_fall_backs_at));
    if (note.numbers.size() > diagnostics_at + diagnostics) {
      cost.fall_backs.marks += static_cast<std::int64_t>(note.numbers.back());
    }
    cost.limited_by += note.limited_by.empty() ? StepCounts() : note.limited_by.front();
  }
  cost.limited_by = StepCounts(cost.limited_by.table(), cost.steps);
  return cost;
}

SampleNote compute_sample(const Case& sample, MemberStore::Entry& entry, int threads) {
  Simulation simulation(sample, threads);
  std::size_t field = 0;
  const auto store = [&] { entry.put(field++, [&](const Box& box) { return simulation.field().fetch(box); }); };
  simulation.start();
  simulation.run([&](const SnapshotTime& /*snapshot*/, RunState& /*state*/) { store(); }, nullptr);
  store();
  const RunState& state = simulation.state();
  SampleNote note{
      .numbers = {static_cast<double>(state.step), state.solver_seconds, static_cast<double>(state.fall_backs.states),
                  static_cast<double>(state.fall_backs.fluxes), state.time},
      .limited_by = {state.limited_by}};
  const Node diagnostics = sample.diagnostics.summarise(simulation.state().diagnostics, false);
  for (const Node& diagnostic : diagnostics.items()) {
    note.numbers.push_back(diagnostic["value"].number());
  }
  if (sample.scheme.method.marks_cells()) {
    note.numbers.push_back(static_cast<double>(state.fall_backs.marks));
  }
  return note;
}

void require_finite(const NamedValues& fields, const Geometry& geometry) {
  for (std::size_t field = 0; field < fields.names.size(); ++field) {
    for_each_cell(whole_box(geometry.mesh()), [&](const Index& cell, std::int64_t position) {
      if (const double value = fields.values[field][position]; !std::isfinite(value) && !geometry.is_solid(cell)) {
        throw RunError(fmt::format("the statistic {} is {} in the cell at x = {:g}", fields.names[field], value,
                                   geometry.centroid(cell)[0]));
      }
    });
  }
}

Node integrals_of(const NamedValues& fields, const Geometry& geometry) {
  Node integrals = Node::table();
  for (std::size_t field = 0; field < fields.names.size(); ++field) {
    std::vector<double> terms = fields.values[field];
    for_each_cell(whole_box(geometry.mesh()), [&](const Index& cell, std::int64_t position) {
      terms[position] = geometry.is_solid(cell) ? 0.0 : terms[position] * stretch_of(geometry, cell);
    });
    ExactSum sum;
    sum.add(terms);
    integrals.entry(fields.names[field]) = sum.value() * cell_volume(geometry.mesh());
  }
  return integrals;
}

std::string curve_rows(double time, const std::vector<Curve>& curves) {
  std::string rows;
  for (const Curve& curve : curves) {
    for (std::size_t point = 0; point < curve.points.size(); ++point) {
      rows += fmt::format("{},{},{},{},{}\n", time, curve.name, csv_text(curve.abscissa), curve.points[point],
                          curve.values[point]);
    }
  }
  return rows;
}

class EnsembleRun {
 public:
  EnsembleRun(const EnsembleCase& resolved, const Path& folder)
      : case_(&resolved),
        folder_(folder),
        versions_(versions_of(resolved.all_instances())),
        recorder_(folder, resolved.shown, versions_, "statistics"),
        store_(folder / samples_name, resolved.stored_meshes(), resolved.shown.scheme.equations().count()) {}

  [[nodiscard]] PlannedFiles planned_files(const Path& input) const {
    PlannedFiles planned = recorder_.planned_files(input);
    planned.instances = case_->all_instances();
    planned.names.insert(planned.names.end(), {"samples.csv", "curves.csv", samples_name});
    return planned;
  }

  void compute(const std::string& name, int threads) {
    store_.open();
    Progress progress(1.0);
    progress.begin(fmt::format("{}, {} samples", name, case_->ensemble.samples()), 1.0);
    const Ensemble& ensemble = case_->ensemble;
    const auto prepare = [&](std::int64_t index) -> SampleWork::Compute {
      return [this, index, sample = case_->sample(ensemble.values_of(index))](int own_threads) {
        MemberStore::Entry entry(store_, index);
        entry.finish(compute_sample(sample, entry, own_threads));
      };
    };
    const SampleWork work{.is_done = [&](std::int64_t index) { return store_.holds(index); },
                          .prepare = prepare,
                          .keep_failure =
                              [&](std::int64_t index, const std::string& reason) {
                                MemberStore::Entry(store_, index).finish({.failure = reason});
                              },
                          .share = [&] { store_.share(); },
                          .failure = [&](std::int64_t index) { return store_.note(index).failure; },
                          .bytes = case_->survey.bytes_per_sample};
    double missing = 0.0;
    for (std::int64_t index = 0; index < ensemble.samples(); ++index) {
      missing += store_.holds(index) ? 0.0 : 1.0;
    }
    ranks::on_first([&] {
      require_disk_space(store_.folder(), missing * store_.bytes_per_sample(), "the members of the statistics");
    });
    try {
      counts_ = run_samples(ensemble, work, threads, progress);
    } catch (const Interrupted& interruption) {
      throw Interrupted(std::string(interruption.what()) + "; the same command goes on from there");
    }
    warn_if_all_the_same(ensemble, store_, counts_.finished);
    cost_ = total_cost(store_, counts_.finished, case_->shown.diagnostics.functionals.size());
    if (const std::string shortfall = cost_.limited_by.shortfall(); !shortfall.empty()) {
      log_info(shortfall);
    }
  }

  /// Returns the summary, but for the time and memory that the command took.
  Node write_results() {
    const std::vector<std::string> columns = case_->shown.diagnostics.column_names();
    ranks::on_first([&] {
      write_sample_list(
          folder_ / "samples.csv", case_->ensemble, counts_.failed, {columns.begin() + 2, columns.end()},
          [&](std::int64_t sample) { return std::span(store_.note(sample).numbers).subspan(diagnostics_at); });
    });
    if (counts_.finished.empty()) {
      throw RunError(failures());
    }
    const Case& shown = case_->shown;
    RunState state;
    for (const SnapshotTime& snapshot : shown.outputs.snapshots) {
      state.time = snapshot.time;
      const NamedValues fields = statistics_at(state.snapshots.items().size(), state.time);
      recorder_.write_snapshot(snapshot, state, FieldSource(fields));
    }
    for (const std::int64_t sample : counts_.finished) {
      state.time = std::max(state.time, store_.note(sample).numbers[end_time_at]);
    }
    const NamedValues fields = statistics_at(shown.outputs.snapshots.size(), state.time);
    Node files = recorder_.listed_files(state, recorder_.write_final(state, FieldSource(fields)));
    files.entry("series").append("samples.csv");
    if (!curves_.empty()) {
      ranks::on_first([&] { write_text(folder_ / "curves.csv", "time,quantity,against,at,value\n" + curve_rows_); });
      files.entry("series").append("curves.csv");
    }
    return summary(state.time, fields).update(describe_cells(shown.scheme)).update(files);
  }

  [[nodiscard]] const SampleCounts& counts() const { return counts_; }
  [[nodiscard]] std::string failures() const { return describe_failures(case_->ensemble, counts_); }

 private:
  NamedValues statistics_at(std::size_t field, double time) {
    const Scheme& scheme = case_->shown.scheme;
    const StatisticSet& set = case_->statistics;
    const auto [samples, batch] = case_->ensemble.in_batches(counts_.finished);
    const MemberSet members(store_, samples, field, batch);
    NamedValues fields =
        fields_on(scheme.setting.mesh, members, set, set.fields(members.batch() > 0, false), counts_.threads);
    require_finite(fields, scheme.geometry());
    curves_ = curves_of(scheme, members, set, counts_.threads);
    curve_rows_ += curve_rows(time, curves_);
    return fields;
  }

  [[nodiscard]] Node summary(double time, const NamedValues& fields) const {
    const Case& shown = case_->shown;
    const Geometry& geometry = shown.scheme.geometry();
    Node failures = Node::list();
    for (const std::int64_t sample : counts_.failed) {
      failures.append(Node::table({{"index", sample}, {"reason", store_.note(sample).failure}}));
    }
    const Node ensemble = Node::table({{"samples", case_->ensemble.samples()},
                                       {"finished", std::ssize(counts_.finished)},
                                       {"reused", counts_.reused},
                                       {"failures", failures},
                                       {"keys", Node::list(case_->ensemble.keys())},
                                       {"integrals", integrals_of(fields, geometry)},
                                       {"curves", to_node(curves_)}});
    Node fall_backs = Node::table({{"states", cost_.fall_backs.states}, {"fluxes", cost_.fall_backs.fluxes}});
    if (shown.scheme.method.marks_cells() || cost_.fall_backs.marks > 0) {
      fall_backs.entry("marks") = cost_.fall_backs.marks;
    }
    const double updates = fluid_cells(geometry) * static_cast<double>(cost_.steps);
    return Node::table({{"format_version", summary_format},
                        {"ensemble", ensemble},
                        {"steps", cost_.steps},
                        {"steps_limited_by", cost_.limited_by.table()},
                        {"time", time},
                        {"cells", shown.resolved["mesh"]["cells"]},
                        {"lower", case_->survey.first().resolved["mesh"]["lower"]},
                        {"upper", case_->survey.first().resolved["mesh"]["upper"]},
                        {"equations", variables_of(shown.scheme.equations())},
                        {"values", shown.scheme.point_values() ? "points" : "averages"},
                        {"solver_seconds", cost_.seconds},
                        {"cell_updates_per_second", cost_.steps == 0 ? 0.0 : updates / cost_.seconds},
                        {"ranks", ranks::count()},
                        {"threads", counts_.threads},
                        {"fall_backs", fall_backs},
                        {"diagnostics", Node::table()},
                        {"versions", versions_}});
  }

  const EnsembleCase* case_;
  Path folder_;
  Node versions_;
  Recorder recorder_;
  MemberStore store_;
  SampleCounts counts_;
  SampleCost cost_;
  std::vector<Curve> curves_;  // the last time's
  std::string curve_rows_;
};

}  // namespace

RunSummary run_ensemble(const Path& file, const EnsembleCase& resolved, const ParsedOptions& parsed,
                        const Stopwatch& stopwatch, std::ostream& output) {
  const Path folder = output_folder(file.stem(), parsed);
  const std::int64_t samples = resolved.ensemble.samples();
  require_same_on_all_ranks(resolved.shown);
  require_same_on_all_ranks(parsed, folder);
  warn_of_misleading_errors(resolved.shown);
  const double disk =
      static_cast<double>(samples) *
      MemberStore::bytes_per_sample(resolved.stored_meshes(), resolved.shown.scheme.equations().count());
  double memory = 0.0;
  ranks::collectively([&] {
    const int threads = sample_threads(parsed.threads, resolved.survey.bytes_per_sample);
    memory = std::max(threads * resolved.survey.bytes_per_sample, resolved.bytes_for_statistics(threads));
    require_memory(memory);
  });
  if (parsed.dry_run) {
    const char* const on_each = ranks::count() > 1 ? " on each rank" : "";
    const ranks::Alone alone;
    output << fmt::format(
        "# {} samples of about {:.12g} steps, if the waves keep their first speeds\n# about {} of memory{}\n"
        "# about {} of disk for the samples\n{}",
        samples, Stepper::estimate_steps(resolved.survey.first()), describe_bytes(memory), on_each,
        describe_bytes(disk), to_toml(resolved.shown.resolved));
    return {folder};
  }

  EnsembleRun run(resolved, folder);
  FolderClaim claim;
  ranks::on_first([&] { claim = claim_ensemble_folder(folder, run.planned_files(file), resolved, parsed); });
  run.compute(file.stem(), parsed.threads);
  Node summary = run.write_results();
  std::array peak{peak_memory_bytes()};
  ranks::take_greatest(peak);
  summary.update(Node::table({{"wall_seconds", stopwatch.seconds()}, {"peak_memory_bytes", peak[0]}}));
  ranks::on_first([&] { write_text(folder / summary_name, to_json(summary)); });

  const Scheme& scheme = resolved.shown.scheme;
  output << fmt::format("{} of {} samples of {} with {} on {} cells, to time {:g}, in {}\nresults: {}\n",
                        run.counts().finished.size(), samples, scheme.initial.plugin().description.name,
                        scheme_name(scheme), to_toml_value(summary["cells"]), summary["time"].number(),
                        describe_duration(stopwatch.seconds()), printable(folder.string()));
  if (!run.counts().failed.empty()) {
    throw RunError(run.failures());
  }
  return {folder, summary["steps"].integer(), summary["time"].number(), summary["cell_updates_per_second"].number()};
}

}  // namespace fluxlab::host
