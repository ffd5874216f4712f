// A checked study: every run that it will make, resolved before the first one starts.
#pragma once

#include <fluxlab/host.hpp>

#include "framework/analysis/comparison.hpp"
#include "framework/setup/case.hpp"
#include "framework/setup/input.hpp"
#include "framework/statistics/statistic_set.hpp"
#include "framework/statistics/survey.hpp"
#include "framework/study/published.hpp"

namespace fluxlab::host {

/// A flux from the command line.
struct SchemeChoice {
  std::string label;
  Node flux;
};

struct StudyMesh {
  std::int64_t n = 0;
  Case run;
  std::vector<Functional> errors;
  StatisticSet statistics{};
};

/// With an ensemble, its cases are those of the first sample.
struct StudyScheme {
  std::string label;
  std::vector<StudyMesh> meshes;
  double step_power = 0.0;  ///< 0: every mesh keeps the given CFL number or step
  Mesh reference_mesh{};
  std::optional<Case> reference;  ///< none against the exact solution
  std::optional<Case> picture;    ///< none if one of `meshes` serves
  // With an ensemble only.
  std::optional<Survey> survey{};  ///< on the coarsest mesh
  std::function<StudyScheme(const std::vector<Node>& values)> sample{};

  [[nodiscard]] bool has_statistics() const { return !meshes.front().statistics.empty(); }
  /// What one of its runs is compared with. `field` is the solution of `reference`, if it has one.
  [[nodiscard]] Reference reference_of(const Case& run, const Field* field, bool averages) const;
};

struct Study {
  std::string name;  ///< the file's stem
  Node resolved;     ///< a study file with every default filled in
  bool averages = false;
  bool common_reference = false;  ///< one scheme makes the reference for all
  bool names_errors = false;      ///< else they are the default ones, of which the problem may not allow some
  std::int64_t reference_n = 0;
  Presentation presentation{};
  std::vector<StudyScheme> schemes{};
  PublishedErrors published{};
  std::optional<Ensemble> ensemble{};
  std::string digest{};  ///< of the resolved [study], which is as long as the list of schemes

  [[nodiscard]] std::vector<std::string> labels() const;
  /// Those of the errors' names that come from statistics.
  [[nodiscard]] std::vector<std::string> statistic_quantities() const;
};

/// Complete only if it adds nothing to `mistakes`.
/// A list of `fluxes` replaces the file's own schemes.
Study read_study(const Path& file, const ParsedOptions& options, Mistakes& mistakes,
                 const std::vector<SchemeChoice>& fluxes = {});

}  // namespace fluxlab::host
