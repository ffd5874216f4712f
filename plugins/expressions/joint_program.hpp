#pragma once

#include <span>

#include "parser.hpp"

namespace expressions {

/// The steps of several formulas in the same variables. A step that they share is taken once, and one that depends on
/// no variable is taken beforehand. Each result has the bits that its own program gives.
struct JointProgram {
  std::vector<Program::Step> steps;
  std::vector<std::size_t> results;
};

JointProgram join(std::span<const Program* const> programs);

}  // namespace expressions
