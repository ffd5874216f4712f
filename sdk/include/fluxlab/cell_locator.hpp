// Finds the cell of a mapped mesh in which a point lies.
#pragma once

#include <fluxlab/geometry.hpp>
#include <optional>
#include <vector>

namespace fluxlab {

/// For one or two dimensions. It sorts the cells into a grid of bins, once. Thread-safe.
class CellLocator {
 public:
  explicit CellLocator(const Geometry& geometry) : geometry_(geometry) {
    const Mesh& mesh = geometry.mesh();
    const auto [lower, upper] = geometry.hull();
    bins_ = {mesh.dimension, {1, 1, 1}, {lower[0], lower[1], 0.0}, {upper[0], upper[1], 1.0}};
    const auto cells = static_cast<double>(cell_count(whole_box(mesh)));
    for (int axis = 0; axis < mesh.dimension; ++axis) {
      bins_.cells[axis] = std::llround(mesh.dimension == 1 ? cells : std::sqrt(cells));
    }
    members_.resize(cell_count(whole_box(bins_)));
    for_each_cell(whole_box(mesh), [&](const Index& cell, std::int64_t position) {
      for_each_cell(bins_under(cell), [&](const Index& bin, std::int64_t /*position*/) {
        members_[bin[0] + bins_.cells[0] * bin[1]].push_back(position);
      });
    });
  }

  /// Nothing outside the mesh. A point on an edge between two cells lies in one of them.
  [[nodiscard]] std::optional<Index> find(const Position& point) const {
    const std::int64_t columns = geometry_.mesh().cells[0];
    for (const std::int64_t position : members_[bin_of(point, 0) + bins_.cells[0] * bin_of(point, 1)]) {
      if (const Index cell{position % columns, position / columns, 0}; contains(cell, point)) {
        return cell;
      }
    }
    return std::nullopt;
  }

 private:
  [[nodiscard]] std::int64_t bin_of(const Position& point, int axis) const {
    if (axis >= bins_.dimension) {
      return 0;
    }
    const double place = (point[axis] - bins_.lower[axis]) / cell_width(bins_, axis);
    return place > 0.0 ? static_cast<std::int64_t>(std::min(place, static_cast<double>(bins_.cells[axis] - 1))) : 0;
  }

  [[nodiscard]] Box bins_under(const Index& cell) const {
    const auto [lower, upper] = hull_of(geometry_.corners(cell));
    Box bins{{0, 0, 0}, {1, 1, 1}};
    for (int axis = 0; axis < 2; ++axis) {
      bins.first[axis] = bin_of(lower, axis);
      bins.count[axis] = bin_of(upper, axis) - bins.first[axis] + 1;
    }
    return bins;
  }

  /// By the edges that a ray along x crosses. Each is taken from its lower end, so both its cells round it alike.
  [[nodiscard]] bool contains(const Index& cell, const Position& point) const {
    const std::array<Position, 4> around = geometry_.corners(cell);
    if (bins_.dimension == 1) {
      return (point[0] < around[0][0]) != (point[0] < around[1][0]);
    }
    bool inside = false;
    for (std::size_t edge = 0; edge < around.size(); ++edge) {
      const auto [low, high] = std::minmax(around[edge], around[(edge + 1) % around.size()],
                                           [](const Position& p, const Position& q) { return p[1] < q[1]; });
      if (low[1] <= point[1] && point[1] < high[1] &&
          point[0] < low[0] + (point[1] - low[1]) / (high[1] - low[1]) * (high[0] - low[0])) {
        inside = !inside;
      }
    }
    return inside;
  }

  Geometry geometry_;
  Mesh bins_{};
  std::vector<std::vector<std::int64_t>> members_;  // the positions of the cells that may reach into each bin
};

}  // namespace fluxlab
