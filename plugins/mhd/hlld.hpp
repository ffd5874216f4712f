#pragma once

#include <fluxlab/general/law_flux.hpp>

#include "law.hpp"

namespace mhd {

/// The cleaning waves are solved first, and exactly; the five others then see one normal field. Every region of their
/// fan obeys the jump conditions, so the flux is the physical one of the region that holds the face.
class Hlld final : public LawFlux<Mhd, Hlld> {
 public:
  using LawFlux::LawFlux;

  static Description describe() {
    return {.name = "hlld",
            .summary = "Two fast waves, two Alfvén waves and the contact.",
            .citation = "T. Miyoshi, K. Kusano, J. Comput. Phys. 208 (2005) 315-344"};
  }

  /// What sets the outer waves.
  struct Sides {
    Pack normal;         ///< of the field
    Pack left_pressure;  ///< total, like the next
    Pack right_pressure;
    Pack fast;
  };
  /// The outer waves, and what is constant between them.
  struct Fan {
    Pack normal;
    Pack slowest;
    Pack fastest;
    Pack contact;
    Pack total_pressure;
  };
  /// What a fast wave does to the state ahead of it.
  struct FastWave {
    Pack inverse_gap;  ///< of its speed from the contact's
    Pack root;         ///< of the density behind it
    Pack shear;        ///< the change of the transverse velocity, per transverse field
    Pack squeeze;      ///< the factor of the transverse field
  };
  struct FastWaves {
    Fan fan;
    FastWave left;
    FastWave right;
    Pack weight;
  };

  [[nodiscard]] Sides prepare(const Plasma& given_left, const Plasma& given_right, const LawFace& /*face*/) const {
    const Pack normal = 0.5 * ((given_left.magnetic[0] + given_right.magnetic[0]) + (given_left.psi - given_right.psi));
    const Plasma left = with_normal_field(given_left, normal);
    const Plasma right = with_normal_field(given_right, normal);
    return {normal, total_pressure(left), total_pressure(right),
            sqrt(max(law().fast_speed_squared(left, 0), law().fast_speed_squared(right, 0)))};
  }

  [[nodiscard]] static Fan prepare(const Plasma& left, const Plasma& right, const LawFace& /*face*/,
                                   const Sides& sides) {
    const Pack slowest = min(left.velocity[0], right.velocity[0]) - sides.fast;
    const Pack fastest = max(left.velocity[0], right.velocity[0]) + sides.fast;
    const Pack left_mass = left.density * (left.velocity[0] - slowest);
    const Pack right_mass = right.density * (fastest - right.velocity[0]);
    const Pack contact = ((left_mass * left.velocity[0] + right_mass * right.velocity[0]) +
                          (sides.left_pressure - sides.right_pressure)) /
                         (left_mass + right_mass);
    return {sides.normal, slowest, fastest, contact,
            0.5 * (fma(left_mass, left.velocity[0] - contact, sides.left_pressure) +
                   fma(right_mass, contact - right.velocity[0], sides.right_pressure))};
  }

  [[nodiscard]] static FastWaves prepare(const Plasma& left, const Plasma& right, const LawFace& /*face*/,
                                         const Fan& fan) {
    const FastWave slowest = fast_wave(left, fan.slowest, fan);
    const FastWave fastest = fast_wave(right, fan.fastest, fan);
    return {{fan.normal, fan.slowest, fan.fastest, fan.contact, fan.total_pressure},
            slowest,
            fastest,
            1.0 / (slowest.root + fastest.root)};
  }

