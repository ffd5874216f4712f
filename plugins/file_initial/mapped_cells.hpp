// Data in the cells of a mapped mesh. They are not resampled, so they serve only that mesh.
#pragma once

#include <fluxlab/cell_locator.hpp>

#include "grid.hpp"

namespace file_initial {

class MappedCells {
 public:
  /// Throws InvalidParameter unless the case has the grid's cells, in its order.
  MappedCells(const Grid& grid, const fluxlab::Geometry& geometry);

  /// The position in the grid of the cell that holds the point; for a point in no fluid cell, of a near one.
  [[nodiscard]] std::int64_t position_at(const fluxlab::Position& point) const;

 private:
  const Grid* grid_;
  fluxlab::Geometry geometry_;
  std::int64_t columns_;
  fluxlab::CellLocator locator_;
  std::vector<std::int64_t> outermost_;  // the fluid cells beside a side or a solid one
};

}  // namespace file_initial
