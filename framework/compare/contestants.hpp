// The plugins that `fluxlab compare` is given, as schemes.
#pragma once

#include "framework/config/node.hpp"
#include "framework/loading/registry.hpp"

namespace fluxlab::host {

/// A flux, a reconstruction or a method from the command line.
struct SchemeChoice {
  std::string label;
  std::string key;
  Node plugin;
  Node other_parts{};  ///< for those of them that the study does not name
};

/// Each word is a name, or a TOML table with the name and parameters. They are all fluxes, or all reconstructions and
/// methods. `kind` may be empty, and `settings` are the --set arguments. Throws InputError.
std::vector<SchemeChoice> read_contestants(const std::vector<std::string>& words, const std::string& kind,
                                           const Registry& registry, const Node& settings);

/// Puts them in the place of a study's own schemes.
void replace_schemes(Node& root, const std::vector<SchemeChoice>& choices);

}  // namespace fluxlab::host