  [[nodiscard]] PlasmaAmounts flux(const Plasma& left, const Plasma& right, const LawFace& face,
                                   const FastWaves& waves) const {
    const Fan& fan = waves.fan;
    const Mask from_left = (fan.contact >= 0.0 || fan.slowest >= 0.0) && fan.fastest > 0.0;
    const Pack root = select(from_left, -waves.left.root, waves.right.root);
    const Pack sign = copysign(1.0, fan.normal);
    const Mask is_inner = abs(fan.contact * root) < abs(fan.normal);  // between the Alfven wave and the contact
    const Transverse y = transverse(left, right, waves, 1, from_left, is_inner);
    const Transverse z = transverse(left, right, waves, 2, from_left, is_inner);

    const Region outer = law().region(with_normal_field(choose(from_left, left, right), fan.normal));
    const Pack u = outer.velocity[0];
    const Pack sweep = select(from_left, fan.slowest, fan.fastest) - u;
    const Pack inverse_gap = select(from_left, waves.left.inverse_gap, waves.right.inverse_gap);
    const Triple velocity{fan.contact, y.velocity, z.velocity};
    const Triple magnetic{fan.normal, y.field, z.field};
    const Pack star_work =
        inner({fan.contact, y.star_velocity, z.star_velocity}, {fan.normal, y.star_field, z.star_field});
    const Pack star_energy =
        inverse_gap * fma(fan.normal, inner(outer.velocity, outer.magnetic) - star_work,
                          fma(sweep, outer.energy, fan.total_pressure * fan.contact - outer.total_pressure * u));
    Region region{outer.density * sweep * inverse_gap, velocity, magnetic,
                  fma(sign * root, star_work - inner(velocity, magnetic), star_energy), fan.total_pressure};
    if (const Mask is_supersonic = fan.slowest >= 0.0 || fan.fastest <= 0.0; any(is_supersonic)) {
      region = choose(is_supersonic, outer, region);
    }
    const Pack psi = 0.5 * ((left.psi + right.psi) + (left.magnetic[0] - right.magnetic[0]));
    return flux_of(region, psi, 0, face.greatest_wave_speed);
  }

 private:
  /// One component: behind the fast wave on the face's side of the contact, and at the face.
  struct Transverse {
    Pack star_velocity;
    Pack star_field;
    Pack velocity;
    Pack field;
  };

  static Plasma with_normal_field(const Plasma& q, Pack normal) {
    return {q.density, q.velocity, q.pressure, {normal, q.magnetic[1], q.magnetic[2]}, q.psi};
  }

  static Plasma choose(Mask first, const Plasma& a, const Plasma& b) {
    return {select(first, a.density, b.density), select(first, a.velocity, b.velocity),
            select(first, a.pressure, b.pressure), select(first, a.magnetic, b.magnetic), select(first, a.psi, b.psi)};
  }
  static Region choose(Mask first, const Region& a, const Region& b) {
    return {select(first, a.density, b.density), select(first, a.velocity, b.velocity),
            select(first, a.magnetic, b.magnetic), select(first, a.energy, b.energy),
            select(first, a.total_pressure, b.total_pressure)};
  }

  static FastWave fast_wave(const Plasma& ahead, Pack speed, const Fan& fan) {
    const Pack swept = ahead.density * (speed - ahead.velocity[0]);
    const Pack inverse_gap = 1.0 / (speed - fan.contact);
    // It vanishes where the fast wave is an Alfven wave, and there is then no transverse field to change.
    const Pack margin = fma(swept, speed - fan.contact, -square(fan.normal));
    const Pack give = select(abs(margin) > 1e-4 * square(fan.normal), (fan.contact - ahead.velocity[0]) / margin, 0.0);
    return {inverse_gap, sqrt(swept * inverse_gap), -fan.normal * give, fma(swept, give, 1.0)};
  }

  static Transverse transverse(const Plasma& left, const Plasma& right, const FastWaves& waves, int d, Mask from_left,
                               Mask is_inner) {
    const Pack left_velocity = fma(waves.left.shear, left.magnetic[d], left.velocity[d]);
    const Pack right_velocity = fma(waves.right.shear, right.magnetic[d], right.velocity[d]);
    const Pack left_field = waves.left.squeeze * left.magnetic[d];
    const Pack right_field = waves.right.squeeze * right.magnetic[d];
    const Pack left_root = waves.left.root;
    const Pack right_root = waves.right.root;
    const Pack sign = copysign(1.0, waves.fan.normal);
    const Pack velocity = fma(sign, right_field - left_field, left_root * left_velocity + right_root * right_velocity);
    const Pack field = fma(sign * (left_root * right_root), right_velocity - left_velocity,
                           left_root * right_field + right_root * left_field);
    const Pack star_velocity = select(from_left, left_velocity, right_velocity);
    const Pack star_field = select(from_left, left_field, right_field);
    return {star_velocity, star_field, select(is_inner, waves.weight * velocity, star_velocity),
            select(is_inner, waves.weight * field, star_field)};
  }
};

}  // namespace mhd
