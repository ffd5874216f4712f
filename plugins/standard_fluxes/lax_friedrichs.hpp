#pragma once

#include "for_any_equations.hpp"

namespace standard_fluxes {

class LaxFriedrichs : public AnyFormula {
 public:
  using AnyFormula::AnyFormula;

  static Description describe() {
    return {.name = "lax_friedrichs",
            .summary =
                "The mean flux with the diffusion of the fastest wave in the whole mesh. This global form does not "
                "depend on the time step.",
            .citation = "P. D. Lax, Comm. Pure Appl. Math. 7 (1954) 159-193",
            .claims = "positivity galilean_invariance scale_invariance no_odd_even_decoupling",
            .serves_mapped = true};
  }

  [[nodiscard]] auto flux(const auto& left, const auto& right, const auto& law, const auto& face) const {
    return diffused(left, right, max(law.greatest_speed(left, right), face.greatest_wave_speed), law);
  }

  /// The axes' fastest waves may be in different cells, which the CFL condition does not see.
  [[nodiscard]] double step_limit(const double* speeds) const {
    double rate = 0.0;
    for (int axis = 0; axis < mesh().dimension; ++axis) {
      rate += speeds[axis] / geometry().least_width(axis);
    }
    return 1.0 / rate;
  }
};

}  // namespace standard_fluxes
