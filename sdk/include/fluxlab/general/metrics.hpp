// The faces and cells of a mapped mesh, several at a time.
#pragma once

#include <fluxlab/abi_metrics.h>

#include <fluxlab/setting.hpp>
#include <fluxlab/unit_vector.hpp>

namespace fluxlab::inline FLUXLAB_ISA {

using detail::UnitVector;

/// A unit vector, and an area or an inverse width.
struct MeshDirection : UnitVector {
  Pack size;
};

/// One row of cells; abi_metrics.h says what each quantity is.
class RowMetrics {
 public:
  /// From the cell `first` of a block on.
  explicit RowMetrics(const fluxlab_metrics& metrics, const Index& first = {})
      : rows_(metrics.rows.from(first[0] + first[1] * metrics.stride)), stride_(metrics.stride) {}

  [[nodiscard]] Pack inverse_volume(std::int64_t i) const { return Pack::load(rows_[FLUXLAB_INVERSE_VOLUME] + i); }
  /// `side` is 0 for the cells' lower faces, and 1 for their upper ones.
  [[nodiscard]] MeshDirection face(int axis, int side, std::int64_t i) const {
    return direction(FLUXLAB_FACE_DIRECTIONS + 3 * axis, i + side * (axis == 0 ? 1 : stride_));
  }
  [[nodiscard]] MeshDirection cell(int axis, std::int64_t i) const {
    return direction(FLUXLAB_CELL_DIRECTIONS + 3 * axis, i);
  }

 private:
  [[nodiscard]] MeshDirection direction(int row, std::int64_t i) const {
    return {UnitVector::load(rows_[row] + i, rows_[row + 1] + i), Pack::load(rows_[row + 2] + i)};
  }

  fluxlab_variables rows_;
  std::int64_t stride_;
};

}  // namespace fluxlab::inline FLUXLAB_ISA
