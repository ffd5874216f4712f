// How one source file becomes a plugin library, with the options of fluxlab_add_plugin.
#pragma once

#include <string>
#include <vector>

#include "framework/system/files.hpp"

namespace fluxlab::host {

/// Whether the file's ending is that of C++, C or Fortran.
bool is_compiled_language(const Path& file);

/// Empty if there is no such file.
std::string read_bytes(const Path& file);

class Compiler {
 public:
  /// For the instruction set in use. Throws InputError if the language's compiler is missing.
  explicit Compiler(Path source);

  /// All that affects the library, but for the contents of the files that are read.
  [[nodiscard]] const std::string& identity() const { return identity_; }

  /// Leaves other files in the library's folder, and returns those that it read elsewhere. Logs the compiler's
  /// warnings, and throws InputError with its errors.
  [[nodiscard]] std::vector<Path> build(const Path& library) const;

 private:
  Path source_;
  std::vector<Path> sources_;
  std::vector<std::string> command_;
  bool fortran_;
  std::string identity_;
};

}  // namespace fluxlab::host
