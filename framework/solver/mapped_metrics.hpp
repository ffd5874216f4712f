// The metrics of a mapped mesh, laid out block by block as the sweeps read them.
#pragma once

#include <fluxlab/abi_metrics.h>

#include <map>

#include "framework/mesh/field.hpp"
#include "framework/solver/scheme.hpp"

namespace fluxlab::host {

/// Of a block and its ghost cells. Indices count from the block's first cell.
class BlockMetrics {
 public:
  BlockMetrics() = default;
  BlockMetrics(const Scheme& scheme, const Box& box);

  [[nodiscard]] const Box& box() const { return box_; }
  [[nodiscard]] fluxlab_metrics from(const Index& cell) const {
    return {sizeof(fluxlab_metrics), rows_.from(cell[0] + cell[1] * stride_), stride_};
  }

  /// About, in blocks of this size; 0 if the mesh is Cartesian.
  static double bytes_per_cell(const Scheme& scheme, const Index& block);

 private:
  Box box_{};
  AlignedArray storage_;
  Variables rows_{};
  std::int64_t stride_ = 0;
};

/// Of this rank's blocks; none if the mesh is Cartesian.
class FieldMetrics {
 public:
  FieldMetrics(const Scheme& scheme, const Field& field, int threads);

  /// Null if the mesh is Cartesian.
  [[nodiscard]] const BlockMetrics* of(const Box& block) const {
    return blocks_.empty() ? nullptr : &blocks_.at({block.first[0], block.first[1]});
  }

 private:
  std::map<std::pair<std::int64_t, std::int64_t>, BlockMetrics> blocks_;  // by the first cell
};

}  // namespace fluxlab::host
