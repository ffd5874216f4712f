#include "framework/analysis/point_diagnostics.hpp"

#include "framework/analysis/polynomials.hpp"
#include "framework/analysis/volumes.hpp"
#include "framework/mesh/boxes.hpp"
#include "framework/parallel/ranks.hpp"
#include "framework/parallel/threads.hpp"
#include "framework/solver/own_numbers.hpp"

namespace fluxlab::host {
namespace {

fluxlab_general_functional_row row_over(const Scheme& scheme, const Index& first, std::int64_t count, double time) {
  auto row = sized<fluxlab_general_functional_row>();
  row.count = count;
  row.time = time;
  row.box = {{first[0], first[1], first[2]}, {count, 1, 1}};
  for (int axis = 0; axis < scheme.dimension(); ++axis) {
    row.periodic[axis] = scheme.boundary(axis, 0).periodic() ? 1 : 0;
  }
  return row;
}

/// Sets the row's neighbours, in `room`. The slopes are differences of second order towards the middle of the cell.
void continue_tangents(const MethodHandle& method, const Variables& unknowns, const CellPoint& point,
                       std::vector<CellArrays>& room, fluxlab_general_functional_row& row) {
  const Law& law = method.equations();
  room.resize(7);
  const Variables here = room.back().reset(law, row.count);
  primitives_at(method, row.count, unknowns, point, here);
  auto next = room.begin();
  for (int axis = 0; axis < law.dimension(); ++axis) {
    const double step = point[axis] < 0.5 ? 1e-5 : -1e-5;
    std::array<Variables, 2> sides{};
    CellPoint moved = point;
    for (int side = 0; side < 2; ++side) {
      row.neighbour[axis][side] = sides[side] = (next++)->reset(law, row.count);
      moved[axis] += step;
      primitives_at(method, row.count, unknowns, moved, sides[side]);
    }
    for (std::int64_t v = 0; v < law.count(); ++v) {
      for (std::int64_t i = 0; i < row.count; ++i) {
        const double slope = (4.0 * (sides[0][v][i] - here[v][i]) - (sides[1][v][i] - here[v][i])) / (2.0 * step);
        sides[0][v][i] = row.state[v][i] - slope;
        sides[1][v][i] = row.state[v][i] + slope;
      }
    }
  }
}

void observe_own_points(const Solver& solver, bool with_slopes, double time, Reducer& reducer) {
  const Scheme& scheme = solver.scheme();
  const MethodHandle& method = scheme.method;
  const std::int64_t n = scheme.equations().count();
  const std::vector<double> of_points = point_weights(method);
  const std::vector<Block>& blocks = solver.field().blocks();
  parallel_for(std::ssize(blocks), solver.threads(), [&](std::int64_t index, int thread) {
    const Block& block = blocks[index];
    const std::int64_t count = block.box.count[0];
    const CellArrays values = CellArrays::with_rows(method.point_count() * n, count);
    std::vector<CellArrays> room;
    std::vector<double> weights(count);
    for_each_row(block.box, [&](const Index& first) {
      fluxlab_general_functional_row row = row_over(scheme, first, count, time);
      const std::vector<double> stretches = stretches_of(scheme.geometry(), row.box);
      write_point_values(scheme, count, block.whole_from(first), values.arrays());
      for (std::int64_t point = 0; point < method.point_count(); ++point) {
        const Variables state = rows_of(values.arrays(), point * n, n);
        scheme.equations().to_primitive(count, state, state);
        row.state = state;
        if (with_slopes) {
          continue_tangents(method, block.whole_from(first), method.point(point), room, row);
        }
        std::ranges::fill(weights, of_points[point]);
        std::transform(stretches.begin(), stretches.end(), weights.begin(), weights.begin(), std::multiplies());
        reducer.add(row, weights, thread);
      }
    });
  });
}

void observe_one_point(const Solver& solver, const double* place, double time, Reducer& reducer) {
  constexpr double rounding = 1e-9;
  const Scheme& scheme = solver.scheme();
  Box touching{{0, 0, 0}, {1, 1, 1}};
  for (int axis = 0; axis < scheme.dimension(); ++axis) {
    touching = with_range(touching, axis, static_cast<std::int64_t>(std::floor(place[axis] - rounding)),
                          static_cast<std::int64_t>(std::floor(place[axis] + rounding)) + 1);
  }
  const CellArrays unknowns = CellArrays::with_rows(solver.field().rows(), 1);
  const CellArrays state(scheme.equations(), 1);
  for (const Block& block : solver.field().blocks()) {
    for_each_cell(intersection(touching, block.box), [&](const Index& cell, std::int64_t /*position*/) {
      CellPoint point{0.5, 0.5, 0.5};
      for (int axis = 0; axis < scheme.dimension(); ++axis) {
        point[axis] = std::clamp(place[axis] - static_cast<double>(cell[axis]), 0.0, 1.0);
      }
      copy_cells(block.whole_from(cell), unknowns.arrays(), 1);
      primitives_at(scheme.method, 1, unknowns.arrays(), point, state.arrays());
      fluxlab_general_functional_row row = row_over(scheme, cell, 1, time);
      row.state = state.arrays();
      reducer.add(row, stretches_of(scheme.geometry(), row.box), 0);
    });
  }
}

}  // namespace

void observe_points(const Solver& solver, const fluxlab_functional_traits& traits, double time, Reducer& reducer) {
  ranks::collectively([&] {
    if (traits.reading == FLUXLAB_READS_POINT) {
      observe_one_point(solver, traits.point, time, reducer);
    } else {
      observe_own_points(solver, traits.reading == FLUXLAB_READS_SLOPES, time, reducer);
    }
  });
}

}  // namespace fluxlab::host
