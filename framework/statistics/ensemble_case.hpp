// A checked ensemble on one mesh.
#pragma once

#include "framework/statistics/statistic_set.hpp"
#include "framework/statistics/survey.hpp"

namespace fluxlab::host {

struct EnsembleCase {
  Input input;  ///< without [ensemble]
  Ensemble ensemble;
  Survey survey;
  StatisticSet statistics;
  /// The first sample, with the writers of the statistics. Running its `resolved` repeats the whole ensemble.
  Case shown;

  /// Throws InputError, which the survey has ruled out.
  [[nodiscard]] Case sample(const std::vector<Node>& values) const;
  [[nodiscard]] std::vector<const Instance*> all_instances() const;
  /// One for each snapshot, and one for the end.
  [[nodiscard]] std::vector<Mesh> stored_meshes() const;
  /// Of a rank's memory while it works out the statistics.
  [[nodiscard]] double bytes_for_statistics(int threads) const;
};

/// Nothing if it added to `mistakes`.
std::optional<EnsembleCase> resolve_ensemble(Input input, const Ensemble& ensemble, Mistakes& mistakes);

}  // namespace fluxlab::host
