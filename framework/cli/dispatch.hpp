#pragma once

#include "framework/cli/arguments.hpp"

namespace fluxlab::host {

/// Whether the command can share its work among ranks.
bool uses_ranks(const Arguments& arguments);

/// Returns false if a check failed.
bool run_command(const Arguments& arguments, std::ostream& output);

}  // namespace fluxlab::host
