#include "framework/study/study.hpp"

#include "framework/analysis/exact_fit.hpp"

namespace fluxlab::host {

Reference StudyScheme::reference_of(const Study& study, std::size_t mesh, const Case& run, const Field* field) const {
  const Case& computed_by = reference ? *reference : meshes[against == ReferenceKind::successive ? mesh + 1 : mesh].run;
  return {reference_mesh_of(mesh),
          field,
          file ? &*file : &run.scheme.initial,
          study.averages,
          field != nullptr && study.averages && !run.scheme.is_first_order() &&
              known_regularity(run.scheme, run.time.end) == Regularity::no_jump_found,
          study.normalized,
          field == nullptr ? nullptr : &computed_by.scheme.method};
}

bool Study::has_bed() const {
  return !ensemble && std::ranges::any_of(schemes, [](const StudyScheme& scheme) {
    return !scheme.meshes.empty() && BedHeight::is_in(scheme.meshes.front().run.resolved);
  });
}

std::vector<std::string> Study::labels() const {
  std::vector<std::string> all(schemes.size());
  std::transform(schemes.begin(), schemes.end(), all.begin(), [](const StudyScheme& scheme) { return scheme.label; });
  return all;
}

std::vector<std::string> Study::statistic_quantities() const {
  const StudyScheme& first = schemes.front();
  return first.has_errors_on(0) ? names_of(first.meshes.front().statistics.fields(false, true))
                                : std::vector<std::string>();
}

}  // namespace fluxlab::host
