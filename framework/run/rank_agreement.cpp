#include "framework/run/rank_agreement.hpp"

#include <fmt/format.h>

#include <map>
#include <system_error>

#include "framework/config/json.hpp"
#include "framework/parallel/ranks.hpp"
#include "framework/setup/stored_case.hpp"
#include "framework/system/log.hpp"
#include "framework/system/machine.hpp"
#include "framework/text/lists.hpp"

namespace fluxlab::host {
namespace {

/// A study asks for each of its runs.
const std::string& hash_once(const Path& path) {
  static std::map<Path, std::string> hashes;
  const auto found = hashes.find(path);
  return found != hashes.end() ? found->second : hashes[path] = hash_path(path);
}

void replace_text(Node& node, const std::string& text, const std::string& replacement) {
  if (node.is_text() && node.text() == text) {
    node = replacement;
  }
  for (Node& item : node.items()) {
    replace_text(item, text, replacement);
  }
}

bool processors_differ() {
  const auto own = static_cast<double>(instruction_set());
  std::array greatest_and_least{own, -own};
  ranks::take_greatest(greatest_and_least);
  return greatest_and_least[0] != -greatest_and_least[1];
}

/// NAME.so for NAME.avx2.so.
Path baseline_of(const Path& library) {
  const bool variant = library.stem().extension() == "." + instruction_set_name(instruction_set());
  const Path baseline = Path(library).replace_extension().replace_extension(".so");
  return variant && std::filesystem::exists(baseline) ? baseline : library;
}

}  // namespace

void require_same_on_all_ranks(const Node& settings) {
  if (ranks::count() == 1) {
    return;
  }
  const std::string own = to_json(settings);
  std::string first = own;
  ranks::broadcast(first);
  ranks::collectively([&] {
    if (const auto keys = differing_keys(parse_json(first), parse_json(own)); !keys.empty()) {
      throw InputError(
          fmt::format("rank {} differs from rank 0 in {}; all ranks need the same command, case and plugins",
                      ranks::index(), joined(keys)));
    }
  });
}

void require_same_on_all_ranks(const Options& options, const Path& folder) {
  const auto place = [](const Path& path) {
    std::error_code unreachable;  // which is reported when it is written to
    return path.empty()
               ? ""
               : (std::filesystem::weakly_canonical(std::filesystem::absolute(path), unreachable) / "").string();
  };
  require_same_on_all_ranks(Node::table({{"the result folder", place(folder)},
                                         {"--cache", place(options.cache)},
                                         {"--resume", options.resume},
                                         {"--force", options.force},
                                         {"--dry-run", options.dry_run}}));
}

void require_same_on_all_ranks(const Case& resolved) {
  if (ranks::count() == 1) {
    return;
  }
  const bool mixed = processors_differ();
  Node settings = keys_up_to(KeyRole::checkpoints, resolved.resolved);
  Node libraries = Node::table();
  ranks::collectively([&] {
    libraries.entry("the library of fluxlab itself") = hash_once(host_library_file());
    for (const Instance* instance : resolved.all_instances()) {
      const PluginInfo& plugin = instance->plugin();
      libraries.entry("the library of the " + plugin.title()) =
          mixed ? hash_once(baseline_of(plugin.file)) : plugin.hash;
    }
    for (const auto& [key, path] : data_files(resolved.all_instances())) {
      replace_text(settings, path, hash_once(path));
    }
  });
  require_same_on_all_ranks(settings);
  require_same_on_all_ranks(libraries);
  if (mixed) {
    log_warning(
        "the ranks use different instruction sets, so the last digits depend on which rank has which cells; set "
        "FLUXLAB_ISA to one that all have");
  }
}

}  // namespace fluxlab::host
