#include "framework/study/sample_solver.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "framework/config/toml.hpp"
#include "framework/parallel/ranks.hpp"
#include "framework/run/simulation.hpp"
#include "framework/study/measurements.hpp"
#include "framework/study/result_file.hpp"
#include "framework/system/log.hpp"

namespace fluxlab::host {
namespace {

/// A reference's conserved variables on a mesh. On its own mesh they are those that errors are measured against, and
/// on any other what a perfect solution of the run's kind would have.
std::function<CellArrays(const Box&)> conserved_reference(const Reference& reference, const Mesh& mesh,
                                                          const Case& run) {
  const bool own_mesh = !reference.averages || std::ranges::equal(mesh.cells, reference.mesh.cells);
  return [reference, points = own_mesh || run.scheme.point_values(), equations = run.scheme.equations().on(mesh),
          time = run.time.end](const Box& box) {
    CellArrays cells = reference_values(*equations, reference, equations->geometry(), box, points, time);
    equations->to_conserved(cell_count(box), cells.arrays(), cells.arrays());
    return cells;
  };
}

std::shared_ptr<const Field> read_kept(const KeptRuns& kept, std::int64_t sample, const Scheme& scheme) {
  constexpr Index block{1024, 1024, 1024};  // it is only read
  const auto field = std::make_shared<Field>(Decomposition(scheme.geometry(), scheme.reach(), block, ranks::count(), 1),
                                             scheme.equations(), scheme.point_values(), scheme.further_rows());
  ranks::collectively([&] { kept.fields().read_into(*field, sample, 0); });
  return field;
}

/// Whether it goes on from a release's checkpoint, whose samples are of all diagnostics, and not normalized.
bool continues_released_mesh(const RunPlan& plan, const std::vector<std::string>& keys) {
  return plan.inherited && !plan.normalized && keys == plan.diagnostics;
}

/// A timed run goes on only with the same diagnostics, and on the same machine.
Path checkpoint_folder(const RunPlan& plan, const Case& run, const std::vector<std::string>& keys) {
  if (!plan.timed || continues_released_mesh(plan, keys)) {
    return plan.kept->folder();
  }
  std::string name = hash_text(plan.machine + to_toml_value(Node::list(keys)) + to_toml(run.resolved["diagnostics"]));
  ranks::broadcast(name);
  return plan.kept->folder() / name;
}

void remove_checkpoints(const Path& folder, const Path& kept) {
  for (const std::string& name : checkpoints_newest_first(folder)) {
    std::filesystem::remove(folder / name);
  }
  if (std::error_code not_empty; folder != kept) {
    std::filesystem::remove(folder, not_empty);
  }
}

void keep_series(const Diagnostics& diagnostics, const RunState& state, const std::vector<std::string>& keys,
                 bool normalized, RunRecord& news) {
  std::vector<Series> all = series_from(diagnostics.summarise(state.diagnostics, true, normalized));
  for (std::size_t index = 0; index < all.size(); ++index) {
    news.diagnostics[diagnostic_key(keys[index], normalized)] = {std::move(all[index])};
  }
}

/// A simulation refers to its case.
struct OwnedSimulation {
  OwnedSimulation(Case given, int threads, const Path& checkpoints)
      : run(std::move(given)), simulation(run, threads, checkpoints) {}

