#include "framework/study/earlier_work.hpp"

#include <fmt/format.h>

#include <fluxlab/errors.hpp>

#include "framework/parallel/ranks.hpp"
#include "framework/setup/stored_case.hpp"
#include "framework/storage/checkpoint_file.hpp"
#include "framework/storage/checkpoints.hpp"
#include "framework/storage/versions.hpp"
#include "framework/system/log.hpp"

namespace fluxlab::host {

EarlierWork::EarlierWork(const std::vector<Path>& parents, const Options& options) : of_any_build_(options.resume) {
  if (options.force && !options.resume) {
    return;
  }
  ranks::on_first([&] {
    const ranks::Alone alone;
    for (const Path& parent : parents) {
      for (const Path& folder : entries_of(parent)) {
        try {
          const std::vector<std::string> names = checkpoints_newest_first(folder);
          const CheckpointHeader header =
              names.empty() ? CheckpointHeader() : read_checkpoint_header(folder / names[0]);
          if (!names.empty() && is_hash(folder.filename()) &&
              (of_any_build_ || header.versions["fluxlab"] != Node(version()))) {
            runs_.push_back({folder, header.resolved_case, header.versions, header.state.time});
          }
        } catch (const std::runtime_error&) {  // NOLINT(bugprone-empty-catch): if it is needed, it is computed again
        }
      }
    }
  });
}

Path EarlierWork::folder_for(const Case& run, const Path& own) const {
  std::string folder = own;
  ranks::on_first([&] {
    const std::vector<const Instance*> instances = run.all_instances();
    const auto serves = [&](const StoredRun& stored) {
      return stored.folder.parent_path() == own.parent_path() && stored.resolved["mesh"] == run.resolved["mesh"] &&
             differences_up_to(KeyRole::measurement, brought_up_to_date(stored.resolved, run.resolved, instances),
                               run.resolved)
                 .empty() &&
             (of_any_build_ || differs_in_release_only(stored.versions, instances)) &&
             std::filesystem::exists(stored.folder);
    };
    const auto found = std::filesystem::exists(own) ? runs_.end() : std::ranges::find_if(runs_, serves);
    if (found == runs_.end()) {
      return;
    }
    log_warning(
        fmt::format("the study goes on from runs that another build, of version {}, left in {}; --force computes "
                    "them again",
                    found->versions["fluxlab"].text(), own.parent_path().string()));
    if (found->time < run.time.end) {
      std::filesystem::rename(found->folder, own);
    } else {
      folder = found->folder;
    }
  });
  ranks::broadcast(folder);
  return folder;
}

}  // namespace fluxlab::host
