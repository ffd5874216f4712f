#include "framework/study/work.hpp"

#include "framework/config/roles.hpp"
#include "framework/mesh/boxes.hpp"
#include "framework/parallel/ranks.hpp"
#include "framework/storage/versions.hpp"

namespace fluxlab::host {

double run_work(const Case& run) {
  const Mesh& mesh = run.scheme.setting.mesh;
  const double step = run.time.fixed_step > 0.0
                          ? run.time.fixed_step
                          : run.time.cfl * cell_width(mesh, 0) / static_cast<double>(mesh.dimension);
  return total_cells(mesh) * static_cast<double>(run.scheme.integrator.stages().count) * run.time.end / step;
}

Node determining_settings(const Case& run) { return keys_up_to(KeyRole::end, run.resolved); }

double scheme_work(const StudyScheme& scheme) {
  double work =
      (scheme.reference ? run_work(*scheme.reference) : 0.0) + (scheme.picture ? run_work(*scheme.picture) : 0.0);
  for (const StudyMesh& mesh : scheme.meshes) {
    work += run_work(mesh.run);
  }
  return work;
}

std::vector<const Instance*> instances_of(const StudyMesh& mesh) {
  std::vector<const Instance*> instances = mesh.run.all_instances();
  for (const Functional& error : mesh.errors) {
    instances.push_back(&error);
  }
  std::ranges::copy(mesh.statistics.instances(), std::back_inserter(instances));
  return instances;
}

std::string shared_fingerprint(const Node& settings, const std::vector<const Instance*>& instances) {
  std::string key;
  ranks::on_first([&] { key = fingerprint(settings, instances); });
  ranks::broadcast(key);
  return key;
}

SchemeResult empty_result(const StudyScheme& scheme) {
  const Case& finest = scheme.meshes.back().run;
  return {.label = scheme.label,
          .gamma = finest.scheme.setting.gamma,
          .time = finest.time.end,
          .lower = finest.resolved["mesh"]["lower"].numbers(),
          .upper = finest.resolved["mesh"]["upper"].numbers(),
          .versions = versions_of(instances_of(scheme.meshes.back()))};
}

}  // namespace fluxlab::host
