// Plugins that are given as one source file are compiled on first use, into the user's cache folder.
#pragma once

#include "framework/system/files.hpp"

namespace fluxlab::host {

/// Whether the file's ending is that of C++, C, Fortran or Python.
bool is_plugin_source(const Path& file);

/// The library that is current for the source. Any number of processes and machines may share the cache.
/// Throws InputError.
Path library_for_source(const Path& source);

}  // namespace fluxlab::host
