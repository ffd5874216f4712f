// `fluxlab exact`.
#pragma once

#include <fluxlab/host.hpp>

#include "framework/system/files.hpp"

namespace fluxlab::host {

/// Writes the exact solution through the case's writers, at the snapshots' times and the end: its averages over the
/// cells, or its values at their midpoints, on request or if the method has point values.
void write_exact_fields(const Path& file, const Options& options, bool ask_points, std::ostream& output);

}  // namespace fluxlab::host
