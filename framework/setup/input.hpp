#pragma once

#include <fluxlab/host.hpp>

#include "framework/config/mistakes.hpp"
#include "framework/loading/registry.hpp"

namespace fluxlab::host {

/// A command's options, with its --set arguments parsed once for all that it reads.
struct ParsedOptions : Options {
  /// Throws InputError.
  explicit ParsedOptions(const Options& options);

  Node overlay;
};

/// A file with the --set arguments laid over it, and the plugins that it can use.
struct Input {
  Node root;      ///< `plugin_path` is absolute, and includes --plugin-path
  Node settings;  ///< the --set arguments alone
  Registry registry;
};

/// The entries of a case's `plugin_path`.
std::vector<Path> plugin_path_of(const Node& root, Mistakes& mistakes);

Input read_input(const Path& file, const ParsedOptions& options, Mistakes& mistakes);

/// --out, or results/NAME; settings that change the results add a code to the name, so variants do not collide.
Path output_folder(const std::string& name, const ParsedOptions& options);

}  // namespace fluxlab::host
