// The exact Riemann solution at x / t = 0 where both waves are weak, with no logarithm or power.
//
// With x = p* / p_K - 1, the wave curves of exact_riemann.hpp are f_K = (c_K / gamma) g(x), where
//     g = ((1 + x)^z - 1) / z = x - beta x^2 / 2 + ...    in a rarefaction,
//     g = x / sqrt(1 + beta x) = x - beta x^2 / 2 + ...   in a shock.
// The acoustic guess is off by about x^2 / 2, and each Newton step squares that. So the guess itself is exact to
// rounding for |x| < 2^-27, one step for |x| < 2^-13, and two for |x| < 1/40. Each face gets the steps that its own
// x asks for, whatever shares its vector.
//
// Cost: 2 sqrt and 2 div for the guess, 2 div more to prepare the steps, and 1 div per step.
#pragma once

#include <fluxlab/gas.hpp>

namespace godunov {

using fluxlab::Mask;
using fluxlab::Pack;
using Side = fluxlab::State<Pack, 1>;

class WeakRiemann {
 public:
  explicit WeakRiemann(double gamma) : gamma_(gamma), z_(0.5 * (gamma - 1.0) / gamma), beta_(1.0 - z_) {
    for (int n = 1; n < full_degree; ++n) {
      rarefaction_series_[n] = rarefaction_series_[n - 1] * (z_ - n) / (n + 1);
      shock_series_[n] = shock_series_[n - 1] * beta_ * (0.5 - n) / n;
    }
  }

  struct Solution {
    Side state;
    Mask from_left;
    Mask solved;  ///< false at strong or transonic waves, and in a vacuum
  };

  [[nodiscard]] Solution solve(const Side& left, const Side& right) const {
    const Pack left_impedance = sqrt(gamma_ * left.density * left.pressure);
    const Pack right_impedance = sqrt(gamma_ * right.density * right.pressure);
    const Pack inverse = 1.0 / (left_impedance + right_impedance);
    const Pack drop = left.pressure - right.pressure;
    // The terms are grouped so that mirrored states give mirrored bits.
    const Pack excess = (0.5 * (right_impedance - left_impedance) * drop +
                         left_impedance * right_impedance * (left.velocity[0] - right.velocity[0])) *
                        inverse;
    Contact star{0.5 * (left.pressure + right.pressure) + excess,
                 ((left_impedance * left.velocity[0] + right_impedance * right.velocity[0]) + drop) * inverse};

    const Pack change = fma(0.5, abs(drop), abs(excess));  // the greater |p* - p_K|
    const Pack least = min(left.pressure, right.pressure);
    // The second and third conditions keep the products above within the range of doubles.
    const Mask weak =
        change < (1.0 / 40.0) * least && min(left_impedance, right_impedance) > 1e-100 && inverse > 1e-100;
    if (const Mask first = weak && change > 0x1p-27 * least; any(first)) {
      const Wave left_wave = make_wave(left, left_impedance);
      const Wave right_wave = make_wave(right, right_impedance);
      star = choose(first, newton_step<4>(left_wave, right_wave, star.pressure), star);
      if (const Mask second = weak && change > 0x1p-13 * least; any(second)) {
        star = choose(second, newton_step<full_degree>(left_wave, right_wave, star.pressure), star);
      }
    }
    const Mask from_left = star.velocity >= 0.0;
    return sample(select(from_left, left, right), select(from_left, left_impedance, right_impedance), star, from_left,
                  weak);
  }

 private:
  static constexpr int full_degree = 9;  // the next term is below 2e-17

  struct Contact {
    Pack pressure;
    Pack velocity;
  };

  struct Wave {
    Pack pressure;
    Pack inverse_pressure;
    Pack velocity;
    Pack scale;  // c / gamma
  };

  struct CurvePoint {
    Pack change;  // f(p)
    Pack slope;   // p f'(p)
  };

  static Contact choose(Mask mask, const Contact& a, const Contact& b) {
    return {select(mask, a.pressure, b.pressure), select(mask, a.velocity, b.velocity)};
  }

  static Wave make_wave(const Side& side, Pack impedance) {
    const Pack inverse = 1.0 / (impedance * side.pressure);
    return {side.pressure, inverse * impedance, side.velocity[0], inverse * side.pressure * side.pressure};
  }

  template <int Degree>
  [[nodiscard]] CurvePoint curve(const Wave& wave, Pack pressure) const {
    const Pack x = (pressure - wave.pressure) * wave.inverse_pressure;
    const Mask shock = x > 0.0;
    Pack of_shock = shock_series_[Degree - 1];
    Pack of_rarefaction = rarefaction_series_[Degree - 1];
#pragma GCC unroll 8
    for (int n = Degree - 2; n >= 0; --n) {
      of_shock = fma(of_shock, x, shock_series_[n]);
      of_rarefaction = fma(of_rarefaction, x, rarefaction_series_[n]);
    }
    const Pack g = x * select(shock, of_shock, of_rarefaction);
    // (1 + x) g'(x) in closed form, from q = g / x.
    const Pack slope =
        select(shock, (1.0 + x) * fma(0.5 * beta_, x, 1.0) * of_shock * (of_shock * of_shock), fma(z_, g, 1.0));
    return {wave.scale * g, wave.scale * slope};
  }

  template <int Degree>
  [[nodiscard]] Contact newton_step(const Wave& left, const Wave& right, Pack pressure) const {
    const CurvePoint left_curve = curve<Degree>(left, pressure);
    const CurvePoint right_curve = curve<Degree>(right, pressure);
    const Pack from_left = left.velocity - left_curve.change;
    const Pack from_right = right.velocity + right_curve.change;
    const Pack inverse = 1.0 / (left_curve.slope + right_curve.slope);
    return {fma(pressure * (from_left - from_right), inverse, pressure),
            (right_curve.slope * from_left + left_curve.slope * from_right) * inverse};
  }

  /// The face sees the upwind state, the star state behind the upwind wave, or that wave's fan.
  [[nodiscard]] Solution sample(const Side& upwind, Pack impedance, const Contact& star, Mask from_left,
                                Mask weak) const {
    const Pack rho = upwind.density;
    const Pack approach = select(from_left, upwind.velocity[0], -upwind.velocity[0]);
    const Pack star_speed = abs(star.velocity);
    const Pack rise = star.pressure - upwind.pressure;
    const Mask shock = rise > 0.0;
    const Pack shock_pressure = fma(beta_, max(rise, 0.0), upwind.pressure);
    const Mask supersonic = rho * approach * abs(approach) >= gamma_ * shock_pressure;
    // rho c* by the Riemann invariant; then rho* = gamma p* / c*^2 behind a rarefaction.
    const Pack behind = fma(0.5 * (gamma_ - 1.0) * rho, approach - star_speed, impedance);
    const Pack compression = select(shock, shock_pressure, gamma_ * rho * star.pressure) /
                             select(shock, fma(z_, rise, upwind.pressure), behind * behind);
    const Mask in_fan = !shock && !supersonic && rho * star_speed > behind;
    return {select(supersonic, upwind, Side{rho * compression, {star.velocity}, star.pressure}), from_left,
            weak && !in_fan};
  }

  double gamma_;
  double z_;
  double beta_;
  // Of g / x.
  std::array<double, full_degree> rarefaction_series_{1.0};
  std::array<double, full_degree> shock_series_{1.0};
};

}  // namespace godunov
