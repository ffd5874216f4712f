// A checked study: every run that it will make, resolved before the first one starts.
#pragma once

#include <fluxlab/host.hpp>

#include "framework/setup/case.hpp"
#include "framework/study/published.hpp"

namespace fluxlab::host {

struct StudyMesh {
  std::int64_t n = 0;
  Case run;
  std::vector<Functional> errors;
};

struct StudyScheme {
  std::string label;
  std::vector<StudyMesh> meshes;
  Mesh reference_mesh{};
  std::optional<Case> reference;  ///< none against the exact solution
  std::optional<Case> picture;    ///< none if one of `meshes` serves
};

struct Study {
  std::string name;  ///< the file's stem
  Node resolved;     ///< a study file with every default filled in
  bool averages = false;
  std::int64_t reference_n = 0;
  std::int64_t picture_n = 0;
  std::vector<StudyScheme> schemes;
  PublishedErrors published;
};

/// Complete only if it adds nothing to `mistakes`.
Study read_study(const Path& file, const Options& options, Mistakes& mistakes);

}  // namespace fluxlab::host
