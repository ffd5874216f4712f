#pragma once

#include "case_method.hpp"
#include "order.hpp"

namespace methods {

class Midpoint final : public GeneralMethod {
 public:
  using GeneralMethod::GeneralMethod;

  static Description describe() {
    return {.name = "midpoint",
            .summary =
                "The method of lines with one flux at each face's midpoint. On nonlinear flows in 2D and 3D it has "
                "order 2 at most; in 1D, the reconstruction's.",
            .claims = all_claims,
            .serves_mapped = true};
  }

  [[nodiscard]] MethodDefaults defaults() const override { return {upwind_flux(), "constant", "euler"}; }

  [[nodiscard]] MethodTraits traits(const Parts& parts) const override {
    return {.reach = static_cast<int>(parts.reconstruction().reach),
            .corners = false,
            .order = std::min(2, parts.reconstruction_order(false)),
            .scratch_count = GeneralBlock::reconstruction_scratch,
            .midpoint_rule = true};
  }

  void fluxes(const GeneralBlock& block) const override {
    for (int axis = 0; axis < block.dimension; ++axis) {
      midpoint_fluxes(block, axis, false, [](const Index& /*first*/, std::int64_t /*count*/) {});
    }
  }
};

}  // namespace methods
