#include "framework/solver/sampling.hpp"

#include <fmt/format.h>

#include <cmath>
#include <numbers>

#include "framework/mesh/cell_arrays.hpp"
#include "framework/system/failure.hpp"

namespace fluxlab::host {
namespace {

using Corners = std::array<Position, 4>;

/// A plugin knows only Cartesian meshes, but each sample carries its own.
Mesh mesh_of_one_cell(const Hull& box, std::int64_t dimension) {
  Mesh mesh{dimension, {1, 1, 1}, {}, {1.0, 1.0, 1.0}};
  std::copy_n(box.lower.begin(), dimension, mesh.lower);
  std::copy_n(box.upper.begin(), dimension, mesh.upper);
  return mesh;
}

constexpr Box only_cell{{}, {1, 1, 1}};

Variables from_position(const Variables& values, std::int64_t position) {
  return {values[0] + position, values.pitch, values.count};
}

/// Three points per axis: the middle, and one on either side.
struct ThreePoints {
  double node;
  double weight;  ///< of each outer one
};

constexpr ThreePoints gauss_points{0.7745966692414834, 5.0 / 18.0};  // sqrt(3/5)
/// Just inside, so that a jump on a face is not taken for one in the cell.
constexpr ThreePoints simpson_points{1.0 - 1e-6, 1.0 / 6.0};
/// For the slanted jumps on which those two happen to agree.
constexpr ThreePoints two_gauss_points{std::numbers::inv_sqrt3, 0.5};

/// The middle, then the sides and the corners in opposite pairs.
constexpr std::array<std::array<double, 2>, 9> nine_points{
    {{0, 0}, {-1, 0}, {1, 0}, {0, -1}, {0, 1}, {-1, -1}, {1, 1}, {-1, 1}, {1, -1}}};
constexpr std::size_t first_corner = 5;

double sum_of_pairs(const double* terms) { return (terms[0] + terms[1]) + (terms[2] + terms[3]); }

/// What the points of a cell have shown of the conserved variables.
struct Seen {
  CellValues least;
  CellValues greatest;

  void add(const Variables& values, std::int64_t count) {
    for (std::int64_t v = 0; v < values.count; ++v) {
      for (std::int64_t i = 0; i < count; ++i) {
        least[v] = std::fmin(least[v], values[v][i]);
        greatest[v] = std::fmax(greatest[v], values[v][i]);
      }
    }
  }

  /// The greatest difference in a variable that exceeds this share of its range, and rounding; else 0.
  [[nodiscard]] double gap(const CellValues& one, const CellValues& other, double share) const {
    const double rounding = 1e-12 * std::max(-std::ranges::min(least), std::ranges::max(greatest));
    double widest = 0.0;
    for (std::int64_t v = 0; v < one.size(); ++v) {
      const double difference = std::abs(one[v] - other[v]);
      widest = difference > share * (greatest[v] - least[v]) + rounding ? std::max(widest, difference) : widest;
    }
    return widest;
  }
};

/// Means over cells that are not boxes, from the data's values at points.
class PointQuadrature {
 public:
  PointQuadrature(const Initial& data, double time)
      : data_(&data), time_(time), values_(data.equations(), nine_points.size()) {}

  [[nodiscard]] CellValues mean(const Corners& cell) const {
    // Later times serve errors and boundaries, which are asked for often and need no exact totals.
    return time_ == 0.0 ? refined_mean(cell, 0, 0.0) : mean_by(gauss_points, Quadrilateral(cell));
  }

 private:
  static constexpr int deepest = 5;

  /// Into `values_`. Data that have no midpoints give the average of a small box.
  void evaluate(std::span<const Position> points, double size) const {
    const double half = data_->has_midpoints() ? 0.0 : 1e-7 * size;
    for (std::int64_t i = 0; i < std::ssize(points); ++i) {
      const auto [x, y, z] = points[i];
      const Mesh mesh = mesh_of_one_cell({{x - half, y - half, z}, {x + half, y + half, z}}, 2);
      if (data_->has_midpoints()) {
        data_->midpoints(mesh, only_cell, time_, values_.arrays(i));
      } else {
        data_->averages(mesh, only_cell, time_, values_.arrays(i));
      }
    }
    if (data_->has_midpoints()) {
      values_.reset_padding(std::ssize(points));
      data_->equations().to_conserved(std::ssize(points), values_.arrays(), values_.arrays());
    }
  }

  /// It sums the differences from the middle's value, which returns constant data exactly, and in pairs, so that
  /// mirrored cells get mirrored bits.
  [[nodiscard]] CellValues mean_by(const ThreePoints& rule, const Quadrilateral& cell) const {
    std::array<Position, nine_points.size()> points{};
    std::array<double, nine_points.size()> weights{};
    for (std::size_t k = 0; k < points.size(); ++k) {
      const auto [s, t] = nine_points[k];
      const auto weight = [&](double side) { return side == 0.0 ? 1.0 - 2.0 * rule.weight : rule.weight; };
      points[k] = cell.at(s * rule.node, t * rule.node);
      weights[k] = weight(s) * weight(t) * cell.jacobian(s * rule.node, t * rule.node);
    }
    const double total = weights[0] + (sum_of_pairs(&weights[1]) + sum_of_pairs(&weights[first_corner]));
    evaluate(points, std::hypot(points[1][0] - points[4][0], points[1][1] - points[4][1]));
    return CellValues::generate(values_.arrays().count, [&](std::int64_t v) {
      const double* const values = values_.arrays()[v];
      std::array<double, nine_points.size()> terms{};
      for (std::size_t k = 0; k < terms.size(); ++k) {
        terms[k] = weights[k] * (values[k] - values[0]);
      }
      return values[0] + (total > 0.0 ? (sum_of_pairs(&terms[1]) + sum_of_pairs(&terms[first_corner])) / total : 0.0);
    });
  }

