// Hancock's half step: one change of the primitive variables per cell, which is added to all its edges.
#pragma once

#include <fluxlab/general/pack_equations.hpp>
#include <functional>

#include "case_method.hpp"
#include "mapped_half_step.hpp"

namespace methods::half_step {

/// The edges of a row of cells, by axis.
struct EdgeRows {
  std::array<Variables, 3> lower{};
  std::array<Variables, 3> upper{};
};

/// The half step's change of the conserved variables, in `length` cells of a row from `start` on. It goes into the
/// first of the rows, and overwrites the others.
inline void write_change(const GeneralBlock& block, const Index& first, std::int64_t start, std::int64_t length,
                         const EdgeRows& edges, const Law& law, const std::array<Variables, 3>& rows) {
  const auto& [change, lower, upper] = rows;
  for (int axis = 0; axis < block.dimension; ++axis) {
    const auto find_fluxes = [&](int along) {
      law.evaluate(Operation::flux, length, edges.lower[axis].from(start), rows[1], block.along(along));
      law.evaluate(Operation::flux, length, edges.upper[axis].from(start), rows[2], block.along(along));
    };
    if (block.metrics != nullptr) {
      const RowMetrics metrics(*block.metrics, moved(first, 0, start));
      for (int component = 0; component < block.dimension; ++component) {
        find_fluxes(component);
        add_mapped_change(metrics, axis, component, -0.5 * block.step, length, lower, upper, change);
      }
      continue;
    }
    find_fluxes(axis);
    const double factor = -0.5 * block.step / block.width[axis];
    if (axis == 0) {
      transform_rows(length, change, [=](Pack a, Pack b) { return factor * (b - a); }, lower, upper);
    } else {
      transform_rows(
          length, change, [=](Pack sum, Pack a, Pack b) { return sum + factor * (b - a); }, change, lower, upper);
    }
  }
}

/// For any equations, from the fluxes of the edges. A cell that this would make inadmissible, as at the shore of a dry
/// bed, keeps its edges as they are.
[[gnu::flatten, gnu::noinline]] inline void by_fluxes(const GeneralBlock& block, const Index& first, std::int64_t count,
                                                      const EdgeRows& edges, const Law& law) {
  const std::int64_t rows = law.count();
  for_each_chunk(std::max(law.count(), law.bounded_count()), count, [&](std::int64_t start, std::int64_t length) {
    std::array<Chunk, 3> room;
    const Variables change = room[0].rows(rows, length);
    const Variables lower = room[1].rows(rows, length);
    const Variables upper = room[2].rows(rows, length);
    write_change(block, first, start, length, edges, law, {change, lower, upper});
    const Variables cells = block.row(block.cells, first).from(start);
    law.to_conserved(length, cells, lower);
    transform_rows(length, upper, std::plus(), lower, change);
    law.to_primitive(length, upper, upper);
    law.to_primitive(length, lower, lower);  // rounded alike, so that a cell without a change gets none
    transform_rows(length, change, std::minus(), upper, lower);
    const Variables bounded = room[1].rows(law.bounded_count(), length);
    law.evaluate(Operation::bounded, length, upper, bounded);
    for (std::int64_t i = 0; i < length; i += lanes) {
      const Mask admissible = is_within_bounds(law, bounded, i);
      for (std::int64_t v = 0; v < rows && !all(admissible); ++v) {
        select(admissible, Pack::load(change[v] + i), 0.0).store(change[v] + i);
      }
    }
    for (int axis = 0; axis < block.dimension; ++axis) {
      for (const Variables& edge : {edges.lower[axis].from(start), edges.upper[axis].from(start)}) {
        transform_rows(length, edge, std::plus(), edge, change);
      }
    }
  });
}

}  // namespace methods::half_step
