#pragma once

#include <fluxlab/initial_condition.hpp>

#include "streams.hpp"

namespace shock_problems {

class BluntBody final : public InitialCondition {
 public:
  static Description describe() {
    return {.name = "blunt_body",
            .summary =
                "A supersonic stream meets a cylinder of radius 1, on the mapping bow_shock, until the shock is nearly "
                "steady. On cells such as [40, 160] some fluxes grow a carbuncle.",
            .citation = "J. J. Quirk, Int. J. Numer. Methods Fluids 18 (1994) 555-574",
            .parameters = {{"mach", Type::real, "of the stream", "20", "(1, inf)"},
                           {"asymmetry", Type::real,
                            "the initial density is greater by this share above the axis, and less below. Without it "
                            "the flow stays symmetric to the bit, which can hide a carbuncle",
                            "1e-9", "[0, 1)"}},
            .geometry_defaults = "{ map = { name = 'bow_shock', mach = 'initial.mach', gamma = 'gas.gamma' } }"};
  }

  BluntBody(const Parameters& parameters, const Setting& setting)
      : mach_(parameters.real("mach")), asymmetry_(parameters.real("asymmetry")) {
    require_dimension(setting, 2);
  }

  /// The stream passes 30 radii, and more in proportion as the shock of a low Mach number stands further off.
  [[nodiscard]] Problem problem() const override {
    return {.lower = {0.0, -1.0, 0.0},
            .end_time = std::round(30.0 * std::exp(4.67 / (mach_ * mach_))) / mach_,
            .boundaries = {side_at_mach("free_stream", mach_), "wall", "outflow", "outflow", "periodic", "periodic"}};
  }

  [[nodiscard]] Primitive state(const Vector& point, double /*time*/) const override {
    Primitive stream = free_stream(mach_, setting().gamma);
    stream.density *= 1.0 + std::copysign(asymmetry_, point.y());
    return stream;
  }

 private:
  double mach_;
  double asymmetry_;
};

}  // namespace shock_problems
