#include "framework/loading/toolchain.hpp"

#include <unistd.h>

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <system_error>

#include "framework/loading/library.hpp"
#include "framework/system/machine.hpp"

namespace fluxlab::host {
namespace {

/// A folder that cmake/Toolchain.cmake recorded, or an empty path. On another machine it may be gone.
Path built_with(const char* name) {
  std::ifstream record(shared_data_folder() / "built_with" / name);
  std::string folder;
  std::getline(record, folder);
  return folder;
}

}  // namespace

Path installation() { return shared_data_folder().parent_path().parent_path(); }

std::string usual_program(const std::string& name) {
  const Path environment = built_with("environment");
  const Path program = environment / "bin" / name;
  return !environment.empty() && access(program.c_str(), X_OK) == 0 ? program.string() : name;
}

std::vector<std::string> python_interpreters() {
  if (const std::string chosen = environment_variable("FLUXLAB_PYTHON"); !chosen.empty()) {
    return {chosen};
  }
  // The first python3 on PATH is often not the one that has the system's packages.
  std::vector<std::string> usual{usual_program("python3"), "python3", "/usr/bin/python3"};
  usual.erase(std::unique(usual.begin(), usual.end()), usual.end());
  return usual;
}

std::vector<Path> eigen_folders() {
  std::vector<Path> folders;
  for (const Path& folder : {installation() / "include/eigen3", built_with("eigen"), Path("/usr/local/include/eigen3"),
                             Path("/usr/include/eigen3")}) {
    if (std::error_code error;
        std::filesystem::is_directory(folder, error) && std::count(folders.begin(), folders.end(), folder) == 0) {
      folders.push_back(folder);
    }
  }
  return folders;
}

}  // namespace fluxlab::host
