#pragma once

#include <fluxlab/host.hpp>

namespace fluxlab::host {

/// `fluxlab new`: writes a plugin from the SDK's templates, and says what to do next. It is a CMake project in ./NAME,
/// or a single source file, which a Python flux always is.
void new_project(const std::string& kind_word, const std::string& name, const std::string& language, bool single_file,
                 const Options& options, std::ostream& output);

}  // namespace fluxlab::host
