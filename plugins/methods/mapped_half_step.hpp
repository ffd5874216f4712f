// The rates of Hancock's half step on a mapped mesh. The jump between a cell's edges along an axis, times the cell's
// direction and inverse width along it, is that axis' share of the gradient.
#pragma once

#include <fluxlab/general/chunk.hpp>
#include <fluxlab/general/metrics.hpp>

namespace methods::half_step {

using namespace fluxlab;

/// Adds what the jump along `axis` of the flux along x (component 0) or y does, times a factor.
inline void add_mapped_change(const RowMetrics& metrics, int axis, int component, double factor, std::int64_t count,
                              const Variables& lower, const Variables& upper, const Variables& change) {
  const bool is_first = axis == 0 && component == 0;
  for (std::int64_t i = 0; i < count; i += lanes) {
    const MeshDirection direction = metrics.cell(axis, i);
    const Pack weight = factor * direction.size * (component == 0 ? direction.x : direction.y);
    for (std::int64_t v = 0; v < change.count; ++v) {
      const Pack added = weight * (Pack::load(upper[v] + i) - Pack::load(lower[v] + i));
      (is_first ? added : Pack::load(change[v] + i) + added).store(change[v] + i);
    }
  }
}

}  // namespace methods::half_step
