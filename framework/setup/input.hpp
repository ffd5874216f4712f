#pragma once

#include <fluxlab/host.hpp>

#include "framework/config/mistakes.hpp"
#include "framework/loading/registry.hpp"

namespace fluxlab::host {

/// A file with the --set arguments laid over it, and the plugins that it can use.
struct Input {
  Node root;      ///< `plugin_path` is absolute, and includes --plugin-path
  Node settings;  ///< the --set arguments alone
  Registry registry;
};

Input read_input(const Path& file, const Options& options, Mistakes& mistakes);

/// --out, or results/NAME; settings that change the results add a code to the name, so variants do not collide.
Path output_folder(const std::string& name, const Options& options);

}  // namespace fluxlab::host
