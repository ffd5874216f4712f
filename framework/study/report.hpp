#pragma once

#include "framework/support/files.hpp"

namespace fluxlab::host {

/// Has the Python package draw report.html from the folder's study.json. Without Python or matplotlib it warns
/// and says how to get them. Returns whether there is a report.
bool make_report(const Path& folder);

}  // namespace fluxlab::host
