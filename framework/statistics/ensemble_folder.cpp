#include "framework/statistics/ensemble_folder.hpp"

#include <fmt/format.h>

#include "framework/config/json.hpp"
#include "framework/config/toml.hpp"
#include "framework/storage/versions.hpp"
#include "framework/system/log.hpp"

namespace fluxlab::host {
namespace {

constexpr int samples_format = 1;

/// Nothing if it is absent or damaged.
Node read_about(const Path& file) {
  Node about = read_json_if_whole(file);
  if (about.given() && about["format_version"].integer() != samples_format) {
    throw InputError(fmt::format("{} has format {}, and this program reads format {}; overwrite it with --force",
                                 file.string(), about["format_version"].integer(), samples_format));
  }
  return about;
}

}  // namespace

FolderClaim claim_ensemble_folder(const Path& folder, const PlannedFiles& planned, const EnsembleCase& resolved,
                                  const Options& options) {
  const Path about_file = folder / about_samples;
  std::vector<const Instance*> instances = resolved.survey.solver_instances();
  for (const Functional& diagnostic : resolved.shown.diagnostics.functionals) {
    instances.push_back(&diagnostic);
  }
  const Node code = fingerprint(Node::table(), instances);
  const bool starts_anew = options.force && !options.resume;
  const Node earlier = starts_anew || !is_marker(folder / run_marker) ? Node() : read_about(about_file);
  Node times = Node::list();
  for (const SnapshotTime& snapshot : resolved.shown.outputs.snapshots) {
    times.append(snapshot.time);
  }
  if (earlier.given() && earlier["snapshot_times"] != times) {
    throw InputError(fmt::format(
        "{} holds samples with snapshots at other times, {}; choose another --out, or overwrite them with --force",
        folder.string(), to_toml_value(earlier["snapshot_times"])));
  }
  const bool rebuilt = earlier.given() && earlier["fingerprint"] != code;
  const bool finished = std::filesystem::exists(folder / summary_name);
  if (rebuilt && !finished && !options.resume) {
    throw InputError(
        fmt::format("{} holds the unfinished samples of other libraries or input files; go on from them with --resume, "
                    "or overwrite them with --force",
                    folder.string()));
  }
  // This refuses other settings, or under --force removes their samples.
  FolderClaim claim = claim_folder(folder, planned, resolved.shown.resolved, options);
  const bool goes_on = earlier.given() && (!rebuilt || options.resume) && std::filesystem::exists(about_file);
  if (rebuilt && goes_on) {
    log_warning("the samples so far were made by other libraries or from other input files; they are kept");
  }
  if (!goes_on) {
    remove_samples(folder);
    std::filesystem::create_directories(about_file.parent_path());
    write_text(about_file, to_json(Node::table({{"format_version", samples_format},
                                                {"snapshot_times", times},
                                                {"fingerprint", code},
                                                {"versions", versions_of(instances)}})));
  }
  return claim;
}

}  // namespace fluxlab::host
