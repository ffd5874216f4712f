#include "framework/study/meshes.hpp"

#include <fmt/format.h>

#include "framework/analysis/comparison.hpp"
#include "framework/config/builtin_tables.hpp"
#include "framework/config/checker.hpp"
#include "framework/mesh/boxes.hpp"
#include "framework/setup/resolver.hpp"
#include "framework/study/file_reference.hpp"
#include "framework/study/result.hpp"

namespace fluxlab::host {
namespace {

std::vector<std::int64_t> read_series(const Node& cells, Mistakes& mistakes) {
  constexpr std::size_t most_meshes = 100;
  std::vector<std::int64_t> series(cells.items().size());
  std::transform(cells.items().begin(), cells.items().end(), series.begin(), [](const Node& n) { return n.integer(); });
  if (cells.given() &&
      (series.empty() || std::adjacent_find(series.begin(), series.end(), std::greater_equal()) != series.end())) {
    mistakes.add(cells.location(), "study.cells must hold at least one mesh, and rise from each to the next");
  }
  if (series.size() > most_meshes) {
    mistakes.add(cells.location(), fmt::format("study.cells has more meshes than the limit of {}", most_meshes));
  }
  return series.empty() || series.size() > most_meshes ? std::vector<std::int64_t>{1} : series;
}

void refuse_keys_of_other_kinds(const Node& given, ReferenceKind kind, Mistakes& mistakes) {
  const auto require = [&](const char* key, bool allowed, const char* kinds) {
    if (given[key].given() && !allowed) {
      mistakes.add(given[key].location(), fmt::format("study.reference.{} needs kind = {}", key, kinds));
    }
  };
  require("scheme", kind == ReferenceKind::mesh, R"("mesh")");
  require("cells", kind != ReferenceKind::successive && kind != ReferenceKind::none, R"("mesh", "exact" or "file")");
  for (const char* key : {"path", "columns", "values"}) {
    require(key, kind == ReferenceKind::file, R"("file")");
  }
}

/// Of the mesh on which a function is compared with the solutions. A result's own makes that integral exact.
std::int64_t default_quadrature(const Node& reference, const Node& table, std::int64_t finest) {
  constexpr std::array<std::int64_t, 3> refinement{16, 4, 2};
  const std::int64_t usual = finest * refinement.at(std::clamp<std::size_t>(table["aspect"].items().size(), 1, 3) - 1);
  return reference["path"].given() && table["compare"].text() == "points"
             ? cells_of_result(reference["path"].text(), table["aspect"]).value_or(usual)
             : usual;
}

Node read_reference(const Node& given, const Node& table, const std::vector<std::int64_t>& series, Mistakes& mistakes) {
  Node reference =
      check_table(given.is_text() ? Node::table({{"kind", given}}) : given, builtin_keys("study.reference"),
                  "study.reference", table.location(), mistakes, {"scheme"});
  const ReferenceKind kind = reference_kind_named(reference["kind"].text());
  if (reference["kind"].given()) {
    refuse_keys_of_other_kinds(given, kind, mistakes);
  }
  if (given["scheme"].given()) {
    reference.entry("scheme") = given["scheme"];
  }
  if (kind == ReferenceKind::successive && table["cells"].items().size() == 1) {
    mistakes.add(table["cells"].location(), R"(study.cells needs at least two meshes for the reference "successive")");
  }
  if (kind == ReferenceKind::file && !given["path"].given()) {
    mistakes.add(reference.location(), "study.reference.path is missing: a table, a .hdf file or a result folder");
  }
  if (!given["cells"].given() && kind == ReferenceKind::mesh) {
    mistakes.add(reference.location(), "study.reference.cells is missing: n of the reference mesh");
  } else if (!given["cells"].given() && (kind == ReferenceKind::exact || kind == ReferenceKind::file)) {
    reference.entry("cells") = default_quadrature(reference, table, series.back());
  }
  if (kind != ReferenceKind::file && reference["cells"].given() && reference["cells"].integer() <= series.back()) {
    mistakes.add(reference["cells"].location(),
                 fmt::format("study.reference.cells = {} must be finer than the study's finest mesh, {}",
                             reference["cells"].integer(), series.back()));
  }
  return reference;
}

/// Each n with its key. Multiples of the finest, as the defaults are, fit if that does.
std::vector<std::pair<std::string, Node>> given_meshes(const Node& table) {
  const std::int64_t finest = std::max<std::int64_t>(1, table["cells"].items().back().integer());
  std::vector<std::pair<std::string, Node>> meshes;
  for (const Node& n : table["cells"].items()) {
    meshes.emplace_back("study.cells", n);
  }
  for (const auto& [key, n] : {std::pair("study.reference.cells", table["reference"]["cells"]),
                               std::pair("study.picture_cells", table["picture_cells"])}) {
    if (n.given() && n.integer() % finest != 0) {
      meshes.emplace_back(key, n);
    }
  }
  return meshes;
}

}  // namespace

std::vector<std::int64_t> read_meshes(const Node& given, Node& table, Mistakes& mistakes) {
  std::vector<std::int64_t> series = read_series(table["cells"], mistakes);
  const Node reference = read_reference(given["reference"], table, series, mistakes);
  table.entry("reference") = reference;
  if (!table["picture_cells"].given()) {
    table.entry("picture_cells") = series.back();
  }
  return series;
}

Node cells_along_axes(const Node& table, std::int64_t n, const Location& location) {
  Node cells = Node::list().locate(location);
  for (const double factor : table["aspect"].numbers()) {
    cells.append(Node(static_cast<std::int64_t>(std::min(0x1p60, factor * static_cast<double>(n)))).locate(location));
  }
  return cells;
}

bool check_solids(const Node& root, const Node& table, const Registry& registry, Mistakes& mistakes) {
  constexpr std::int64_t greatest_step = 10000;
  Mistakes said_with_the_case;
  Resolver trial{root, registry, said_with_the_case};
  resolve_problem(trial);
  if (trial.shape.solids.empty() || table["cells"].items().empty()) {
    return true;
  }
  const Node& domain = trial.resolved["mesh"];
  Mesh mesh{std::ssize(domain["cells"].items()), {1, 1, 1}, {0.0, 0.0, 0.0}, {1.0, 1.0, 1.0}};
  std::ranges::copy(domain["lower"].numbers(), mesh.lower);
  std::ranges::copy(domain["upper"].numbers(), mesh.upper);
  const auto fits_on = [&](std::int64_t n) {
    std::ranges::transform(cells_along_axes(table, n, {}).items(), mesh.cells, &Node::integer);
    return fits(trial.shape, mesh);
  };
  std::int64_t step = 1;
  while (!fits_on(step)) {
    if (++step > greatest_step) {
      return true;  // then the box itself is at fault, and resolve_case says which
    }
  }
  const std::size_t before = mistakes.count();
  for (const auto& [key, n] : given_meshes(table)) {
    if (const std::int64_t below = n.integer() / step * step; !fits_on(n.integer())) {
      mistakes.add(n.location(),
                   fmt::format("{}: on n = {} a solid box misses the faces of the cells. n must be a multiple of {}; "
                               "the nearest {} n = {}",
                               key, n.integer(), step,
                               below == 0 ? "mesh that fits is" : fmt::format("meshes that fit are n = {} and", below),
                               below + step));
    }
  }
  return mistakes.count() == before;
}

/// Positions along an axis are products of two counts.
void check_quadrature(const Mesh& coarsest, const Mesh& finest, const Mesh& reference, const Location& location,
                      Mistakes& mistakes) {
  constexpr double most_points = 1e12;

  const double points = total_cells(reference);
  bool fits = points <= most_points && points <= most_points_per_cell * total_cells(coarsest);
  for (int axis = 0; axis < 3; ++axis) {
    fits = fits && static_cast<double>(finest.cells[axis]) * static_cast<double>(reference.cells[axis]) < 0x1p62;
  }
  if (!fits) {
    mistakes.add(location,
                 fmt::format("the reference has {:.3g} points; the limits are {:g} in all and {:g} per cell of "
                             "the coarsest mesh",
                             points, most_points, most_points_per_cell));
  }
}

}  // namespace fluxlab::host
