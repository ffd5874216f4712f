#include "framework/solver/sources.hpp"

#include "framework/mesh/boxes.hpp"
#include "framework/mesh/cell_arrays.hpp"

namespace fluxlab::host {
namespace {

Index index_in_mesh(const Scheme& scheme, Index cell) {
  for (int axis = 0; axis < scheme.dimension(); ++axis) {
    const std::int64_t cells = scheme.setting.mesh.cells[axis];
    cell[axis] = scheme.boundary(axis, 0).periodic() ? (cell[axis] % cells + cells) % cells
                                                     : std::clamp<std::int64_t>(cell[axis], 0, cells - 1);
  }
  return cell;
}

}  // namespace

void write_source_rates(const Scheme& scheme, const Box& box, double time, const Arrays& state, const Arrays& rates) {
  for (double* values : rates.slot) {
    std::fill_n(values, values == nullptr ? 0 : cell_count(box), 0.0);
  }
  const std::int64_t end = box.first[0] + box.count[0];
  for_each_row(box, [&](Index first) {
    while (first[0] < end) {
      const Index inside = index_in_mesh(scheme, first);
      const std::int64_t count = inside[0] == first[0] ? std::min(end, scheme.setting.mesh.cells[0]) - first[0] : 1;
      const std::int64_t position = position_in(box, first);
      const fluxlab_source_row row{sizeof(row),
                                   {{inside[0], inside[1], inside[2]}, {count, 1, 1}},
                                   time,
                                   advanced(state, position),
                                   advanced(rates, position)};
      for (const Source& source : scheme.sources) {
        source.add(row);
      }
      first[0] += count;
    }
  });
}

}  // namespace fluxlab::host
