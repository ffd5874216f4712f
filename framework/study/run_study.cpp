#include "framework/study/run_study.hpp"

#include <fmt/format.h>

#include <cmath>

#include "framework/config/toml.hpp"
#include "framework/parallel/ranks.hpp"
#include "framework/statistics/samples.hpp"
#include "framework/storage/variables.hpp"
#include "framework/study/caveats.hpp"
#include "framework/study/dispersion.hpp"
#include "framework/study/run_scheme.hpp"
#include "framework/study/theory.hpp"
#include "framework/system/log.hpp"

namespace fluxlab::host {
namespace {

struct Point {
  double n;
  double value;
};

/// The slope of -log(value) against log(n); nothing with fewer than two positive values.
std::optional<double> least_squares_rate(const std::vector<Point>& points) {
  double count = 0.0;
  double sum_x = 0.0;
  double sum_y = 0.0;
  double sum_xx = 0.0;
  double sum_xy = 0.0;
  for (const Point& point : points) {
    if (point.value > 0.0) {
      const double x = std::log(point.n / points.front().n);
      const double y = -std::log(point.value);
      count += 1.0;
      sum_x += x;
      sum_y += y;
      sum_xx += x * x;
      sum_xy += x * y;
    }
  }
  return count < 2.0 ? std::nullopt
                     : std::optional((count * sum_xy - sum_x * sum_y) / (count * sum_xx - sum_x * sum_x));
}

/// The pairwise orders, the fitted one, and the published values.
void add_orders(SchemeResult& scheme, const std::string& quantity, const PublishedErrors& published) {
  std::vector<Point> points;
  for (MeshResult& mesh : scheme.meshes) {
    const std::optional<double> value = mesh.error(quantity).value;
    if (!value) {
      continue;
    }
    const Point point{static_cast<double>(mesh.n), *value};
    MeasuredError& error = mesh.errors[quantity];
    if (!points.empty() && points.back().value > 0.0 && point.value > 0.0) {
      error.order = std::log(points.back().value / point.value) / std::log(point.n / points.back().n);
    }
    error.published = published.beside(scheme.label, mesh.n, quantity, point.value);
    points.push_back(point);
  }
  scheme.rates[quantity] = least_squares_rate(points);
}

Rates diagnostic_rates(const std::vector<MeshResult>& meshes) {
  std::map<std::string, std::vector<Point>> points;
  for (const MeshResult& mesh : meshes) {
    for (const Series& series : mesh.diagnostics) {
      points[series.label].push_back({static_cast<double>(mesh.n), series.value});
    }
  }
  Rates rates;
  for (const auto& [label, own] : points) {
    rates[label] = least_squares_rate(own);
  }
  return rates;
}

}  // namespace

StudyResult run_study(const Study& study, std::size_t number, const StudyPlaces& places) {
  const StudyScheme& first = study.schemes.front();
  const std::vector<ProblemFacts> facts = facts_of(study);
  StudyResult result{.name = study.name,
                     .presentation = study.presentation,
                     .dimension = first.reference_mesh.dimension,
                     .aspect = study.resolved["study"]["aspect"].numbers(),
                     .against = first.against,
                     .common_reference = study.common_reference,
                     .reference_n = study.reference_n,
                     .averages = study.averages,
                     .warnings = caveats_of(study, facts),
                     .input = to_toml(study.resolved),
                     .normalized = study.normalized,
                     .equations = variables_of(study.equations())};
  for (const std::string& warning : result.warnings) {
    log_warning(study.name + ": " + warning);
  }
  for (const Functional& error : first.meshes.front().errors) {
    result.quantities.push_back(error.label());
  }
  std::ranges::copy(study.statistic_quantities(), std::back_inserter(result.quantities));
  study.published.warn_of_other_names(study.labels(), result.quantities);
  std::set<std::int64_t> failed_samples;
  for (const StudyScheme& scheme : study.schemes) {
    const std::size_t index = result.schemes.size();
    const std::string stem = fmt::format("study{}_scheme{}", number, index);
    SchemeResult own = run_scheme(study, scheme, stem, places);
    failed_samples.insert(own.failed_samples.begin(), own.failed_samples.end());
    for (const std::string& quantity : result.quantities) {
      add_orders(own, quantity, study.published);
    }
    own.dispersion = scheme.wave ? dispersion_of(*scheme.wave, places.cache) : Node();
    own.diagnostic_rates = diagnostic_rates(own.meshes);
    if (const Case& run = scheme.meshes.front().run; run.scheme.equations().are_default()) {
      own.theory = assess_theory(own.meshes, run, facts[index].regularity);
    }
    result.schemes.push_back(std::move(own));
  }
  if (study.ensemble) {
    result.samples = study.ensemble->samples();
    const Path list = places.folder / (number == 0 ? "samples.csv" : fmt::format("fields/study{}_samples.csv", number));
    ranks::on_first([&] {
      std::filesystem::create_directories(list.parent_path());
      write_sample_list(list, *study.ensemble, {failed_samples.begin(), failed_samples.end()});
    });
  }
  for (const std::string& gap : gaps_of(result)) {
    log_warning(study.name + ": " + gap);
  }
  return result;
}

}  // namespace fluxlab::host
