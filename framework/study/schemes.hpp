#pragma once

#include "framework/config/mistakes.hpp"
#include "framework/loading/registry.hpp"

namespace fluxlab::host {

struct SchemeInput {
  std::string label;
  Node root;        ///< a case, but for its cells
  Node step_power;  ///< its own, if it has one
};

/// The study's [[study.scheme]] tables and `fluxes`, each for every value of the sweep, laid over the case. The
/// --set arguments come last.
std::vector<SchemeInput> expand_schemes(const Node& root, const Node& settings, const Registry& registry,
                                        Mistakes& mistakes);

/// " key=value" for each parameter in a plugin's table.
std::string parameters_in_label(const Node& plugin);

/// The case with another scheme, whose keys and time step owe nothing to the old one.
Node with_scheme(Node root, const Node& scheme, const std::string& key, Mistakes& mistakes);

}  // namespace fluxlab::host
