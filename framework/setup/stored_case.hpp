// A case that was resolved earlier, perhaps by another release or in another place.
#pragma once

#include "framework/config/roles.hpp"
#include "framework/loading/instance.hpp"

namespace fluxlab::host {

/// The stored case as it would be resolved now, to be compared with `resolved`, whose plugins are given. A key that was
/// declared since has its default, or the value in `resolved` if it has none. A data file that was moved has its new
/// path.
Node brought_up_to_date(const Node& stored, const Node& resolved, const std::vector<const Instance*>& instances);

/// The files and folders that the plugins' parameters name, each with its dotted key.
std::vector<std::pair<std::string, Path>> data_files(const std::vector<const Instance*>& instances);

}  // namespace fluxlab::host
