#pragma once

#include "common.hpp"

namespace standard_fluxes {

class Hllc final : public FaceFlux<Hllc> {
 public:
  static Description describe() {
    return {.name = "hllc",
            .summary = "Two waves and the contact, with Einfeldt's speeds.",
            .citation = "E. F. Toro, M. Spruce, W. Speares, Shock Waves 4 (1994) 25-34",
            .claims = "positivity standing_contacts standing_shocks galilean_invariance scale_invariance"};
  }

  template <class Real, int D>
  [[nodiscard]] Conserved<Real, D> flux(const State<Real, D>& left, const State<Real, D>& right,
                                        const Face& face) const {
    const WaveSpeeds<Real> speeds = einfeldt_speeds(left, right, face.gas);
    const Real left_mass = left.density * (left.velocity[0] - speeds.left);
    const Real right_mass = right.density * (speeds.right - right.velocity[0]);
    const Real contact =
        ((left_mass * left.velocity[0] + right_mass * right.velocity[0]) + (left.pressure - right.pressure)) /
        (left_mass + right_mass);

    const auto from_left = contact >= 0.0;
    const State<Real, D> upwind = select(from_left, left, right);
    const Real speed = select(from_left, speeds.left, speeds.right);
    const Real u = upwind.velocity[0];
    // The Rankine-Hugoniot state behind the upwind wave. Its flux has the contact's speed as a factor, so no mass
    // or energy crosses a wall.
    const Real inverse = 1.0 / (speed - contact);
    const Real compression = (speed - u) * inverse;
    const Real pressure = upwind.pressure + upwind.density * (speed - u) * (contact - u);
    const Real energy =
        compression * face.gas.total_energy(upwind) + (pressure * contact - upwind.pressure * u) * inverse;
    Conserved<Real, D> star{compression * upwind.density * contact, {}, (energy + pressure) * contact};
    star.momentum[0] = star.mass * contact + pressure;
    for (int d = 1; d < D; ++d) {
      star.momentum[d] = star.mass * upwind.velocity[d];
    }
    return select(speeds.left >= 0.0 || speeds.right <= 0.0, face.gas.flux(select(speeds.left >= 0.0, left, right)),
                  star);
  }
};

}  // namespace standard_fluxes
