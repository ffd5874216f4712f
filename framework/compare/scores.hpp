// How the schemes of one test rank.
#pragma once

#include "framework/report/document.hpp"
#include "framework/study/result.hpp"

namespace fluxlab::host {

/// A marked cell for each of the study's schemes. Nobody wins a test on which all tie.
std::vector<TableCell> scores_of(const StudyResult& study);

std::string measure_name(const StudyResult& study);

/// Null if all its runs finished.
const MeshResult* first_failure(const SchemeResult& scheme);

}  // namespace fluxlab::host
