// The compilers, interpreters and headers that an installation uses after it was built.
#pragma once

#include <string>
#include <vector>

#include "framework/system/files.hpp"

namespace fluxlab::host {

/// The folder that holds bin, include, lib and share.
Path installation();

/// The program of that name in the conda environment that fluxlab was built in, if there is one; else the bare name.
std::string usual_program(const std::string& name);

/// The interpreters to try in turn: FLUXLAB_PYTHON, or else the usual ones.
std::vector<std::string> python_interpreters();

/// Those that exist, in the order in which the compiler should search them.
std::vector<Path> eigen_folders();

}  // namespace fluxlab::host
