#include "framework/study/run_plan.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "framework/parallel/ranks.hpp"
#include "framework/parallel/threads.hpp"

namespace fluxlab::host {
namespace {

std::string machine_for(const Study& study, const Case& run, int requested_threads) {
  static const std::string processor = processor_name() + ", " + instruction_set_name(instruction_set());
  const int ranks = study.ensemble ? 1 : ranks::count();  // a sample has one rank, and beside others one thread
  const int threads = study.ensemble && study.ensemble->samples() > 1
                          ? 1
                          : thread_count(requested_threads, unknowns_of(run.scheme) / ranks);
  std::string machine = fmt::format("{}, {} threads, {} ranks", processor, threads, ranks);
  ranks::broadcast(machine);
  return machine;
}

}  // namespace

bool RunPlan::needs_steps(std::int64_t sample) const {
  const RunRecord& record = kept->record(sample);
  return !kept->fields().holds(sample) || !record.effort || (timed && !record.timings.contains(machine)) ||
         std::ranges::any_of(diagnostics, [&](const std::string& key) {
           return !record.diagnostics.contains(diagnostic_key(key, normalized));
         });
}

bool RunPlan::needs_reference(std::int64_t sample) const {
  return (reference_member != nullptr && !reference_member->fields().holds(sample)) ||
         std::ranges::any_of(errors,
                             [&](const std::string& key) { return !kept->record(sample).errors.contains(key); });
}

SchemePlan::SchemePlan(const Study& study, const StudyScheme& scheme, const StudyPlaces& places) {
  const auto plan_of = [&](const std::string& key, const Case& run, const std::string& what, bool timed) {
    KeptRuns& kept =
        study.ensemble ? places.store->at(key, KeptField::of(run.scheme)) : places.store->of_run(key, run, !timed);
    return RunPlan{.kept = &kept,
                   .title = fmt::format("{}, {}, {}", study.name, scheme.label, what),
                   .machine = machine_for(study, run, places.threads),
                   .timed = timed,
                   .inherited = kept.folder().filename() != key,
                   .normalized = study.normalized};
  };
  const SchemeKeys& keys = scheme.keys;
  if (scheme.reference) {
    reference = plan_of(keys.reference, *scheme.reference, fmt::format("reference, n = {}", study.reference_n), false);
  }
  if (scheme.picture) {
    picture =
        plan_of(keys.picture, *scheme.picture, fmt::format("picture, n = {}", study.presentation.picture_n), false);
  }
  for (const StudyMesh& mesh : scheme.meshes) {
    meshes.push_back(plan_of(keys.meshes[meshes.size()].run, mesh.run, fmt::format("n = {}", mesh.n), true));
  }
  for (std::size_t index = 0; index < meshes.size(); ++index) {
    // What was measured against another release's run does not hold for this one's.
    const bool by_next = scheme.against == ReferenceKind::successive && scheme.has_errors_on(index);
    const RunPlan& against = by_next ? meshes[index + 1] : reference;
    const auto in_use = [&](const std::string& key) {
      return against.inherited ? hash_text(key + against.kept->folder().filename().string()) : key;
    };
    const MeshKeys& own = keys.meshes[index];
    meshes[index].diagnostics = own.diagnostics;
    std::ranges::transform(own.errors, std::back_inserter(meshes[index].errors), in_use);
    if (!own.reference_member.empty()) {
      meshes[index].reference_member = &places.store->at(
          in_use(own.reference_member), {reference_member_mesh(study, scheme, index), study.equations().count()});
    }
  }
}

bool SchemePlan::is_done(std::int64_t sample) const {
  return (reference.kept == nullptr || !reference.needs_steps(sample)) &&
         std::ranges::none_of(
             meshes, [&](const RunPlan& run) { return run.needs_steps(sample) || run.needs_reference(sample); });
}

void SchemePlan::share() const {
  std::vector<KeptRuns*> all{reference.kept, picture.kept};
  for (const RunPlan& run : meshes) {
    all.insert(all.end(), {run.kept, run.reference_member});
  }
  for (KeptRuns* kept : all) {
    if (kept != nullptr) {
      kept->share();
    }
  }
}

}  // namespace fluxlab::host
