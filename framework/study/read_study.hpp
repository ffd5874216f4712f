// From a study's file to its checked runs.
#pragma once

#include "framework/setup/input.hpp"
#include "framework/study/study.hpp"

namespace fluxlab::host {

/// Complete only if it adds nothing to `mistakes`.
Study read_study(Input input, const std::string& name, bool dry_run, Mistakes& mistakes);

}  // namespace fluxlab::host
