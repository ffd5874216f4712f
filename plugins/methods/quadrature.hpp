#pragma once

#include <fluxlab/face_method.hpp>

#include "order.hpp"
#include "smoothness.hpp"

namespace methods {

class Quadrature final : public FaceMethod<Quadrature, 1> {
 public:
  static Description describe() {
    return {.name = "quadrature",
            .summary =
                "Fourth order finite volumes: the flux of the states' averages over a face, with the transverse "
                "correction that makes it the average of the flux.",
            .citation = "after P. Buchmüller, C. Helzel, J. Sci. Comput. 61 (2014) 343-368",
            .claims = all_claims};
  }

  [[nodiscard]] MethodDefaults defaults() const override { return {"hllc", "weno5", "ssprk104", 2.7}; }

  [[nodiscard]] MethodTraits traits(const Parts& parts) const override {
    MethodTraits traits = FaceMethod::traits(parts);
    limit_order(traits, parts, 4, 4, "weno5");
    return traits;
  }

  /// The mean of a product exceeds the product of the means by the slopes' product over 12, to fourth order. That gives
  /// a stress rho u_i' u_j' / 12, the pressure that its kinetic energy hides, and a flux rho u' H' / 12 of enthalpy.
  /// Nothing is added at a jump, and the Riemann solver gets the states as they were reconstructed.
  template <class Real, int D>
  [[nodiscard]] Conserved<Real, D> flux(const Around<Real, D>& face, const Conserved<Real, D>& midpoint) const {
    const auto mean_at = [&](int direction, int distance) {
      return componentwise([](Real a, Real b) { return 0.5 * (a + b); }, face.cell(0, direction, distance),
                           face.cell(1, direction, distance));
    };
    const State<Real, D> mean = mean_at(0, 0);
    const Real temperature = mean.pressure / mean.density;
    const double gamma = face.gas.gamma();
    Conserved<Real, D> added{};
#pragma GCC unroll 2
    for (int direction = 1; direction < D; ++direction) {
      const State<Real, D> slope = faded_slope(mean_at(direction, -1), mean, mean_at(direction, 1), temperature);
      const Real enthalpy = gamma * face.gas.heat_capacity() * (slope.pressure - temperature * slope.density) +
                            mean.density * dot(mean.velocity, slope.velocity);
      const Real hidden_pressure = 0.5 * (gamma - 1.0) * mean.density * dot(slope.velocity, slope.velocity);
      for (int d = 0; d < D; ++d) {
        added.momentum[d] += mean.density * slope.velocity[0] * slope.velocity[d];
      }
      added.momentum[0] -= hidden_pressure;
      added.energy += slope.velocity[0] * enthalpy - mean.velocity[0] * hidden_pressure;
    }
    return midpoint + (1.0 / 12.0) * added;
  }

 private:
  /// The central slope, unless a second difference is a tenth of the state. A limiter would cost an order at extrema.
  template <class Real, int D>
  static State<Real, D> faded_slope(const State<Real, D>& below, const State<Real, D>& here,
                                    const State<Real, D>& above, Real temperature) {
    const State<Real, D> bend =
        componentwise([](Real a, Real b, Real c) { return abs((a + c) - 2.0 * b); }, below, here, above);
    const Real share = 0.5 * smoothness(Roughness<Real>{bend.density, 0.1 * here.density},
                                        Roughness<Real>{bend.pressure, 0.1 * here.pressure},
                                        Roughness<Real>{dot(bend.velocity, bend.velocity), 0.01 * temperature});
    return componentwise([&](Real a, Real c) { return share * (c - a); }, below, above);
  }
};

}  // namespace methods
