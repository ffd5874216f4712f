#pragma once

#include <fluxlab/method.hpp>

#include "order.hpp"

namespace methods {

using namespace fluxlab;

class Midpoint final : public Method {
 public:
  static Description describe() {
    return {.name = "midpoint",
            .summary =
                "The method of lines with one flux at each face's midpoint. On nonlinear flows in 2D and 3D it has "
                "order 2 at most; in 1D, the reconstruction's.",
            .claims = all_claims};
  }

  [[nodiscard]] MethodDefaults defaults() const override { return {"godunov", "constant", "euler"}; }

  [[nodiscard]] MethodTraits traits(const Parts& parts) const override {
    return {.reach = static_cast<int>(parts.reconstruction().reach),
            .corners = false,
            .order = std::min(2, parts.reconstruction_order(false)),
            .scratch_count = MethodBlock::reconstruction_scratch,
            .midpoint_rule = true};
  }

  void fluxes(const MethodBlock& block) const override {
    for (int axis = 0; axis < block.dimension; ++axis) {
      block.for_each_reconstructed_row(
          axis, false, [&](const Index& first, std::int64_t count, const Arrays& left, const Arrays& right) {
            block.case_flux(axis, count, left, right, block.row(block.flux[axis], first));
          });
    }
  }
};

}  // namespace methods
