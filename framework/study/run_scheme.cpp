#include "framework/study/run_scheme.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "framework/statistics/samples.hpp"
#include "framework/study/measurements.hpp"
#include "framework/study/sample_solver.hpp"
#include "framework/study/scheme_pictures.hpp"
#include "framework/study/statistic_results.hpp"

namespace fluxlab::host {
namespace {

using Samples = std::vector<std::int64_t>;

MeasuredError mean_error(const Study& study, const KeptRuns& kept, const Samples& samples, const std::string& key) {
  double sum = 0.0;
  for (const std::int64_t sample : samples) {
    const auto& errors = kept.record(sample).errors;
    if (!errors.contains(key)) {
      return {.missing = "the next finer mesh failed"};
    }
    const MeasuredError& error = errors.at(key);
    if (!error.value) {
      return {.missing = study.ensemble ? fmt::format("in sample {}, {}", sample, error.missing) : error.missing};
    }
    sum += *error.value;
  }
  return measured_error(sum / static_cast<double>(samples.size()));
}

MeshResult result_on_mesh(const Study& study, const StudyMesh& mesh, const RunPlan& plan, const Samples& samples) {
  MeshResult result{.n = mesh.n, .unknowns = std::llround(unknowns_of(mesh.run.scheme))};
  for (const std::int64_t sample : samples) {
    const RunRecord& record = plan.kept->record(sample);
    const RunEffort effort = record.effort.value_or(RunEffort{});
    result.steps += effort.steps;
    result.limited_by += effort.limited_by;
    result.fall_backs += effort.fall_backs;
    if (mesh.run.scheme.method.marks_cells()) {
      result.marked_cells = result.marked_cells.value_or(0) + effort.marked_cells;
    }
    result.seconds += record.timings.at(plan.machine).seconds;
    result.timings = record.timings.at(plan.machine).runs;
  }
  for (std::size_t index = 0; index < plan.errors.size(); ++index) {
    result.errors[mesh.errors[index].label()] = mean_error(study, *plan.kept, samples, plan.errors[index]);
  }
  for (std::size_t index = 0; index < plan.diagnostics.size(); ++index) {
    const KeptDiagnostic& kept =
        plan.kept->record(samples.front()).diagnostics.at(diagnostic_key(plan.diagnostics[index], plan.normalized));
    const std::string& label = mesh.run.diagnostics.functionals[index].label();
    if (kept.missing.empty()) {
      result.diagnostics.emplace_back(kept.series).label = label;
    } else {
      result.notes.push_back(fmt::format("the diagnostic '{}' is missing, because {}", label, kept.missing));
    }
  }
  return result;
}

std::optional<ReferenceCost> cost_of_reference(const RunPlan& plan, const Samples& samples) {
  if (plan.kept == nullptr || samples.empty() || plan.needs_steps(samples.front())) {
    return std::nullopt;
  }
  ReferenceCost cost;
  for (const std::int64_t sample : samples) {
    const RunEffort effort = plan.kept->record(sample).effort.value_or(RunEffort{});
    cost.steps += effort.steps;
    cost.seconds += effort.machine == plan.machine ? effort.seconds : std::nan("");
  }
  return cost;
}

/// Why each mesh failed; empty if it did not.
std::vector<std::string> complete_meshes(const StudyScheme& scheme, const SchemePlan& plan, SampleSolver& solver) {
  std::vector<std::string> failures;
  for (std::size_t mesh = 0; mesh < scheme.meshes.size(); ++mesh) {
    const std::optional<Failure> failure = failure_of([&] { solver.complete(mesh); });
    failures.push_back(failure ? failure->text() : "");
  }
  plan.share();
  return failures;
}

SampleCounts complete_samples(const Study& study, const Ensemble& ensemble, const StudyScheme& scheme,
                              const SchemePlan& plan, const StudyPlaces& places) {
  constexpr const char* reason_key = "of the sample";
  KeptRuns& first = *plan.meshes.front().kept;
  const auto prepare = [&](std::int64_t index) -> SampleWork::Compute {
    return [&, index, sample = scheme.sample(ensemble.values_of(index))](int threads) {
      SampleSolver solver(study, sample, index, plan, {.threads = ensemble.samples() > 1 ? 1 : threads});
      for (std::size_t mesh = 0; mesh < sample.meshes.size(); ++mesh) {
        solver.complete(mesh);
      }
    };
  };
  const SampleWork work{
      .is_done = [&](std::int64_t index) { return plan.is_done(index); },
      .prepare = prepare,
      .keep_failure = [&](std::int64_t index,
                          const std::string& reason) { first.add(index, {.failures = {{reason_key, reason}}}); },
      .share = [&] { plan.share(); },
      .failure = [&](std::int64_t index) { return first.record(index).failures.at(reason_key); },
      .bytes = bytes_while_sampling(scheme)};
  places.progress->begin(fmt::format("{}, {}, {} samples", study.name, scheme.label, ensemble.samples()),
                         scheme_work(scheme) * static_cast<double>(ensemble.samples()));
  const SampleCounts counts = run_samples(ensemble, work, places.threads, *places.progress);
  warn_if_all_the_same(ensemble, plan.meshes.back().kept->fields(), counts.finished);
  return counts;
}

/// Where a mesh's reference is kept as a member; null if it has none.
const KeptRuns* kept_reference(const StudyScheme& scheme, const SchemePlan& plan, std::size_t mesh) {
  if (plan.meshes[mesh].reference_member != nullptr || !scheme.has_errors_on(mesh)) {
    return plan.meshes[mesh].reference_member;
  }
  return scheme.reference ? plan.reference.kept : plan.meshes[mesh + 1].kept;
}

StudyMembers members_of_samples(const Ensemble& ensemble, const StudyScheme& scheme, const SchemePlan& plan,
                                const Samples& finished) {
  const auto [samples, batch] = ensemble.in_batches(finished);
  StudyMembers members;
  for (std::size_t mesh = 0; mesh < plan.meshes.size(); ++mesh) {
    const KeptRuns* own = plan.meshes[mesh].kept;
    const KeptRuns* reference = kept_reference(scheme, plan, mesh);
    members.own.emplace_back(own->fields(), samples, 0, batch);
    members.reference.emplace_back((reference == nullptr ? own : reference)->fields(), samples, 0, batch);
  }
  return members;
}

StudyMembers members_of_sequence(const StudyScheme& scheme, const SchemePlan& plan, const SchemeResult& result) {
  std::vector<Member> all;
  StudyMembers members;
  for (const MeshResult& mesh : result.meshes) {
    if (!mesh.finished()) {
      throw_failure({.message = fmt::format("its member n = {} failed", mesh.n)});
    }
    all.push_back({&plan.meshes[all.size()].kept->fields()});
    members.own.emplace_back(all, 0);
  }
  if (const KeptRuns* reference = kept_reference(scheme, plan, all.size() - 1); reference != nullptr) {
    all.push_back({&reference->fields()});
    members.reference.emplace_back(all, 0);
    return members;
  }
  for (std::size_t mesh = 0; mesh < all.size(); ++mesh) {
    members.reference.push_back(members.own[scheme.has_errors_on(mesh) ? mesh + 1 : mesh]);
  }
  return members;
}

}  // namespace

SchemeResult run_scheme(const Study& study, const StudyScheme& scheme, const std::string& stem,
                        const StudyPlaces& places) {
  const SchemePlan plan(study, scheme, places);
  SampleSolver solver(study, scheme, 0, plan, places);
  SampleCounts counts{.finished = {0}};
  std::vector<std::string> failures;
  if (study.ensemble) {
    counts = complete_samples(study, *study.ensemble, scheme, plan, places);
    failures.assign(scheme.meshes.size(), counts.finished.empty() ? "no sample finished" : "");
  } else {
    failures = complete_meshes(scheme, plan, solver);
  }

  SchemeResult result = empty_result(scheme);
  for (const StudyMesh& mesh : scheme.meshes) {
    const std::size_t index = result.meshes.size();
    result.meshes.push_back(failures[index].empty() ? result_on_mesh(study, mesh, plan.meshes[index], counts.finished)
                                                    : MeshResult{mesh.n, failures[index]});
  }
  result.reference = cost_of_reference(plan.reference, counts.finished);
  if (scheme.has_statistics() && !counts.finished.empty()) {
    add_statistics_to(result, study, scheme, stem, places, [&] {
      return study.ensemble ? members_of_samples(*study.ensemble, scheme, plan, counts.finished)
                            : members_of_sequence(scheme, plan, result);
    });
  }
  if (!study.ensemble) {
    add_pictures_to(result, study, scheme, plan, solver, places.folder, stem);
  } else if (result.failed_samples = counts.failed; !counts.failed.empty()) {
    result.add_failure(describe_failures(*study.ensemble, counts));
  }
  return result;
}

}  // namespace fluxlab::host
