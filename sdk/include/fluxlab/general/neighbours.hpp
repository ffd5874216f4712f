// Differences between the cells of a diagnostic's row and their neighbours, on any mesh.
#pragma once

#include <fluxlab/general/error_functional.hpp>
#include <fluxlab/geometry.hpp>

namespace fluxlab {

class Neighbours {
 public:
  explicit Neighbours(const Setting& setting) : geometry_(setting) {}

  [[nodiscard]] const Geometry& geometry() const { return geometry_; }

  /// False where the row has a ghost cell: in a solid, or beyond a side that is not periodic.
  template <class Row>
  [[nodiscard]] bool has(const Row& row, Index cell, int axis, int side) const {
    const std::int64_t count = geometry_.mesh().cells[axis];
    cell[axis] += 2 * side - 1;
    if (cell[axis] < 0 || cell[axis] >= count) {
      if (row.periodic[axis] == 0) {
        return false;
      }
      cell[axis] = (cell[axis] + count) % count;
    }
    return !geometry_.is_solid(cell);
  }

  /// Gives the gradient of any primitive variable in one cell of a row. Differences are central, and one-sided where a
  /// neighbour is missing. On a mapped mesh they are exact for a variable that is linear in the centroids.
  class Gradient {
   public:
    Gradient(const Neighbours& neighbours, const GeneralFunctionalRow& row, const Index& cell, std::int64_t i)
        : dimension_(static_cast<int>(neighbours.geometry().mesh().dimension)),
          is_mapped_(neighbours.geometry().is_mapped()) {
      const Geometry& geometry = neighbours.geometry();
      for (int axis = 0; axis < dimension_; ++axis) {
        std::array<Index, 2> cells{cell, cell};
        for (int side = 0; side < 2; ++side) {
          const bool is_there = neighbours.has(row, cell, axis, side);
          ends_[axis][side] = Variables(is_there ? row.neighbour[axis][side] : row.state).from(i);
          cells[side][axis] += is_there ? 2 * side - 1 : 0;
        }
        if (cells[0] == cells[1]) {
          ++cells[1][axis];  // the difference is zero, over any distance
        }
        if (is_mapped_) {
          const Position from = geometry.centroid(cells[0]);
          const Position to = geometry.centroid(cells[1]);
          spans_[axis] = {to[0] - from[0], to[1] - from[1], 0.0};
        } else {
          spans_[axis][axis] = static_cast<double>(cells[1][axis] - cells[0][axis]) * cell_width(geometry.mesh(), axis);
        }
      }
    }

    [[nodiscard]] Position of(std::int64_t variable) const {
      Position change{};
      for (int axis = 0; axis < dimension_; ++axis) {
        change[axis] = ends_[axis][1][variable][0] - ends_[axis][0][variable][0];
      }
      if (!is_mapped_) {
        return {change[0] / spans_[0][0], change[1] / spans_[1][1], change[2] / spans_[2][2]};
      }
      const double area = spans_[0][0] * spans_[1][1] - spans_[0][1] * spans_[1][0];
      return {(change[0] * spans_[1][1] - change[1] * spans_[0][1]) / area,
              (change[1] * spans_[0][0] - change[0] * spans_[1][0]) / area, 0.0};
    }

   private:
    int dimension_;
    bool is_mapped_;
    std::array<std::array<Variables, 2>, 3> ends_{};
    std::array<Position, 3> spans_{{{1.0, 0.0, 0.0}, {0.0, 1.0, 0.0}, {0.0, 0.0, 1.0}}};  // from one end to the other
  };

 private:
  Geometry geometry_;
};

}  // namespace fluxlab
