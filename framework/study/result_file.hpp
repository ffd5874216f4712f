// Results to and from the entries of study.json. Format 1 grows only by keys that an older file may lack.
#pragma once

#include "framework/study/result.hpp"
#include "framework/system/files.hpp"

namespace fluxlab::host {

/// Without its label.
Node to_node(const Series& series);
/// From Diagnostics::summarise.
std::vector<Series> series_from(const Node& summary);

/// A test of `fluxlab compare` that a scheme cannot run.
struct NotApplicable {
  std::string test;  ///< the file's stem
  std::string title;
  std::string scheme;
  std::string reason;

  [[nodiscard]] std::string text() const { return scheme + " cannot run '" + title + "': " + reason; }
};

/// All the studies of one command.
struct StudyFile {
  std::vector<StudyResult> studies{};
  std::string version{};  ///< of the program that computed them
  std::string processor{};
  std::int64_t ranks = 1;
  double wall_seconds = 0.0;
  Node audits{};  ///< only of `fluxlab compare`: by flux, the rows of `fluxlab check --json`
  /// Likewise, the labels of all schemes. Each study has those that can run it; one that none can run is left out.
  std::vector<std::string> contestants{};
  std::vector<NotApplicable> not_applicable{};
};

void write_study_file(const Path& folder, const StudyFile& file);

/// Throws RunError if it is damaged, or of a later format.
StudyFile read_study_file(const Path& folder);

}  // namespace fluxlab::host
