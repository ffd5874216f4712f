// `fluxlab compare`.
#pragma once

#include <fluxlab/host.hpp>

#include "framework/system/files.hpp"

namespace fluxlab::host {

/// Runs every study file in the folder `battery`, or in the bundled one if that is empty, with these fluxes for its
/// schemes, and audits them. A flux that breaks down is a result, not a failure.
void compare_fluxes(const std::vector<std::string>& names, const Path& battery, const Options& options,
                    std::ostream& output);

}  // namespace fluxlab::host
