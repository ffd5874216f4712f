#pragma once

#include <numbers>

#include "two_waves.hpp"

namespace standard_fluxes {

class HllcLowMach final : public EinfeldtFlux<HllcLowMach> {
 public:
  static Description describe() {
    return {.name = "hllc_lm",
            .summary =
                "HLLC with less acoustic dissipation where the normal Mach number M is low, which cures the carbuncle: "
                "the outer waves' terms are scaled by sin(pi/2 min(1, M / mach_limit)). Gas at rest then has no "
                "dissipation of sound, so it needs an integrator of order 3.",
            .citation = "N. Fleischmann, S. Adami, N. A. Adams, J. Comput. Phys. 423 (2020) 109762",
            .parameters = {{"mach_limit", Type::real, "above this Mach number it is HLLC", "0.1", "(0, 1]"}},
            .claims = "standing_contacts standing_shocks galilean_invariance scale_invariance"};
  }

  explicit HllcLowMach(const Parameters& parameters) : inverse_limit_(1.0 / parameters.real("mach_limit")) {}

  /// HLLC in its central form, equations 18 and 19, with the factor of equations 23 to 25.
  template <class Real, int D>
  [[nodiscard]] Conserved<Real, D> flux(const State<Real, D>& left, const State<Real, D>& right, const Face& face,
                                        const WaveSpeeds<Real>& speeds) const {
    const Gas& gas = face.gas;
    const Real contact = contact_speed(left, right, speeds);
    const Conserved<Real, D> left_star = star_state(left, speeds.left, contact, gas);
    const Conserved<Real, D> right_star = star_state(right, speeds.right, contact, gas);
    const auto mach_square = [&](const State<Real, D>& side) {
      return side.density * side.velocity[0] * side.velocity[0] / (gas.gamma() * side.pressure);
    };
    const Real factor = sine_ramp(sqrt(max(mach_square(left), mach_square(right))) * inverse_limit_);
    const Conserved<Real, D> acoustic =
        speeds.left * (left_star - gas.conserved(left)) + speeds.right * (right_star - gas.conserved(right));
    const Conserved<Real, D> between =
        0.5 * (gas.flux(left) + gas.flux(right) + factor * acoustic + abs(contact) * (left_star - right_star));
    return select(speeds.left >= 0.0, gas.flux(left), select(speeds.right <= 0.0, gas.flux(right), between));
  }

  [[nodiscard]] Stability stability() const override { return {.least_time_order = 3}; }

 private:
  /// sin(pi/2 min(x, 1)) by Taylor's series, whose next term is below 2e-18. The SDK's sine goes lane by lane.
  static Pack sine_ramp(Pack x) {
    constexpr int terms = 11;
    constexpr auto coefficients = [] {
      std::array<double, terms> values{1.0};
      for (int n = 1; n < terms; ++n) {
        values[n] = -values[n - 1] / (2 * n * (2 * n + 1));
      }
      return values;
    }();
    const Pack angle = 0.5 * std::numbers::pi * min(x, 1.0);
    Pack series = coefficients.back();
#pragma GCC unroll 10
    for (int n = terms - 2; n >= 0; --n) {
      series = fma(series, square(angle), coefficients[n]);
    }
    return select(x < 1.0, angle * series, 1.0);
  }

  /// Behind the outer wave of this speed.
  template <class Real, int D>
  static Conserved<Real, D> star_state(const State<Real, D>& state, Real speed, Real contact, const Gas& gas) {
    const Real relative = speed - state.velocity[0];
    const Real inverse = 1.0 / (speed - contact);
    Conserved<Real, D> star = gas.conserved(state);
    star.momentum[0] = state.density * contact;
    star = (relative * inverse) * star;
    star.energy += (contact - state.velocity[0]) * (star.mass * contact + state.pressure * inverse);
    return star;
  }

  double inverse_limit_;
};

}  // namespace standard_fluxes
