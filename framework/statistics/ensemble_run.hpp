// `fluxlab run` of an ensemble.
#pragma once

#include "framework/statistics/ensemble_case.hpp"
#include "framework/system/machine.hpp"

namespace fluxlab::host {

/// Collective. `file` is where the case was read from, and `stopwatch` began before that. If samples break down, it
/// writes all results and then throws RunError.
RunSummary run_ensemble(const Path& file, const EnsembleCase& resolved, const ParsedOptions& parsed,
                        const Stopwatch& stopwatch, std::ostream& output);

}  // namespace fluxlab::host
