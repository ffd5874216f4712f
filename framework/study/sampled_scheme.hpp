// One scheme of a study that has an ensemble.
#pragma once

#include "framework/study/work.hpp"

namespace fluxlab::host {

/// Collective; without orders. A sample is computed on all meshes and its reference at once, and counts only if all of
/// that succeeds, so that every mesh has the same members. Finished samples are kept in the cache.
SchemeResult run_sampled_scheme(const Study& study, const Ensemble& ensemble, const StudyScheme& scheme,
                                const std::string& stem, const StudyPlaces& places);

/// In bytes.
struct StatisticNeeds {
  double memory = 0.0;
  double disk = 0.0;
};

/// Zero without statistics.
StatisticNeeds needs_of_statistics(const Study& study, const StudyScheme& scheme, int requested_threads);

}  // namespace fluxlab::host
