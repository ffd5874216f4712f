#pragma once

#include <fluxlab/initial_condition.hpp>

#include "streams.hpp"

namespace shock_problems {

class ShockDiffraction final : public InitialCondition {
 public:
  static Description describe() {
    return {.name = "shock_diffraction",
            .summary =
                "A shock leaves a channel and turns the corner at (0.05, 0.6) of [0, 1]^2, until it reaches x = 0.85. "
                "The cells must be multiples of 20 and 5, such as [200, 200]. The corner is close to a vacuum.",
            .citation = "J. J. Quirk, Int. J. Numer. Methods Fluids 18 (1994) 555-574",
            .parameters = {{"mach", Type::real, "of the shock", "5.09", "(1, inf)"}},
            .geometry_defaults = "{ solid = [{ lower = [0, 0], upper = [0.05, 0.6] }] }"};
  }

  ShockDiffraction(const Parameters& parameters, const Setting& setting) : mach_(parameters.real("mach")) {
    require_dimension(setting, 2);
  }

  [[nodiscard]] Problem problem() const override {
    return {.end_time = 0.8 / mach_,
            .boundaries = {side_at_mach("behind_shock", mach_), "outflow", "outflow", "wall", "periodic", "periodic"}};
  }

  void prepare() override { expect_inside("its shock", 0, start); }

  [[nodiscard]] Primitive state(const Vector& point, double /*time*/) const override {
    return point.x() < start ? behind() : ahead();
  }

  [[nodiscard]] ConservedVector average(const Cell& cell, double /*time*/) const override {
    const double share = share_below(cell, 0, start);
    return share * conserved(behind()) + (1.0 - share) * conserved(ahead());
  }

 private:
  static constexpr double start = 0.05;

  [[nodiscard]] Primitive behind() const { return behind_shock(mach_, setting().gamma); }
  [[nodiscard]] Primitive ahead() const { return free_stream(0.0, setting().gamma); }

  double mach_;
};

}  // namespace shock_problems
