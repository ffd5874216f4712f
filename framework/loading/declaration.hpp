#pragma once

#include "framework/loading/library.hpp"

namespace fluxlab::host {

/// Copies a plugin's declaration out of its library. Throws InputError if it is incomplete or contradicts itself.
PluginInfo read_declaration(const fluxlab_plugin* declared);

/// A letter, then letters, digits and underscores.
bool is_identifier(std::string_view name);

}  // namespace fluxlab::host
