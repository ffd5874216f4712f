// `fluxlab report`.
#pragma once

#include <iosfwd>

#include "framework/system/files.hpp"

namespace fluxlab::host {

/// Draws report.html for the finished run, study or comparison in this folder.
void report_on_folder(const Path& folder, bool all_data, std::ostream& output);

}  // namespace fluxlab::host
