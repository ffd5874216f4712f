#include "framework/study/work.hpp"

#include "framework/mesh/tiles.hpp"
#include "framework/parallel/ranks.hpp"
#include "framework/storage/versions.hpp"

namespace fluxlab::host {

double unknowns_of(const Scheme& scheme) { return fluid_cells(scheme.geometry()) * scheme.method.unknowns_per_cell(); }

double run_work(const Case& run) {
  const Mesh& mesh = run.scheme.setting.mesh;
  const double step = run.time.fixed_step > 0.0
                          ? run.time.fixed_step
                          : run.time.cfl * cell_width(mesh, 0) / static_cast<double>(mesh.dimension);
  return unknowns_of(run.scheme) * static_cast<double>(run.scheme.integrator.stages().count) * run.time.end / step;
}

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

double bytes_while_sampling(const StudyScheme& scheme) {
  const ranks::Alone alone;
  const double finest = scheme.meshes.back().run.bytes_per_rank();
  if (scheme.against == ReferenceKind::successive && scheme.meshes.size() > 1) {
    return finest + scheme.meshes[scheme.meshes.size() - 2].run.bytes_per_rank();
  }
  return finest + (scheme.reference ? scheme.reference->bytes_per_rank() : 0.0);
}

const Mesh& reference_member_mesh(const Study& study, const StudyScheme& scheme, std::size_t mesh) {
  return study.averages_members() ? scheme.meshes[mesh].run.scheme.setting.mesh : scheme.reference_mesh;
}

SchemeResult empty_result(const StudyScheme& scheme) {
  const Case& finest = scheme.meshes.back().run;
  return {.label = scheme.label,
          .gamma = finest.scheme.setting.gamma,
          .time = finest.time.end,
          .lower = finest.resolved["mesh"]["lower"].numbers(),
          .upper = finest.resolved["mesh"]["upper"].numbers(),
          .versions = versions_of(instances_of(scheme.meshes.back())),
          .unknowns_per_cell =
              finest.scheme.has_own_numbers() ? std::optional(finest.scheme.method.unknowns_per_cell()) : std::nullopt,
          .is_mapped = finest.scheme.geometry().is_mapped()};
}

}  // namespace fluxlab::host
