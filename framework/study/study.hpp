// A checked study: every run that it will make, resolved before the first one starts.
#pragma once

#include <fluxlab/host.hpp>

#include "framework/analysis/comparison.hpp"
#include "framework/setup/case.hpp"
#include "framework/statistics/statistic_set.hpp"
#include "framework/statistics/survey.hpp"
#include "framework/study/bed.hpp"
#include "framework/study/published.hpp"

namespace fluxlab::host {

struct StudyMesh {
  std::int64_t n = 0;
  Case run;
  std::vector<Functional> errors;
  StatisticSet statistics{};
};

/// Under which the store keeps a run, and what is measured of it. An empty one is of something that there is not.
struct MeshKeys {
  std::string run;
  std::vector<std::string> diagnostics{};
  std::vector<std::string> errors{};
  std::string reference_member{};  ///< the reference as statistics take it, unless that is a run's own field
};

struct SchemeKeys {
  std::string reference{};
  std::string picture{};
  std::vector<MeshKeys> meshes{};
};

struct Study;

/// With an ensemble, its cases are those of the first sample.
struct StudyScheme {
  std::string label;
  std::vector<StudyMesh> meshes;
  double step_power = 0.0;        ///< 0: every mesh keeps the given CFL number or step
  Mesh reference_mesh{};          ///< the finest one, unless there is one reference for all meshes
  std::optional<Case> reference;  ///< only against a mesh
  std::optional<Case> picture;    ///< none if one of `meshes` serves
  ReferenceKind against = ReferenceKind::exact;
  std::optional<Initial> file{};  ///< only against a file
  SchemeKeys keys{};
  // With an ensemble only.
  std::optional<Survey> survey{};  ///< on the coarsest mesh
  std::function<StudyScheme(const std::vector<Node>& values)> sample{};
  std::optional<Case> wave{};  ///< on which its dispersion is measured, if that is wanted
  BedHeight bed{};
  std::vector<std::string> notes{};  ///< on what is asked for, and does not hold for this scheme

  [[nodiscard]] bool has_statistics() const { return !meshes.front().statistics.empty(); }
  [[nodiscard]] bool is_against_a_run() const { return reference || against == ReferenceKind::successive; }
  [[nodiscard]] bool has_errors_on(std::size_t mesh) const {
    return against != ReferenceKind::none && (against != ReferenceKind::successive || mesh + 1 < meshes.size());
  }
  [[nodiscard]] const Mesh& reference_mesh_of(std::size_t mesh) const {
    return against == ReferenceKind::successive ? meshes[mesh + 1].run.scheme.setting.mesh : reference_mesh;
  }
  /// What a run is compared with, in the place of that mesh. `field` is the solution, if the reference is a run.
  [[nodiscard]] Reference reference_of(const Study& study, std::size_t mesh, const Case& run, const Field* field) const;
};

struct Study {
  std::string name;  ///< the file's stem
  Node resolved;     ///< a study file with every default filled in
  bool averages = false;
  bool common_reference = false;  ///< one scheme makes the reference for all
  bool names_errors = false;      ///< else they are the default ones, of which the problem may not allow some
  bool normalized = false;
  std::int64_t reference_n = 0;
  Presentation presentation{};
  std::vector<StudyScheme> schemes{};
  PublishedErrors published{};
  std::optional<Ensemble> ensemble{};

  /// Whether statistics take each reference as a perfect solution on the mesh that it is compared with.
  [[nodiscard]] bool averages_members() const { return ensemble && averages; }
  [[nodiscard]] std::vector<std::string> labels() const;
  /// Whether the figures show a surface over a bed.
  [[nodiscard]] bool has_bed() const;
  /// The first scheme's. The others have the same variables.
  [[nodiscard]] const Equations& equations() const { return schemes.front().meshes.front().run.scheme.equations(); }
  /// Those of the errors' names that come from statistics.
  [[nodiscard]] std::vector<std::string> statistic_quantities() const;
};

}  // namespace fluxlab::host
