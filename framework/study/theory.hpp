// What the error estimates of Lukáčová-Medviďová, She and Yuan say about a study.
#pragma once

#include "framework/analysis/exact_fit.hpp"
#include "framework/setup/case.hpp"
#include "framework/study/result.hpp"

namespace fluxlab::host {

/// The functionals that a study samples unless it names its own.
std::vector<std::string> study_diagnostics(const Equations& equations);

/// `run` and `regularity` tell how far the theorems cover the scheme and the problem.
TheoryResult assess_theory(const std::vector<MeshResult>& meshes, const Case& run, Regularity regularity);

/// Whether it only says why nothing was assessed.
bool is_left_out(const TheoryResult& theory);

/// Whether the scheme is the one that the theorems are about.
bool is_about(const TheoryResult& theory);

/// known_regularity, which for the Euler equations also knows what jumps of the data open into rarefactions.
Regularity regularity_of(const Scheme& scheme, double end_time);

}  // namespace fluxlab::host
