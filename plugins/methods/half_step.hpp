// Hancock's half step: one change of the primitive variables per cell, which is added to all its edges.
#pragma once

#include <fluxlab/componentwise.hpp>
#include <fluxlab/general/pack_equations.hpp>
#include <fluxlab/positivity.hpp>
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

/// dW/dt = -A(W) dW/dx along one axis, times a factor.
template <int D>
State<Pack, D> rate(const State<Pack, D>& cell, Pack volume, const State<Pack, D>& slope, int axis, double factor,
                    double gamma) {
  const Pack speed = factor * cell.velocity[axis];
  const Pack expansion = factor * slope.velocity[axis];
  State<Pack, D> change = componentwise([&](Pack value) { return speed * value; }, slope);
  change.density = fma(cell.density, expansion, change.density);
  change.velocity[axis] = fma(factor * volume, slope.pressure, change.velocity[axis]);
  change.pressure = fma(gamma * cell.pressure, expansion, change.pressure);
  return change;
}

/// `change_along(cell, its specific volume, slope, axis, i)` is what one axis does in half a step.
template <int D, class Change>
[[gnu::flatten, gnu::noinline]] bool move_edges(const GeneralBlock& block, const Index& first, std::int64_t count,
                                                const EdgeRows& rows, const Change change_along) {
  std::array<Arrays, D> lowers{};
  std::array<Arrays, D> uppers{};
  for (int axis = 0; axis < D; ++axis) {
    lowers[axis] = gas_slots(rows.lower[axis]);
    uppers[axis] = gas_slots(rows.upper[axis]);
  }
  const Arrays cells = gas_slots(block.row(block.cells, first));
  Mask positive = !Mask{};
  for (std::int64_t i = 0; i < count; i += lanes) {
    const State<Pack, D> cell = load<State, D>(cells, i);
    const Pack volume = 1.0 / cell.density;
    State<Pack, D> change{};
#pragma GCC unroll 3
    for (int axis = 0; axis < D; ++axis) {
      const State<Pack, D> slope =
          componentwise(std::minus(), load<State, D>(uppers[axis], i), load<State, D>(lowers[axis], i));
      const State<Pack, D> along = change_along(cell, volume, slope, axis, i);
      change = axis == 0 ? along : componentwise(std::plus(), change, along);
    }
    State<Pack, D> least = cell;  // no NaN is lost: through the change, it reaches all edges or none
#pragma GCC unroll 3
    for (int axis = 0; axis < D; ++axis) {
      const State<Pack, D> lower = componentwise(std::plus(), load<State, D>(lowers[axis], i), change);
      const State<Pack, D> upper = componentwise(std::plus(), load<State, D>(uppers[axis], i), change);
      store(lower, lowers[axis], i);
      store(upper, uppers[axis], i);
      least = componentwise([](Pack a, Pack b, Pack c) { return min(a, min(b, c)); }, least, lower, upper);
    }
    positive = positive && is_positive(least);
  }
  return all(positive);
}

/// Returns whether all the edges are positive.
template <int D>
bool of_gas(const GeneralBlock& block, const Index& first, std::int64_t count, const EdgeRows& rows, double gamma) {
  using Cell = const State<Pack, D>&;
  if constexpr (D < 3) {
    if (block.metrics != nullptr) {
      const RowMetrics metrics(*block.metrics, first);
      const double factor = -0.5 * block.step;
      return move_edges<D>(block, first, count, rows,
                           [=](Cell cell, Pack volume, Cell slope, int axis, std::int64_t i) {
                             return mapped_rate(cell, volume, slope, metrics.cell(axis, i), factor, gamma);
                           });
    }
  }
  std::array<double, D> factors{};
  for (int axis = 0; axis < D; ++axis) {
    factors[axis] = -0.5 * block.step / block.width[axis];
  }
  return move_edges<D>(block, first, count, rows,
                       [=](Cell cell, Pack volume, Cell slope, int axis, std::int64_t /*i*/) {
                         return rate(cell, volume, slope, axis, factors[axis], gamma);
                       });
}

}  // namespace methods::half_step
