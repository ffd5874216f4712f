#pragma once

#include "framework/analysis/comparison.hpp"
#include "framework/run/simulation.hpp"
#include "framework/study/mesh_sequence.hpp"

namespace fluxlab::host {

/// Runs one scheme on all meshes of a study. Collective.
///
/// A reference is a checkpointed run in the cache, in a folder named by its fingerprint, so a finished one is
/// reused and an unfinished one goes on. Finished meshes wait in unfinished/ until the whole command ends.
class SchemeRunner {
 public:
  /// `stem` names its files; it must not come from the user's labels.
  SchemeRunner(const Study& study, const StudyScheme& scheme, std::string stem, StudyPlaces places)
      : study_(&study), scheme_(&scheme), stem_(std::move(stem)), places_(std::move(places)) {}

  /// Without orders.
  SchemeResult run();

 private:
  [[nodiscard]] MeshResult recorded_mesh(const StudyMesh& mesh);
  [[nodiscard]] MeshResult compute_mesh(const StudyMesh& mesh);
  [[nodiscard]] MeshResult measure(const StudyMesh& mesh, const Case& run);
  [[nodiscard]] Path unfinished_name(const StudyMesh& mesh, const Case& run) const;
  void add_statistics(SchemeResult& result);
  void add_reference_pictures(SchemeResult& result);
  [[nodiscard]] std::string separate_picture(const Case& picture);
  [[nodiscard]] Reference reference_for(const Case& run);
  [[nodiscard]] std::unique_ptr<Simulation> cached_run(const Case& run, const std::string& what) const;
  [[nodiscard]] std::string task_label(const std::string& what) const;
  [[nodiscard]] std::string picture_name(const std::string& what) const;

  const Study* study_;
  const StudyScheme* scheme_;
  std::string stem_;
  StudyPlaces places_;
  std::unique_ptr<Simulation> reference_;
  MeshSequence sequence_{places_.cache};
  std::optional<Failure> reference_failure_;
  bool reference_tried_ = false;
};

}  // namespace fluxlab::host
