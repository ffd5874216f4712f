// The two ways in which the host fails.
#pragma once

#include <stdexcept>

namespace fluxlab::host {

/// The input is wrong, and nothing was computed from it. The program exits with 2.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// A run or a check failed. The program exits with 1.
class RunError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// A signal stopped the run, after a checkpoint.
class Interrupted : public RunError {
 public:
  using RunError::RunError;
};

}  // namespace fluxlab::host