  Case run;
  Simulation simulation;
};

}  // namespace

SampleSolver::SampleSolver(const Study& study, const StudyScheme& sample, std::int64_t index, const SchemePlan& plan,
                           StudyPlaces places)
    : study_(&study), sample_(&sample), index_(index), plan_(&plan), places_(std::move(places)) {}

void SampleSolver::complete(std::size_t mesh) {
  const RunPlan& plan = plan_->meshes[mesh];
  if (mesh > 0) {
    release(plan_->meshes[mesh - 1]);
  }
  if (sample_->reference) {
    if (const auto failure = failure_of([&] { advance(plan_->reference, *sample_->reference); })) {
      throw_failure(is_one_of_many() ? *failure : Failure{.message = "its reference failed: " + failure->text()});
    }
  }
  advance(plan, sample_->meshes[mesh].run);
  if (!plan.needs_reference(index_)) {
    return;
  }
  // The failure of the next mesh is that mesh's to tell.
  if (sample_->against != ReferenceKind::successive ||
      !failure_of([&] { advance(plan_->meshes[mesh + 1], sample_->meshes[mesh + 1].run); })) {
    measure(mesh);
  }
}

const Field& SampleSolver::solution(const RunPlan& plan, const Case& run) {
  advance(plan, run);
  std::shared_ptr<const Field>& field = solutions_[plan.kept];
  if (!field) {
    field = read_kept(*plan.kept, index_, run.scheme);
  }
  return *field;
}

Reference SampleSolver::reference_for(std::size_t mesh, const Case& run) {
  const Field* field = nullptr;
  if (sample_->reference) {
    field = &solution(plan_->reference, *sample_->reference);
  } else if (sample_->against == ReferenceKind::successive) {
    field = &solution(plan_->meshes[mesh + 1], sample_->meshes[mesh + 1].run);
  }
  return sample_->reference_of(*study_, mesh, run, field);
}

/// A breakdown is kept too, as it would come again. A plugin's own failure may have a cause that has passed.
void SampleSolver::advance(const RunPlan& plan, const Case& run) {
  const auto [place, is_new] = outcomes_.try_emplace(plan.kept);
  std::optional<Failure>& failure = place->second;
  const std::string attempt = fmt::format("in at most {} steps", run.time.max_steps);
  const std::map<std::string, std::string>& earlier = plan.kept->record(index_).failures;
  if (!is_new) {
    // Its outcome is known.
  } else if (!plan.needs_steps(index_)) {
    if (!is_one_of_many()) {
      log_info(plan.title + (plan.timed ? " was finished before" : ": taken from the cache"));
      places_.progress->skip(run_work(run));
    }
  } else if (is_one_of_many()) {
    if (failure = failure_of([&] { solutions_[plan.kept] = solve(plan, run); }); failure) {
      failure = failure->at(fmt::format("on {} cells", to_toml_value(run.resolved["mesh"]["cells"])));
    }
  } else if (earlier.contains(attempt) && !places_.retries) {
    log_info(plan.title + " broke down before; --force tries it again");
    places_.progress->skip(run_work(run));
    failure = {.message = earlier.at(attempt)};
  } else if (failure = failure_of([&] { solutions_[plan.kept] = solve(plan, run); });
             failure && failure->plugin.empty()) {
    plan.kept->add(index_, {.failures = {{attempt, failure->text()}}});
  }
  if (failure) {
    throw_failure(*failure);
  }
}

/// A diagnostic that fails, as the relative energy does at a vacuum, must not take the errors with it.
std::shared_ptr<const Field> SampleSolver::solve(const RunPlan& plan, const Case& run) {
  Case tried = run;
  std::vector<Functional>& diagnostics = tried.diagnostics.functionals;
  std::vector<std::string> keys = plan.diagnostics;
  RunRecord news;
  while (true) {
    tried.diagnostics.also_normalized = !continues_released_mesh(plan, keys);
    std::shared_ptr<const Field> field;
    const std::optional<Failure> failure = failure_of([&] { field = solve_with(plan, tried, keys, news); });
    if (!failure) {
      return field;
    }
    const auto culprit = std::ranges::find(diagnostics, failure->instance, &Functional::identity);
    if (culprit == diagnostics.end()) {
      throw_failure(*failure);
    }
    const auto key = keys.begin() + (culprit - diagnostics.begin());
    news.diagnostics[*key].missing = news.diagnostics[diagnostic_key(*key, true)].missing = failure->message;
    keys.erase(key);
    diagnostics.erase(culprit);
  }
}

std::shared_ptr<const Field> SampleSolver::solve_with(const RunPlan& plan, const Case& run,
                                                      const std::vector<std::string>& keys, RunRecord& news) const {
  const Path checkpoints = is_one_of_many() ? Path() : checkpoint_folder(plan, run, keys);
  const auto owned = std::make_shared<OwnedSimulation>(run, places_.threads, checkpoints);
  Simulation& simulation = owned->simulation;
  const RunState& state = simulation.state();
  const bool resumed = simulation.resume();
  if (!resumed) {
    simulation.start();
  }
  if (!is_one_of_many()) {
    places_.progress->begin(plan.title, run_work(run));
    places_.progress->report(run.time.end > 0.0 ? state.time / run.time.end : 1.0);
    if (resumed) {
      log_info(plan.title + (state.time < run.time.end ? fmt::format(": resuming at step {}", state.step)
                                                       : ": taken from the cache"));
    } else if (!plan.timed) {
      log_info(plan.title + ": computing");
    }
  }
  const double start = processor_seconds() - state.solver_seconds;  // with the steps before a resumption
  simulation.run(nullptr, places_.progress);

  if (plan.timed && !plan.kept->record(index_).timings.contains(plan.machine)) {
    news.timings[plan.machine] = is_one_of_many()
                                     ? Timing{state.solver_seconds}
                                     : repeatable_timing(run, state, processor_seconds() - start, places_.threads);
  }
  news.effort = {state.step,
                 state.limited_by,
                 state.fall_backs.states + state.fall_backs.fluxes,
                 state.solver_seconds,
                 resumed ? "" : plan.machine,
                 state.fall_backs.marks};
  keep_series(run.diagnostics, state, keys, false, news);
  if (run.diagnostics.also_normalized) {
    keep_series(run.diagnostics, state, keys, true, news);
  }
  if (!plan.kept->fields().holds(index_)) {
    plan.kept->add_field(
        index_, [&field = simulation.field()](const Box& box) { return field.fetch_rows(box, 0, field.rows()); });
  }
  plan.kept->add(index_, news);
  if (simulation.has_checkpoints() && !plan.inherited) {
    ranks::on_first([&] { remove_checkpoints(checkpoints, plan.kept->folder()); });
  }
  return {owned, &simulation.field()};
}

void SampleSolver::measure(std::size_t mesh) {
  const RunPlan& plan = plan_->meshes[mesh];
  const Case& run = sample_->meshes[mesh].run;
  const Reference reference = reference_for(mesh, run);
  std::vector<Functional> wanted;
  std::vector<std::string> keys;
  for (std::size_t index = 0; index < plan.errors.size(); ++index) {
    if (!plan.kept->record(index_).errors.contains(plan.errors[index])) {
      wanted.push_back(sample_->meshes[mesh].errors[index]);
      keys.push_back(plan.errors[index]);
    }
  }
  if (!wanted.empty()) {
    const auto errors = measure_errors(solution(plan, run), run, reference, wanted, places_.threads);
    RunRecord news;
    for (std::size_t index = 0; index < wanted.size(); ++index) {
      news.errors[keys[index]] = errors.at(wanted[index].label());
    }
    plan.kept->add(index_, news);
  }
  if (KeptRuns* member = plan.reference_member;
      member != nullptr && !member->fields().holds(index_) && outcomes_.try_emplace(member).second) {
    member->add_field(index_, conserved_reference(reference, member->fields().meshes().front(), run));
  }
}

}  // namespace fluxlab::host
