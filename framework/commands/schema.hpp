#pragma once

#include "framework/config/node.hpp"
#include "framework/loading/registry.hpp"

namespace fluxlab::host {

/// A JSON Schema (draft 7) of case and study files, with the loaded plugins' names and parameters.
Node json_schema(const Registry& registry);

}  // namespace fluxlab::host
