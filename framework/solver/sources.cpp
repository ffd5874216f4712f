#include "framework/solver/sources.hpp"

#include "framework/mesh/boxes.hpp"
#include "framework/solver/scratch_rows.hpp"

namespace fluxlab::host {

Index index_in_mesh(const Scheme& scheme, Index cell) {
  for (int axis = 0; axis < scheme.dimension(); ++axis) {
    const std::int64_t cells = scheme.setting.mesh.cells[axis];
    cell[axis] = scheme.boundary(axis, 0).periodic() ? (cell[axis] % cells + cells) % cells
                                                     : std::clamp<std::int64_t>(cell[axis], 0, cells - 1);
  }
  return cell;
}

namespace {

void write_own_source(const Equations& equations, std::int64_t count, const Variables& state, const Variables& rates,
                      double greatest_speed) {
  thread_local CellArrays room;  // the caller's arrays need not be padded
  const Variables padded_state = room.reset_rows(2 * state.count, count + FLUXLAB_ROW_PADDING);
  const Variables states{padded_state.first, padded_state.pitch, state.count};
  const Variables result{padded_state[state.count], padded_state.pitch, state.count};
  copy_cells(state, states, count);
  pad_after(states, count);
  equations.evaluate(Operation::source, count, states, result, {0, greatest_speed});
  copy_cells(result, rates, count);
}

}  // namespace

void write_source_rates(const Scheme& scheme, const Box& box, double time, const Variables& state,
                        const Variables& rates, double greatest_speed) {
  if (scheme.equations().has(Operation::source)) {
    write_own_source(scheme.equations(), cell_count(box), state, rates, greatest_speed);
  } else {
    for (std::int64_t variable = 0; variable < rates.count; ++variable) {
      std::fill_n(rates[variable], cell_count(box), 0.0);
    }
  }
  const std::int64_t end = box.first[0] + box.count[0];
  for_each_row(box, [&](Index first) {
    while (first[0] < end) {
      const Index inside = index_in_mesh(scheme, first);
      const std::int64_t count = inside[0] == first[0] ? std::min(end, scheme.setting.mesh.cells[0]) - first[0] : 1;
      const std::int64_t position = position_in(box, first);
      const fluxlab_general_source_row row{sizeof(row),
                                           {{inside[0], inside[1], inside[2]}, {count, 1, 1}},
                                           time,
                                           state.from(position),
                                           rates.from(position)};
      for (const Source& source : scheme.sources) {
        source.add(row);
      }
      first[0] += count;
    }
  });
}

}  // namespace fluxlab::host