  /// How far the data's own average over the cell's hull is from all that points show, as when a small blast lies
  /// between them. The hull may reach where the data are not defined, and then says nothing.
  [[nodiscard]] double hidden_excess(const Corners& cell, const CellValues& mean, Seen seen) const {
    const Hull hull = hull_of(cell);
    double excess = 0.0;
    failure_of([&] {
      data_->averages(mesh_of_one_cell(hull, 2), only_cell, time_, values_.arrays());
      const CellValues average = read_cell(values_.arrays(), 0);
      if (seen.gap(average, mean, 1.0) > 0.0) {
        const Corners outer{
            hull.lower, {hull.upper[0], hull.lower[1], 0.0}, hull.upper, {hull.lower[0], hull.upper[1], 0.0}};
        evaluate(outer, hull.upper[0] - hull.lower[0]);
        seen.add(values_.arrays(), std::ssize(outer));
        excess = seen.gap(average, mean, 1.0);
      }
    });
    return excess;
  }

  /// `first_excess` is what the whole cell hid.
  // NOLINTNEXTLINE(misc-no-recursion)
  [[nodiscard]] CellValues refined_mean(const Corners& corners, int level, double first_excess) const {
    const Quadrilateral cell(corners);
    CellValues mean = mean_by(gauss_points, cell);
    Seen seen{mean, mean};
    seen.add(values_.arrays(), nine_points.size());
    const bool is_rough =
        std::ranges::any_of(std::array{simpson_points, two_gauss_points}, [&](const ThreePoints& rule) {
          const CellValues other = mean_by(rule, cell);
          seen.add(values_.arrays(), nine_points.size());
          return seen.gap(mean, other, 0.005) > 0.0;  // as on a jump, or a wave of under five cells
        });
    const double excess = hidden_excess(corners, mean, seen);
    if (level == deepest && first_excess > 0.0 && excess > 0.25 * std::ldexp(first_excess, 2 * deepest)) {
      data_->refuse(
          fmt::format("near {} its averages hold an amount that lies in a point, which a mapped mesh cannot "
                      "sample; spread it over about a cell, in its values at points too",
                      describe_place(cell.at(0.0, 0.0), 2)));
    }
    if (level == deepest || (!is_rough && excess == 0.0)) {
      return mean;
    }
    std::array<CellValues, 4> terms;
    std::array<double, 4> weights{};
    for (std::size_t k = 0; k < terms.size(); ++k) {
      const auto [s, t] = nine_points[first_corner + k];
      weights[k] = cell.jacobian(0.5 * s, 0.5 * t);
      terms[k] = weights[k] * (refined_mean(cell.quarter(s, t), level + 1, level == 0 ? excess : first_excess) - mean);
    }
    const CellValues change = ((terms[0] + terms[1]) + (terms[2] + terms[3])) / sum_of_pairs(weights.data());
    // A new point may hit a removable singularity, as of sin(x) / x.
    return std::ranges::all_of(change, [](double value) { return std::isfinite(value); }) ? mean + change : mean;
  }

  const Initial* data_;
  double time_;
  CellArrays values_;
};

}  // namespace

void sample_at(const Initial& data, const Position& point, double time, const Variables& primitive) {
  data.midpoints(mesh_of_one_cell({point, point}, data.equations().dimension()), only_cell, time, primitive);
}

void sample_averages(const Initial& data, const Geometry& geometry, const Box& box, double time,
                     const Variables& conserved) {
  if (!geometry.is_mapped()) {
    data.averages(geometry.mesh(), box, time, conserved);
    return;
  }
  const PointQuadrature quadrature(data, time);
  for_each_cell(box, [&](const Index& cell, std::int64_t position) {
    if (const Corners corners = geometry.corners(cell); fills_its_hull(corners)) {
      data.averages(mesh_of_one_cell(hull_of(corners), geometry.mesh().dimension), only_cell, time,
                    from_position(conserved, position));
    } else {
      write_cell(quadrature.mean(corners), conserved, position);
    }
  });
}

void sample_midpoints(const Initial& data, const Geometry& geometry, const Box& box, double time,
                      const Variables& primitive) {
  if (!geometry.is_mapped()) {
    data.midpoints(geometry.mesh(), box, time, primitive);
    return;
  }
  for_each_cell(box, [&](const Index& cell, std::int64_t position) {
    sample_at(data, geometry.centroid(cell), time, from_position(primitive, position));
  });
}

void sample_averages(const Scheme& scheme, const Box& box, double time, const Variables& conserved) {
  sample_averages(scheme.initial, Geometry(scheme.setting), box, time, conserved);
}

void sample_midpoints(const Scheme& scheme, const Box& box, double time, const Variables& primitive) {
  sample_midpoints(scheme.initial, Geometry(scheme.setting), box, time, primitive);
}

}  // namespace fluxlab::host
