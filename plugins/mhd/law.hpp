// Ideal MHD with the divergence cleaning of Dedner et al. With c the mesh's greatest wave speed and h its least width:
//     B_t + div(u B - B u) + c grad psi = 0,    psi_t + c div B = -damping c psi / h.
// Their psi is c times this one, which has the field's unit, and so keeps its meaning when c changes between steps.
#pragma once

#include <fluxlab/equations.hpp>
#include <fluxlab/geometry.hpp>
#include <fluxlab/scaling.hpp>

#include "waves.hpp"

namespace mhd {

class Mhd final : public ConservationLaw<Mhd> {
 public:
  static Description describe() {
    return {.name = "mhd",
            .summary =
                "Ideal magnetohydrodynamics, with the magnetic pressure B^2 / 2 and hyperbolic divergence cleaning. "
                "Vectors have three components in any dimension.",
            .citation =
                "A. Dedner, F. Kemm, D. Kröner, C.-D. Munz, T. Schnitzer, M. Wesenberg, J. Comput. Phys. 175 (2002) "
                "645-673",
            .parameters = {{"gamma", Type::real, "the ratio of specific heats", "1.6666666666666667", "(1, inf)"},
                           {"damping", Type::real, "psi decays by exp(-damping) while its waves cross a cell", "0.1",
                            "[0, 0.5]"}},
            .serves_mapped = true};
  }

  static constexpr std::array conserved_variables{Variable{"mass"}, Variable{"momentum", 3}, Variable{"energy"},
                                                  Variable{"magnetic", 3}, Variable{"psi"}};
  static constexpr std::array primitive_variables{Variable{"density"}, Variable{"velocity", 3}, Variable{"pressure"},
                                                  Variable{"magnetic", 3}, Variable{"psi", 0, "0"}};
  static constexpr bool mild_source = true;
  // The same types in every dimension, so that the loops are compiled once.
  template <class Real, int D>
  using State = PlasmaState<Real>;
  template <class Real, int D>
  using Conserved = PlasmaAmounts;

  Mhd(const Parameters& parameters, const Setting& setting)
      : gamma_(parameters.real("gamma")), heat_capacity_(1.0 / (gamma_ - 1.0)) {
    for (int axis = 0; axis < setting.mesh.dimension; ++axis) {
      // An initial condition meets the equations before there is a mesh.
      if (const double width = Geometry(setting).least_width(axis); width > 0.0) {
        decay_ = std::max(decay_, parameters.real("damping") / width);
      }
    }
  }

  [[nodiscard]] Advice advice() const override { return {"hlld", "hll rusanov", "fast speed", "the plasma"}; }

  [[nodiscard]] Plasma primitive(const PlasmaAmounts& u) const {
    const Triple velocity = (1.0 / u.mass) * u.momentum;
    const Pack internal = fma(-0.5, inner(u.momentum, velocity) + inner(u.magnetic, u.magnetic), u.energy);
    return {u.mass, velocity, (gamma_ - 1.0) * internal, u.magnetic, u.psi};
  }
  [[nodiscard]] PlasmaAmounts conserved(const Plasma& q) const {
    return {q.density, q.density * q.velocity, total_energy(q), q.magnetic, q.psi};
  }
  [[nodiscard]] static auto positive(const Plasma& q) { return join(q.density, q.pressure); }

  [[nodiscard]] Region region(const Plasma& q) const {
    return {q.density, q.velocity, q.magnetic, total_energy(q), total_pressure(q)};
  }
  [[nodiscard]] PlasmaAmounts flux(const Plasma& q, int axis, double greatest_speed) const {
    return flux_of(region(q), q.psi, axis, greatest_speed);
  }
  [[nodiscard]] PlasmaAmounts source(const Plasma& q, double greatest_speed) const {
    return {0.0, {}, 0.0, {}, -(decay_ * greatest_speed) * q.psi};
  }

  /// The discriminant is a sum of squares, so rounding cannot make it negative.
  [[nodiscard]] Pack fast_speed_squared(const Plasma& q, int axis) const {
    const Pack stiffness = gamma_ * q.pressure;
    const Pack field = inner(q.magnetic, q.magnetic);
    const Pack across = square(q.magnetic[(axis + 1) % 3]) + square(q.magnetic[(axis + 2) % 3]);
    const Pack unit =
        unit_scale(stiffness + field);  // or the squares would leave the range of doubles in extreme units
    const Pack gap = sqrt(fma(4.0 * (unit * stiffness), unit * across, square(unit * (stiffness - field))));
    return fma(unit, stiffness + field, gap) * (0.5 / (unit * q.density));
  }
  [[nodiscard]] auto speeds(const Plasma& q, int axis) const {
    const Pack fast = sqrt(fast_speed_squared(q, axis));
    return join(q.velocity[axis] - fast, q.velocity[axis] + fast);
  }
  /// Of the fast wave across the field, where it is greatest.
  [[nodiscard]] Pack signal_speed(const Plasma& q) const {
    return sqrt((gamma_ * q.pressure + inner(q.magnetic, q.magnetic)) * (1.0 / q.density));
  }

  [[nodiscard]] Numbers<Pack, 9> to_waves(const Plasma& q, const PlasmaAmounts& jump, int axis) const {
    const Pack heat = jump.energy - dot(q.velocity, jump.momentum) + 0.5 * dot(q.velocity, q.velocity) * jump.mass -
                      dot(q.magnetic, jump.magnetic);
    const Triple velocity = (1.0 / q.density) * (jump.momentum - jump.mass * q.velocity);
    return waves_along(q, axis).of(
        {jump.mass, turned(velocity, axis), (gamma_ - 1.0) * heat, turned(jump.magnetic, axis), jump.psi});
  }
  [[nodiscard]] PlasmaAmounts from_waves(const Plasma& q, const Numbers<Pack, 9>& waves, int axis) const {
    const Plasma jump = waves_along(q, axis).jump(waves);
    const Triple push = q.density * turned(jump.velocity, axis);
    const Triple magnetic = turned(jump.magnetic, axis);
    const Pack energy = heat_capacity_ * jump.pressure + dot(q.velocity, push) +
                        0.5 * dot(q.velocity, q.velocity) * jump.density + dot(q.magnetic, magnetic);
    return {jump.density, push + jump.density * q.velocity, energy, magnetic, jump.psi};
  }

  [[nodiscard]] Plasma scale(const Plasma& q) const {
    const Pack speed = sqrt(dot(q.velocity, q.velocity)) + signal_speed(q);
    const Pack field = sqrt(2.0 * total_pressure(q));
    return {q.density, {speed, speed, speed}, q.pressure, {field, field, field}, field};
  }
  [[nodiscard]] static PlasmaAmounts conserved_scale(const PlasmaAmounts& u) {
    const Pack field = sqrt(u.energy);
    const Pack momentum = sqrt(u.mass) * field;
    return {u.mass, {momentum, momentum, momentum}, u.energy, {field, field, field}, field};
  }

 private:
  [[nodiscard]] Pack total_energy(const Plasma& q) const {
    const Pack twice = inner(q.density * q.velocity, q.velocity) + inner(q.magnetic, q.magnetic);
    return fma(0.5, twice, heat_capacity_ * q.pressure);
  }
  [[nodiscard]] Waves waves_along(Plasma q, int axis) const {
    q.magnetic = turned(q.magnetic, axis);
    return {q, gamma_};
  }

  double gamma_;
  double heat_capacity_;
  double decay_ = 0.0;  // of psi, per length that its waves travel
};

}  // namespace mhd
