#pragma once

#include <fluxlab/componentwise.hpp>
#include <fluxlab/positivity.hpp>
#include <functional>

#include "order.hpp"

namespace methods {

class MusclHancock final : public Method {
 public:
  static Description describe() {
    return {.name = "muscl_hancock",
            .summary =
                "Second order in one stage: limited slopes, an unsplit half step of the primitive variables in each "
                "cell, then one flux per face.",
            .citation = "B. van Leer, SIAM J. Sci. Stat. Comput. 5 (1984) 1-20",
            .claims = all_claims};
  }

  [[nodiscard]] MethodDefaults defaults() const override {
    return {.flux = "hllc", .reconstruction = "muscl", .cfl = 0.9};
  }

  [[nodiscard]] MethodTraits traits(const Parts& parts) const override {
    MethodTraits traits{.reach = MethodBlock::edge_reach(parts) + 1, .scratch_count = scratch_count};
    limit_order(traits, parts, 2, 2, "muscl");
    return traits;
  }

  void fluxes(const MethodBlock& block) const override {
    with_dimension(block.dimension, [&](auto dimension) { sweep<dimension()>(block); });
  }

 private:
  // The scratch arrays: the lower edges by axis, the upper ones along x and z, two for those along y, and a spare.
  static constexpr int scratch_count = 8;

  /// The edges of a row of cells, from the ghost cell before it on.
  struct EdgeRows {
    std::array<Arrays, 3> lower{};
    std::array<Arrays, 3> upper{};
    bool positive = true;  // all edges of the block so far; then there is nothing to restore
  };

  /// Row by row, through the block and one layer of ghost cells. Only the upper edges of the rows below are kept.
  template <int D>
  static void sweep(const MethodBlock& block) {
    const std::int64_t* const count = block.box.count;
    const Index margin{1, D > 1 ? 1 : 0, D > 2 ? 1 : 0};
    EdgeRows edges{{block.scratch[0], block.scratch[1], block.scratch[2]}, {block.scratch[3], block.scratch[4], {}}};
    Arrays upper_below = block.scratch[5];
    for (std::int64_t k = -margin[2]; k < count[2] + margin[2]; ++k) {
      for (std::int64_t j = -margin[1]; j < count[1] + margin[1]; ++j) {
        std::swap(upper_below, edges.upper[1]);
        take_row<D>(block, {0, j, k}, edges, upper_below);
      }
    }
  }

  /// The row's edges, and the fluxes through its faces along x and those below it.
  template <int D>
  static void take_row(const MethodBlock& block, const Index& first, EdgeRows& edges, const Arrays& upper_below) {
    const std::int64_t* const count = block.box.count;
    const bool within_y = first[1] >= 0 && first[1] < count[1];
    const bool within_z = first[2] >= 0 && first[2] < count[2];
    if (!within_y && !within_z) {
      return;
    }
    // Two planes take turns along z.
    const auto plane_row = [&](std::int64_t k) { return block.row(block.scratch[6], {0, first[1], (k + 2) % 2 - 1}); };
    edges.upper[2] = D > 2 ? plane_row(first[2]) : Arrays{};
    edges.positive = predict<D>(block, moved(first, 0, -1), count[0] + 2, edges) && edges.positive;
    const auto solve = [&](int axis, std::int64_t faces, const Arrays& left, const Arrays& right) {
      if (!edges.positive) {
        block.restore(axis, first, faces, left, right);
      }
      block.case_flux(axis, faces, left, right, block.row(block.flux[axis], first));
    };
    if (within_y && within_z) {
      solve(0, count[0] + 1, edges.upper[0], advanced(edges.lower[0], 1));
    }
    if (D > 1 && first[1] >= 0 && within_z) {
      solve(1, count[0], advanced(upper_below, 1), advanced(edges.lower[1], 1));
    }
    if (D > 2 && first[2] >= 0 && within_y) {
      solve(2, count[0], advanced(plane_row(first[2] - 1), 1), advanced(edges.lower[2], 1));
    }
  }

  /// dW/dt = -A(W) dW/dx along one axis, times a factor.
  template <int D>
  static State<Pack, D> rate(const State<Pack, D>& cell, Pack volume, const State<Pack, D>& slope, int axis,
                             double factor, double gamma) {
    const Pack speed = factor * cell.velocity[axis];
    const Pack expansion = factor * slope.velocity[axis];
    State<Pack, D> change = componentwise([&](Pack value) { return speed * value; }, slope);
    change.density = fma(cell.density, expansion, change.density);
    change.velocity[axis] = fma(factor * volume, slope.pressure, change.velocity[axis]);
    change.pressure = fma(gamma * cell.pressure, expansion, change.pressure);
    return change;
  }

  /// Returns whether all the edges are positive.
  template <int D>
  [[gnu::flatten, gnu::noinline]] static bool predict(const MethodBlock& block, const Index& first, std::int64_t count,
                                                      const EdgeRows& edges) {
    std::array<double, D> factors{};
    for (int axis = 0; axis < D; ++axis) {
      block.cell_edges(axis, first, count, false, edges.lower[axis], edges.upper[axis], block.scratch[7]);
      factors[axis] = -0.5 * block.step / block.width[axis];
    }
    const Arrays cells = block.row(block.cells, first);
    const double gamma = block.gamma;
    Mask positive = !Mask{};
    for (std::int64_t i = 0; i < count; i += lanes) {
      const State<Pack, D> cell = load<State, D>(cells, i);
      const Pack volume = 1.0 / cell.density;
      State<Pack, D> change{};
#pragma GCC unroll 3
      for (int axis = 0; axis < D; ++axis) {
        const State<Pack, D> slope =
            componentwise(std::minus(), load<State, D>(edges.upper[axis], i), load<State, D>(edges.lower[axis], i));
        const State<Pack, D> along = rate(cell, volume, slope, axis, factors[axis], gamma);
        change = axis == 0 ? along : componentwise(std::plus(), change, along);
      }
      State<Pack, D> least = cell;  // no NaN is lost: through the change, it reaches all edges or none
#pragma GCC unroll 3
      for (int axis = 0; axis < D; ++axis) {
        const State<Pack, D> lower = componentwise(std::plus(), load<State, D>(edges.lower[axis], i), change);
        const State<Pack, D> upper = componentwise(std::plus(), load<State, D>(edges.upper[axis], i), change);
        store(lower, edges.lower[axis], i);
        store(upper, edges.upper[axis], i);
        least = componentwise([](Pack a, Pack b, Pack c) { return min(a, min(b, c)); }, least, lower, upper);
      }
      positive = positive && is_positive(least);
    }
    return all(positive);
  }
};

}  // namespace methods
