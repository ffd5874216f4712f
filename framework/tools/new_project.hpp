#pragma once

#include <fluxlab/host.hpp>

namespace fluxlab::host {

/// `fluxlab new`: writes a plugin project into ./NAME from the SDK's templates, and says what to do next.
void new_project(const std::string& kind_word, const std::string& name, const std::string& language,
                 const Options& options, std::ostream& output);

}  // namespace fluxlab::host
