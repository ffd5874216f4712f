#include "framework/study/bed.hpp"

#include <algorithm>

#include "framework/mesh/boxes.hpp"
#include "framework/setup/resolver.hpp"

namespace fluxlab::host {
namespace {

bool is_bed(const Node& source) {
  return source.is_table() && source["name"].text() == "bed" && source["height"].given();
}

Mesh cell_about_centroid(const Geometry& geometry, const Index& cell) {
  Mesh mesh = geometry.mesh();
  const Position centroid = geometry.centroid(cell);
  const double radius = std::pow(geometry.volume(cell), 1.0 / static_cast<double>(mesh.dimension));
  for (int axis = 0; axis < mesh.dimension; ++axis) {
    mesh.cells[axis] = 1;
    mesh.lower[axis] = centroid[axis] - radius;
    mesh.upper[axis] = centroid[axis] + radius;
  }
  return mesh;
}

}  // namespace

bool BedHeight::is_in(const Node& resolved_case) {
  return std::ranges::any_of(resolved_case["source"].items(), is_bed);
}

/// The host evaluates no formula itself, so each height becomes the initial data of a scalar law.
BedHeight::BedHeight(const Node& resolved_case, const Mesh& mesh, const Registry& registry) {
  for (const Node& source : resolved_case["source"].items()) {
    if (!is_bed(source)) {
      continue;
    }
    Node initial = Node::table({{"name", "expression"}, {"u", source["height"]}});
    if (source["constants"].given()) {
      initial.entry("constants") = source["constants"];
    }
    const Node root = Node::table({{"equations", "advection"}, {"initial", initial}});
    Mistakes mistakes;
    const EquationsPointer scalar = resolve_equations(root, mesh.dimension, registry, mistakes);
    mistakes.throw_if_any();
    Resolver resolver{root, registry, mistakes, Node::table(), scalar->on(mesh)};
    if (std::optional<Initial> height = resolver.plugin<Initial>("initial", "")) {
      height->prepare(resolver.equations->setting());
      heights_.push_back(std::move(*height));
    }
    mistakes.throw_if_any();
  }
}

std::vector<double> BedHeight::over(const Geometry& geometry, const Box& box, bool point_values) const {
  const Mesh& mesh = geometry.mesh();
  std::vector<double> sum(cell_count(box));
  const CellArrays own = CellArrays::with_rows(1, cell_count(box));
  for (auto height = heights_.begin(); height != heights_.end() && !sum.empty(); ++height) {
    if (geometry.is_mapped()) {
      for_each_cell(box, [&](const Index& cell, std::int64_t position) {
        height->midpoints(cell_about_centroid(geometry, cell), {{0, 0, 0}, {1, 1, 1}}, 0.0, own.arrays(position));
      });
    } else if (point_values) {
      height->midpoints(mesh, box, 0.0, own.arrays());
    } else {
      height->averages(mesh, box, 0.0, own.arrays());
    }
    std::transform(sum.begin(), sum.end(), own.arrays()[0], sum.begin(), std::plus());
  }
  return sum;
}

}  // namespace fluxlab::host
