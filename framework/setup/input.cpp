#include "framework/setup/input.hpp"

#include <iterator>

#include "framework/config/checker.hpp"
#include "framework/config/overlay.hpp"
#include "framework/config/roles.hpp"
#include "framework/config/toml.hpp"

namespace fluxlab::host {

ParsedOptions::ParsedOptions(const Options& options) : Options(options), overlay(parse_settings(options.settings)) {}

std::vector<Path> plugin_path_of(const Node& root, Mistakes& mistakes) {
  std::vector<Path> paths;
  for (const Node& entry : as_list(root["plugin_path"])) {
    if (const Node path = check_value(entry, {"plugin_path", Type::path}, "plugin_path", mistakes); path.given()) {
      paths.emplace_back(path.text());
    }
  }
  return paths;
}

Input read_input(const Path& file, const ParsedOptions& options, Mistakes& mistakes) {
  Node root = read_toml_file(file, mistakes);
  Node settings = options.overlay;
  lay_over(root, settings, mistakes);

  std::vector<Path> search_path = options.plugin_path;
  std::ranges::copy(plugin_path_of(root, mistakes), std::back_inserter(search_path));
  Registry registry(search_path);
  root.erase("plugin_path");
  settings.erase("plugin_path");
  for (const Path& entry : search_path) {
    root.entry("plugin_path").append(std::filesystem::canonical(entry).string());
  }
  return {std::move(root), std::move(settings), std::move(registry)};
}

Path output_folder(const std::string& name, const ParsedOptions& options) {
  if (!options.out.empty()) {
    return options.out;
  }
  constexpr std::size_t code_length = 6;
  // A resumed run may change these, and must find its folder again.
  Node settings = keys_with(options.overlay, [](KeyRole role) {
    return role != KeyRole::end && role != KeyRole::extent && role != KeyRole::drawing && role != KeyRole::checkpoints;
  });
  // The names of existing folders follow from this text: a study's table is whole, and these two come last.
  if (options.overlay["study"].given()) {
    settings.entry("study") = options.overlay["study"];
  }
  for (const char* key : {"time", "ensemble"}) {
    if (const Node table = settings[key]; table.given()) {
      settings.erase(key);
      settings.entry(key) = table;
    }
  }
  const bool plain = settings.keys().empty();
  // The stem of a file named "...toml" is "..".
  const std::string stem = name.starts_with('.') ? "case" + name : name;
  return Path("results") / (plain ? stem : stem + "-" + hash_text(to_toml(settings)).substr(0, code_length));
}

}  // namespace fluxlab::host
