#include "framework/storage/checkpoints.hpp"

#include <fmt/format.h>

#include <fluxlab/errors.hpp>
#include <set>
#include <system_error>

#include "framework/config/json.hpp"
#include "framework/setup/stored_case.hpp"
#include "framework/storage/checkpoint_file.hpp"
#include "framework/storage/continuation.hpp"
#include "framework/storage/versions.hpp"
#include "framework/system/log.hpp"
#include "framework/text/lists.hpp"

namespace fluxlab::host {
namespace {

Path set_aside(const Path& file) {
  Path target = file.string() + ".unread";
  for (int number = 2; std::filesystem::exists(std::filesystem::symlink_status(target)); ++number) {
    target = fmt::format("{}.unread{}", file.string(), number);
  }
  std::filesystem::rename(file, target);
  return target;
}

}  // namespace

bool is_checkpoint_name(const std::string& name) {
  const std::string stem = "checkpoint_";
  return name.starts_with(stem) && name.ends_with(".h5") &&
         name.find_first_not_of("0123456789", stem.size()) == name.size() - 3;
}

std::vector<std::string> checkpoints_newest_first(const Path& folder) {
  std::set<std::string> names;
  std::error_code error;
  for (const Path& entry : std::filesystem::directory_iterator(folder, error)) {
    if (is_checkpoint_name(entry.filename())) {
      names.insert(entry.filename());
    }
  }
  if (error && error != std::errc::no_such_file_or_directory && error != std::errc::not_a_directory) {
    throw InputError(fmt::format("cannot look for checkpoints in {}: {}", folder.string(), error.message()));
  }
  return {names.rbegin(), names.rend()};
}

std::size_t set_checkpoints_aside(const Path& folder) {
  const std::vector<std::string> names = checkpoints_newest_first(folder);
  for (const std::string& name : names) {
    set_aside(folder / name);
  }
  return names.size();
}

Checkpoints::Checkpoints(Path folder, const Case& resolved)
    : folder_(std::move(folder)), case_(&resolved), versions_(versions_of(resolved.all_instances())) {
  // Now, as they may be changed while the run lasts.
  ranks::on_first([&] { versions_.entry("data") = hashes_of_data(resolved.all_instances()); });
}

void Checkpoints::write(const RunState& state, const Field& field, std::int64_t keep) {
  const std::string name = fmt::format("checkpoint_{:012}.h5", state.step);
  ranks::on_first([&] {
    for (const std::string& other : std::exchange(passed_over_, {})) {
      if (std::filesystem::exists(folder_ / other)) {
        log_info("the damaged checkpoint is kept as " + set_aside(folder_ / other).string());
      }
    }
  });
  write_checkpoint(folder_ / name, {case_->resolved, versions_, state}, case_->scheme, field);
  ranks::on_first([&] {
    flush_folder(folder_);  // the new name must outlive a power cut before an old one goes
    for (const std::string& other : checkpoints_newest_first(folder_)) {
      if (other > name || keep-- <= 0) {
        std::filesystem::remove(folder_ / other);
      }
    }
    remove_partial_files(folder_);
  });
}

std::optional<RunState> Checkpoints::restore(Field& field) {
  std::string names;
  ranks::on_first([&] { names = joined(checkpoints_newest_first(folder_), "/"); });
  ranks::broadcast(names);
  for (const std::string& name : split(names, '/')) {
    const Path path = folder_ / name;
    try {
      CheckpointHeader header = read_checkpoint_header(path);
      // As it would read back, for a path that is not UTF-8.
      const Node resolved = parse_json(to_json(case_->resolved));
      std::string text;
      ranks::on_first(
          [&] { text = to_json(brought_up_to_date(header.resolved_case, resolved, case_->all_instances())); });
      ranks::broadcast(text);
      const Node earlier = parse_json(text);
      require_same_physics(earlier, resolved, path);
      if (header.state.time > case_->time.end) {
        throw InputError(fmt::format("cannot resume from {}: it is at time {}, past time.end = {}", path.string(),
                                     header.state.time, case_->time.end));
      }
      read_checkpoint_field(path, case_->scheme, field);
      warn_of_rebuilt_plugins(header.versions, case_->solver_instances());
      warn_of_changed_data(header.versions, versions_["data"]);
      continue_with(earlier, resolved, header.state);
      return std::move(header.state);
    } catch (const RunError& damage) {
      log_warning(fmt::format("the checkpoint {} is damaged and is passed over: {}", path.string(), damage.what()));
      passed_over_.insert(name);
    }
  }
  return std::nullopt;
}

}  // namespace fluxlab::host
