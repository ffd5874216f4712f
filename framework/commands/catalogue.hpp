// Listings made from the declarations of plugins and built-in keys.
#pragma once

#include "framework/loading/registry.hpp"

namespace fluxlab::host {

/// `fluxlab plugins`: a line for each plugin, or all about those with this name or kind.
std::string describe_plugins(const Registry& registry, const std::string& name);

/// docs/plugins.md.
std::string plugins_markdown(const Registry& registry);
/// docs/keys.md.
std::string keys_markdown();

}  // namespace fluxlab::host
