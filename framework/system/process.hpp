// Running another program.
#pragma once

#include <optional>
#include <string>
#include <vector>

namespace fluxlab::host {

struct ProgramResult {
  int status = 0;      ///< 128 + the signal, if one ended it
  std::string output;  ///< standard output and error together
};

/// Nothing if the program cannot be started. No shell is involved, so a path is never read as a command.
std::optional<ProgramResult> capture_program(std::vector<std::string> words);

}  // namespace fluxlab::host
