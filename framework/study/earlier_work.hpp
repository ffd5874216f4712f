#pragma once

#include <fluxlab/host.hpp>

#include "framework/setup/case.hpp"

namespace fluxlab::host {

/// The checkpointed runs that other builds have left in a study's folders. Their fingerprints are not this build's, so
/// they are found by the cases in their headers. Collective.
///
/// One is taken if only the release has changed since, and under --resume also if a plugin or a data file has. Under
/// --force none is.
class EarlierWork {
 public:
  EarlierWork(const std::vector<Path>& parents, const Options& options);

  /// The folder of the run's checkpoints: `own`, unless that is absent and another holds the finished run. An
  /// unfinished one is renamed to `own`.
  [[nodiscard]] Path folder_for(const Case& run, const Path& own) const;

 private:
  struct StoredRun {
    Path folder;
    Node resolved;
    Node versions;
    double time;
  };

  std::vector<StoredRun> runs_;
  bool of_any_build_;
};

}  // namespace fluxlab::host
