#pragma once

#include "framework/study/scheme_runner.hpp"

namespace fluxlab::host {

/// Runs a study and returns its entry in study.json, from which every table and figure is made. `number` is its
/// place on the command line. Collective.
Node run_study(const Study& study, std::size_t number, const StudyPlaces& places);

/// The rows of errors.csv, from a list of such entries.
std::vector<ErrorRow> error_rows(const Node& studies);

/// One line for each run that failed.
std::vector<std::string> failures_of(const Node& study);

}  // namespace fluxlab::host
