// What the error estimates of Lukáčová-Medviďová, She and Yuan say about a study.
#pragma once

#include "framework/config/node.hpp"

namespace fluxlab::host {

/// The functionals that a study samples unless it names its own.
std::vector<std::string> theory_diagnostics();

/// From a scheme's `meshes` as in study.json: each hypothesis with its values and verdict, the guaranteed rates,
/// and a `statement` in words. `resolved_case` tells how far the theorems cover the scheme.
Node assess_theory(const Node& meshes, const Node& resolved_case);

/// The slope of -log(value) against log(n); nothing with fewer than two positive values.
Node least_squares_rate(const std::vector<double>& n, const std::vector<double>& values);

}  // namespace fluxlab::host
