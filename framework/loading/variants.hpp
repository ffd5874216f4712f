// NAME.so runs anywhere; NAME.avx2.so and NAME.avx512.so are its variants.
#pragma once

#include "framework/system/files.hpp"

namespace fluxlab::host {

bool is_variant(const Path& file);

/// The best for this processor that was built together with `plain`. One from another build gets a warning.
Path best_variant(const Path& plain);

}  // namespace fluxlab::host
