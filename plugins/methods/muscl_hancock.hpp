#pragma once

#include "gas_half_step.hpp"
#include "order.hpp"

namespace methods {

class MusclHancock final : public CaseMethod {
 public:
  using CaseMethod::CaseMethod;

  static Description describe() {
    return {.name = "muscl_hancock",
            .summary =
                "Second order in one stage: limited slopes, an unsplit half step of the primitive variables in each "
                "cell, then one flux per face.",
            .citation = "B. van Leer, SIAM J. Sci. Stat. Comput. 5 (1984) 1-20",
            .claims = all_claims,
            .serves_mapped = true};
  }

  [[nodiscard]] MethodDefaults defaults() const override {
    return {.flux = quick_upwind_flux(), .reconstruction = "muscl", .cfl = 0.9};
  }

  [[nodiscard]] MethodTraits traits(const Parts& parts) const override {
    MethodTraits traits{.reach = GeneralBlock::edge_reach(parts) + 1, .scratch_count = scratch_count};
    limit_order(traits, parts, 2, 2, "muscl");
    return traits;
  }

  /// Row by row, through the block and one layer of ghost cells. Only the upper edges of the rows below are kept.
  void fluxes(const GeneralBlock& block) const override {
    const std::int64_t* const count = block.box.count;
    const Index margin{1, block.dimension > 1 ? 1 : 0, block.dimension > 2 ? 1 : 0};
    EdgeRows edges{{{block.scratch[0], block.scratch[1], block.scratch[2]}, {block.scratch[3], block.scratch[4], {}}}};
    Variables upper_below = block.scratch[5];
    for (std::int64_t k = -margin[2]; k < count[2] + margin[2]; ++k) {
      for (std::int64_t j = -margin[1]; j < count[1] + margin[1]; ++j) {
        std::swap(upper_below, edges.upper[1]);
        take_row(block, {0, j, k}, edges, upper_below);
        // Its faces were the last that the row below it lacked.
        const Index below = moved({0, j, k}, static_cast<int>(block.dimension) - 1, -1);
        if (below[1] >= 0 && below[1] < count[1] && below[2] >= 0) {
          block.finish_rows(below[1], below[2]);
        }
      }
    }
  }

 private:
  // The scratch arrays: the lower edges by axis, the upper ones along x and z, two for those along y, and a spare.
  static constexpr int scratch_count = 8;

  /// From the ghost cell before the row on.
  struct EdgeRows : half_step::EdgeRows {
    bool admissible = true;  // all edges of the block so far are known to be; then there is nothing to restore
  };

  /// The row's edges, and the fluxes through its faces along x and those below it.
  void take_row(const GeneralBlock& block, const Index& first, EdgeRows& edges, const Variables& upper_below) const {
    const std::int64_t* const count = block.box.count;
    const bool within_y = first[1] >= 0 && first[1] < count[1];
    const bool within_z = first[2] >= 0 && first[2] < count[2];
    if (!within_y && !within_z) {
      return;
    }
    // Two planes take turns along z.
    const auto plane_row = [&](std::int64_t k) { return block.row(block.scratch[6], {0, first[1], (k + 2) % 2 - 1}); };
    edges.upper[2] = block.dimension > 2 ? plane_row(first[2]) : Variables{};
    edges.admissible = predict(block, moved(first, 0, -1), count[0] + 2, edges) && edges.admissible;
    const auto solve = [&](int axis, std::int64_t faces, const Variables& left, const Variables& right) {
      if (!edges.admissible) {
        block.restore(axis, first, faces, left, right);
      }
      block.flux_at(axis, first, faces, left, right, block.row(block.flux[axis], first));
    };
    if (within_y && within_z) {
      solve(0, count[0] + 1, edges.upper[0], edges.lower[0].from(1));
    }
    if (block.dimension > 1 && first[1] >= 0 && within_z) {
      solve(1, count[0], upper_below.from(1), edges.lower[1].from(1));
    }
    if (block.dimension > 2 && first[2] >= 0 && within_y) {
      solve(2, count[0], plane_row(first[2] - 1).from(1), edges.lower[2].from(1));
    }
  }

  /// Returns whether all the edges are known to be admissible.
  [[nodiscard]] bool predict(const GeneralBlock& block, const Index& first, std::int64_t count,
                             const EdgeRows& edges) const {
    for (int axis = 0; axis < block.dimension; ++axis) {
      block.cell_edges(axis, first, count, false, edges.lower[axis], edges.upper[axis], block.scratch[7]);
    }
    bool admissible = law().bounded_count() == 0;
    if (is_gas()) {
      with_dimension(block.dimension, [&](auto dimension) {
        admissible = half_step::of_gas<dimension()>(block, first, count, edges, gas().gamma());
      });
    } else {
      half_step::by_fluxes(block, first, count, edges, law());
    }
    return admissible;
  }
};

}  // namespace methods
