// Version 1.0.0 kept no manifest, so what it wrote into a folder has to be guessed.
#pragma once

#include <vector>

#include "framework/system/manifest.hpp"

namespace fluxlab::host {

/// An unfinished run may have listed nothing. Then its snapshots are known only by `field_suffixes`.
Manifest::Names guess_manifest(const Path& folder, std::vector<std::string> field_suffixes = {});

/// Where an unfinished run listed its files.
inline constexpr const char* released_plan = ".unfinished.json";

}  // namespace fluxlab::host
