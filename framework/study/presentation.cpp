#include "framework/study/presentation.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <fluxlab/io/text.hpp>

#include "framework/config/builtin_tables.hpp"
#include "framework/config/checker.hpp"
#include "framework/mesh/bounds.hpp"
#include "framework/report/requests.hpp"
#include "framework/storage/variables.hpp"
#include "framework/study/dispersion.hpp"
#include "framework/study/pictures.hpp"
#include "framework/text/lists.hpp"
#include "framework/text/spelling.hpp"

namespace fluxlab::host {
namespace {

std::size_t read_baseline(const Node& label, const std::vector<std::string>& labels, Mistakes& mistakes) {
  const auto found = std::find(labels.begin(), labels.end(), label.text());
  if (label.given() && found == labels.end()) {
    mistakes.add(label.location(), fmt::format("study.baseline = '{}' is the label of no scheme{}", label.text(),
                                               suggestion(label.text(), labels)));
  }
  return found == labels.end() ? 0 : found - labels.begin();
}

std::string read_picture_field(const Node& name, const Study& study, Mistakes& mistakes) {
  const std::vector<std::string> known = picture_fields(study.equations(), study.has_bed());
  const auto found = std::ranges::find(known, lower_case(trimmed(name.text())), lower_case);
  if (name.given() && found == known.end()) {
    mistakes.add(name.location(),
                 fmt::format("study.picture_field = '{}' must be one of {}", name.text(), joined(known)));
  }
  return found == known.end() ? known.front() : *found;
}

/// Two different points of the domain, with `axes` coordinates each.
void check_ends(const Node& ends, const std::string& key, int axes, const Bounds& bounds, Mistakes& mistakes) {
  const std::size_t dimension = bounds.lower.size();
  const std::vector<double> numbers = ends.numbers();
  if (!ends.given()) {
    return;
  }
  if ((axes == 1) != (dimension == 1)) {
    mistakes.add(ends.location(), fmt::format("{} is not for a study in {}D", key, dimension));
    return;
  }
  bool valid = std::ssize(numbers) == 2 * std::ptrdiff_t{axes} &&
               !std::equal(numbers.begin(), numbers.begin() + axes, numbers.begin() + axes);
  for (int index = 0; valid && index < 2 * axes; ++index) {
    valid = numbers[index] >= bounds.lower[index % axes] && numbers[index] <= bounds.upper[index % axes];
  }
  if (!valid) {
    mistakes.add(ends.location(), fmt::format("{} needs two different points inside the mesh, as {}", key,
                                              axes == 1 ? "[x1, x2]" : "[x1, y1, x2, y2]"));
  }
}

Score read_score(const Node& given, Node& table, const Study& study, Mistakes& mistakes) {
  const Node checked =
      check_table(given["score"], builtin_keys("study.score"), "study.score", given.location(), mistakes);
  if (given["score"].given()) {
    table.entry("score") = checked;
  }
  Score score{checked["measure"].text(), checked["negligible"].number(), "", checked["target"].number()};
  if (score.measure != "diagnostic") {
    if (checked["target"].given()) {
      mistakes.add(checked["target"].location(), R"(study.score.target needs measure = "diagnostic")");
    }
  } else if (!study.schemes.empty() && !study.schemes.front().meshes.empty()) {
    const std::vector<Functional>& diagnostics = study.schemes.front().meshes.front().run.diagnostics.functionals;
    if (diagnostics.empty()) {
      mistakes.add(checked["measure"].location(),
                   "study.score ranks the first of diagnostics.quantities, and there is none");
    } else {
      score.diagnostic = diagnostics.front().label();
    }
  }
  return score;
}

/// Of an ensemble there are no single solutions, only the statistics of the first variable and of no one variable.
std::vector<std::string> pictured_fields(const Study& study) {
  const StudyMesh& mesh = study.schemes.front().meshes.front();
  if (!study.ensemble) {
    std::vector<std::string> names =
        drawable_fields(variables_of(study.equations()), mesh.run.scheme.dimension(), study.has_bed());
    if (std::ranges::any_of(study.schemes, [](const StudyScheme& scheme) {
          return scheme.meshes.front().run.scheme.method.marks_cells();
        })) {
      names.emplace_back("mark");
    }
    return names;
  }
  std::vector<StatisticSet::Field> fields = mesh.statistics.fields(false, false);
  std::erase_if(fields, [](const StatisticSet::Field& field) { return field.variable > 0; });
  return names_of(fields);
}

Showable showable_of(const Study& study) {
  const StudyScheme& first = study.schemes.front();
  const Bounds bounds = bounds_of(first.meshes.back().run.scheme.geometry());
  Showable showable{.is_study = true,
                    .lower = bounds.lower,
                    .upper = bounds.upper,
                    .fields = pictured_fields(study),
                    .schemes = study.labels(),
                    .picture_n = first.picture ? study.presentation.picture_n : 0,
                    .advice_on_fields = "A study of an ensemble shows its statistics",
                    .advice_on_diagnostics = study.ensemble ? "A study of an ensemble takes no diagnostics"
                                                            : "List it in diagnostics.quantities"};
  for (const StudyMesh& mesh : first.meshes) {
    showable.meshes.push_back(mesh.n);
  }
  std::ranges::transform(first.meshes.front().errors, std::back_inserter(showable.errors), &Functional::label);
  std::ranges::copy(study.statistic_quantities(), std::back_inserter(showable.errors));
  for (const StudyScheme& scheme : study.schemes) {
    showable.end_time = std::max(showable.end_time, scheme.meshes.front().run.time.end);
    for (const Functional& diagnostic : scheme.meshes.front().run.diagnostics.functionals) {
      if (std::ranges::count(showable.diagnostics, diagnostic.label()) == 0) {
        showable.diagnostics.push_back(diagnostic.label());
      }
    }
  }
  return showable;
}

}  // namespace

bool Presentation::shows(std::int64_t n) const {
  return n == picture_n || std::ranges::any_of(figures.items(), [&](const Node& figure) {
           return figure["kind"].text() != "series" && std::ranges::count(figure["cells"].items(), Node(n)) > 0;
         });
}

void add_requests(Study& study, const Node& requests, const Registry& registry, Mistakes& mistakes) {
  const Showable showable = showable_of(study);
  Presentation& shown = study.presentation;
  if (!as_list(requests["figure"]).empty()) {
    study.resolved.entry("figure") = shown.figures = read_figures(requests["figure"], showable, mistakes);
  }
  if (!as_list(requests["table"]).empty()) {
    study.resolved.entry("table") = shown.tables = read_tables(requests["table"], showable, mistakes);
  }
  if (std::ranges::any_of(shown.figures.items(), [](const Node& one) { return one["kind"].text() == "dispersion"; })) {
    add_wave_cases(study, registry, mistakes);
  }
}

Presentation read_presentation(const Node& given, Node& table, const Study& study, Mistakes& mistakes) {
  const Score score = read_score(given, table, study, mistakes);
  std::string picture_field;
  if (!study.schemes.empty() && !study.schemes.front().meshes.empty()) {
    const Bounds bounds = bounds_of(study.schemes.front().meshes.back().run.scheme.geometry());
    picture_field = read_picture_field(table["picture_field"], study, mistakes);
    check_ends(table["zoom"], "study.zoom", 1, bounds, mistakes);
    check_ends(table["cut"], "study.cut", 2, bounds, mistakes);
  }
  return {table["title"].text(),
          table["picture_cells"].integer(),
          picture_field,
          read_baseline(table["baseline"], study.labels(), mistakes),
          table["cut"].numbers(),
          table["zoom"].numbers(),
          score,
          table["theory"].given() ? std::optional(table["theory"].boolean()) : std::nullopt};
}

}  // namespace fluxlab::host
