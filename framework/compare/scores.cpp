#include "framework/compare/scores.hpp"

#include <algorithm>
#include <cmath>

namespace fluxlab::host {
namespace {

/// Distances from the best, as logarithms of ratios or as differences of orders.
struct Margins {
  double tie;
  double loss;
};

Margins margins_of(const Score& score) {
  if (score.measure == "order") {
    return {0.1, 0.5};
  }
  return {std::log(score.measure == "cost" ? 1.15 : 1.05), std::log(1.5)};
}

/// Relative to the target, unless that is 0.
std::optional<double> distance_from_target(const Score& score, const MeshResult& mesh) {
  const std::optional<double> value = mesh.diagnostic(score.diagnostic);
  if (!value || !std::isfinite(*value)) {
    return std::nullopt;
  }
  return std::abs(score.target == 0.0 ? *value : *value / score.target - 1.0);
}

TableCell score_of(const StudyResult& study, const SchemeResult& scheme) {
  if (first_failure(scheme) != nullptr) {
    return {Content::error, std::nullopt, "breaks", Mark::breaks};
  }
  const MeshResult& finest = study.finest_measured(scheme);
  const MeasuredError error = study.quantities.empty() ? MeasuredError{} : finest.error(study.quantities.front());
  const std::string& measure = study.presentation.score.measure;
  if (measure == "diagnostic") {
    return {Content::error, distance_from_target(study.presentation.score, finest)};
  }
  if (measure == "cost") {
    return {Content::seconds, finest.seconds};
  }
  return measure == "order" ? TableCell{Content::order, error.order} : TableCell{Content::error, error.value};
}

}  // namespace

const MeshResult* first_failure(const SchemeResult& scheme) {
  const auto found = std::find_if_not(scheme.meshes.begin(), scheme.meshes.end(), std::mem_fn(&MeshResult::finished));
  return found == scheme.meshes.end() ? nullptr : &*found;
}

std::vector<TableCell> scores_of(const StudyResult& study) {
  const Score& score = study.presentation.score;
  std::vector<TableCell> cells;
  std::vector<double> badness;
  for (const SchemeResult& scheme : study.schemes) {
    const std::optional<double> value = cells.emplace_back(score_of(study, scheme)).value;
    if (!value) {
      badness.push_back(HUGE_VAL);
    } else {
      badness.push_back(score.measure == "order" ? -*value : std::log(std::max({*value, score.negligible, 1e-300})));
    }
  }
  const Margins margins = margins_of(score);
  const auto [best, worst] = std::minmax_element(badness.begin(), badness.end());
  for (std::size_t index = 0; index < cells.size(); ++index) {
    if (cells[index].value && *worst - *best > margins.tie && badness[index] - *best <= margins.tie) {
      cells[index].mark = Mark::wins;
    } else if (cells[index].value && badness[index] - *best >= margins.loss) {
      cells[index].mark = Mark::loses;
    }
  }
  return cells;
}

std::string measure_name(const StudyResult& study) {
  const std::string& measure = study.presentation.score.measure;
  if (measure == "cost") {
    return "seconds";
  }
  if (measure == "diagnostic") {
    return study.presentation.score.diagnostic + "_error";
  }
  return measure == "order" || study.quantities.empty() ? measure : study.quantities.front();
}

}  // namespace fluxlab::host
