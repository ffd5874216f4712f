#include "framework/study/scheme_pictures.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "framework/setup/subdivision.hpp"
#include "framework/storage/subcells.hpp"
#include "framework/study/pictures.hpp"

namespace fluxlab::host {
namespace {

/// In 1D a curve, as fine as the reference is; else at the places of `run`'s picture, to be subtracted from it.
void draw_reference(const Path& path, const PictureStyle& style, const StudyScheme& scheme, const Case& run,
                    const Reference& reference) {
  const bool is_line = run.scheme.dimension() == 1;
  const Mesh mesh =
      is_line ? scheme.reference_mesh : subdivided(run.scheme.setting.mesh, subdivision_for_figures(run.scheme));
  const bool at_points = run.scheme.point_values() || run.scheme.has_own_numbers();
  // On its own mesh, reference_values would give the averages of its polynomials.
  if (scheme.reference && scheme.reference->scheme.has_own_numbers() && (is_line || at_points) &&
      std::ranges::equal(mesh.cells, reference.mesh.cells)) {
    const Scheme& own = scheme.reference->scheme;
    write_picture(path, style, own, *reference.field, is_line ? subdivision_for_figures(own) : 1);
  } else {
    write_reference_picture(path, style, reference, mesh, at_points, run.time.end);
  }
}

}  // namespace

void add_pictures_to(SchemeResult& result, const Study& study, const StudyScheme& scheme, const SchemePlan& plan,
                     SampleSolver& solver, const Path& folder, const std::string& stem) {
  const Presentation& shown = study.presentation;
  const PictureStyle style{shown, scheme.meshes.back().run.scheme.equations(), study.has_bed() ? &scheme.bed : nullptr};
  const auto name_of = [&](const std::string& what) { return fmt::format("fields/{}_{}.npy", stem, what); };
  const auto picture_of = [&](const RunPlan& own, const Case& run, std::int64_t n) {
    std::string name = name_of(std::to_string(n));
    write_picture(folder / name, style, run.scheme, solver.solution(own, run), subdivision_for_figures(run.scheme));
    own.kept->share();
    solver.release(own);
    return name;
  };
  const Scheme& finest = scheme.meshes.back().run.scheme;
  const bool is_line = finest.dimension() == 1;
  for (std::size_t index = 0; index < scheme.meshes.size(); ++index) {
    if (MeshResult& mesh = result.meshes[index]; mesh.finished() && (is_line || shown.shows(mesh.n))) {
      mesh.picture = picture_of(plan.meshes[index], scheme.meshes[index].run, mesh.n);
    }
  }
  const auto pictured = std::find_if(scheme.meshes.begin(), scheme.meshes.end() - 1,
                                     [&](const StudyMesh& mesh) { return mesh.n == shown.picture_n; });
  const Case& run = scheme.picture ? *scheme.picture : pictured->run;
  const auto add_exact_profile = [&] {
    if (is_line && finest.initial.has_exact_solution() && scheme.against != ReferenceKind::file) {
      // Beside another reference it is optional: an exact solution may end before the run does, as when a wave breaks.
      const auto write = [&] { write_exact_profile(folder / name_of("exact"), style, finest, run.time.end); };
      if (scheme.against == ReferenceKind::exact) {
        write();
      } else if (failure_of(write)) {
        return;
      }
      result.exact = name_of("exact");
    }
  };
  const std::optional<Failure> failure = failure_of([&] {
    add_exact_profile();
    if (result.reference || scheme.file || (scheme.against == ReferenceKind::exact && !is_line)) {
      draw_reference(folder / name_of("reference"), style, scheme, run, solver.reference_for(0, run));
      result.reference_picture = name_of("reference");
    }
    if (scheme.picture) {
      solver.release(plan.reference);
      result.picture = picture_of(plan.picture, *scheme.picture, shown.picture_n);
      result.picture_fall_backs = plan.picture.kept->record(0).effort.value_or(RunEffort{}).fall_backs;
    }
  });
  if (failure) {
    result.add_failure("the picture: " + failure->text());
  }
}

}  // namespace fluxlab::host
