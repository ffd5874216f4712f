#include "framework/study/presentation.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "framework/config/builtin_tables.hpp"
#include "framework/config/checker.hpp"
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

/// Two different points of the domain, with `axes` coordinates each.
void check_ends(const Node& ends, const std::string& key, int axes, const Mesh& mesh, Mistakes& mistakes) {
  const std::vector<double> numbers = ends.numbers();
  if (!ends.given()) {
    return;
  }
  if ((axes == 1) != (mesh.dimension == 1)) {
    mistakes.add(ends.location(), fmt::format("{} is not for a study in {}D", key, mesh.dimension));
    return;
  }
  bool valid = std::ssize(numbers) == 2 * std::ptrdiff_t{axes} &&
               !std::equal(numbers.begin(), numbers.begin() + axes, numbers.begin() + axes);
  for (int index = 0; valid && index < 2 * axes; ++index) {
    valid = numbers[index] >= mesh.lower[index % axes] && numbers[index] <= mesh.upper[index % axes];
  }
  if (!valid) {
    mistakes.add(ends.location(), fmt::format("{} needs two different points inside the mesh, as {}", key,
                                              axes == 1 ? "[x1, x2]" : "[x1, y1, x2, y2]"));
  }
}

}  // namespace

Presentation read_presentation(const Node& given, Node& table, const Study& study, Mistakes& mistakes) {
  const Node score =
      check_table(given["score"], builtin_keys("study.score"), "study.score", given.location(), mistakes);
  if (given["score"].given()) {
    table.entry("score") = score;
  }
  if (!study.schemes.empty() && !study.schemes.front().meshes.empty()) {
    const Mesh& mesh = study.schemes.front().meshes.front().run.scheme.setting.mesh;
    check_ends(table["zoom"], "study.zoom", 1, mesh, mistakes);
    check_ends(table["cut"], "study.cut", 2, mesh, mistakes);
  }
  return {table["title"].text(),
          table["picture_cells"].integer(),
          table["picture_field"].given() ? table["picture_field"].text() : "density",
          read_baseline(table["baseline"], study.labels(), mistakes),
          table["cut"].numbers(),
          table["zoom"].numbers(),
          {score["measure"].text(), score["negligible"].number()}};
}

}  // namespace fluxlab::host
