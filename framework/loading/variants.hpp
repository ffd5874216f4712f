// NAME.so runs anywhere; NAME.avx2.so and NAME.avx512.so are its variants.
#pragma once

#include "framework/system/files.hpp"

namespace fluxlab::host {

bool is_variant(const Path& file);

/// The best for this processor that was built together with `plain`. One from another build gets a warning.
Path best_variant(const Path& plain);

/// The first ./quickstart builds the bundled plugins at full speed for one instruction set only, and leaves a note.
void warn_if_built_for_another_processor(const Path& bundled_folder);

}  // namespace fluxlab::host
