#pragma once

#include "framework/loading/library.hpp"

namespace fluxlab::host {

/// Copies a plugin's declaration out of its library. Throws InputError if it is incomplete or contradicts itself.
PluginInfo read_declaration(const fluxlab_plugin* declared);

/// The keys that the host reads from a plugin's table, beside `name` and the plugin's own.
const std::vector<Parameter>& host_keys(Kind kind);

/// A letter, then letters, digits and underscores.
bool is_identifier(std::string_view name);

}  // namespace fluxlab::host
