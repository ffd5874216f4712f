// The exact Riemann solution at x / t = 0 where both waves are weak, with no logarithm or power.
//
// With x = p* / p_K - 1, the wave curves of exact_riemann.hpp are f_K = (c_K / gamma) g(x), where
//     g = ((1 + x)^z - 1) / z = x - beta x^2 / 2 + ...    in a rarefaction,
//     g = x / sqrt(1 + beta x) = x - beta x^2 / 2 + ...   in a shock.
// The acoustic guess is off by about x^2 / 2, and each Newton step squares that. So the guess itself is exact to
// rounding for |x| < 2^-27, one step for |x| < 2^-13, and two for |x| < 1/40. Each face gets the steps that its own
// x asks for, whatever shares its vector.
//
// Cost: 2 sqrt and 1 div for the guess, 3 div for the first step, 1 for the second and 1 for sampling.
#pragma once

#include <fluxlab/gas.hpp>

namespace godunov {

using fluxlab::Mask;
using fluxlab::Pack;
using Side = fluxlab::State<Pack, 1>;

/// Where pressure and velocity are equal, the solution is the upwind state itself.
inline Mask has_no_waves(const Side& left, const Side& right) {
  return left.pressure == right.pressure && left.velocity[0] == right.velocity[0];
}

class WeakRiemann {
  struct Contact {
    Pack pressure;
    Pack velocity;
  };

  struct Wave {
    Pack impedance;  // rho c
    Pack inverse_pressure;
    Pack scale;  // c / gamma
  };

 public:
  explicit WeakRiemann(double gamma) : gamma_(gamma), z_(0.5 * (gamma - 1.0) / gamma), beta_(1.0 - z_) {
    for (int n = 1; n < full_degree; ++n) {
      rarefaction_series_[n] = rarefaction_series_[n - 1] * (z_ - n) / (n + 1);
      shock_series_[n] = shock_series_[n - 1] * beta_ * (0.5 - n) / n;
    }
  }

  /// What one vector of faces carries from stage to stage.
  struct Work {
    Wave left;
    Wave right;
    Contact star;
    Mask weak;
    Mask needs_first_step;
    Mask needs_second_step;
  };

  struct Solution {
    Side state;
    Mask from_left;
    Mask solved;  ///< false at strong or transonic waves, and in a vacuum
  };

  void guess(const Side& left, const Side& right, Work& work) const {
    const Pack left_impedance = sqrt(gamma_ * left.density * left.pressure);
    const Pack right_impedance = sqrt(gamma_ * right.density * right.pressure);
    const Pack inverse = 1.0 / (left_impedance + right_impedance);
    const Pack drop = left.pressure - right.pressure;
    // The terms are grouped so that mirrored states give mirrored bits.
    const Pack excess = fma(right_impedance - left_impedance, 0.5 * drop,
                            left_impedance * right_impedance * (left.velocity[0] - right.velocity[0])) *
                        inverse;
    work.left.impedance = left_impedance;
    work.right.impedance = right_impedance;
    work.star = {fma(0.5, left.pressure + right.pressure, excess),
                 ((left_impedance * left.velocity[0] + right_impedance * right.velocity[0]) + drop) * inverse};

    const Pack change = fma(0.5, abs(drop), abs(excess));  // the greater |p* - p_K|
    const Pack least = min(left.pressure, right.pressure);
    // The last condition keeps every product on this path within the range of doubles.
    work.weak = change < (1.0 / 40.0) * least &&
                min(min(left_impedance, right_impedance), min(inverse, least)) > 1e-75 && least < 1e75;
    work.needs_first_step = work.weak && change > 0x1p-27 * least;
    work.needs_second_step = work.weak && change > 0x1p-13 * least;
  }

  void first_step(const Side& left, const Side& right, Work& work) const {
    complete(work.left, left);
    complete(work.right, right);
    newton_step<4>(left, right, work, work.needs_first_step);
  }

  void second_step(const Side& left, const Side& right, Work& work) const {
    newton_step<full_degree>(left, right, work, work.needs_second_step);
  }

  /// The face sees the upwind state, the star state behind the upwind wave, or that wave's fan.
  [[nodiscard]] Solution sample(const Side& left, const Side& right, const Work& work) const {
    const Mask calm = has_no_waves(left, right);
    const Contact& star = work.star;
    const Mask from_left = select(calm, left.velocity[0], star.velocity) >= 0.0;
    const Side upwind = select(from_left, left, right);
    const Pack rho = upwind.density;
    const Pack approach = select(from_left, upwind.velocity[0], -upwind.velocity[0]);
    const Pack star_speed = abs(star.velocity);
    const Pack rise = star.pressure - upwind.pressure;
    const Mask shock = rise > 0.0;
    const Pack shock_pressure = fma(beta_, max(rise, 0.0), upwind.pressure);
    const Mask unchanged = calm || rho * approach * abs(approach) >= gamma_ * shock_pressure;
    // rho c* by the Riemann invariant; then rho* = gamma p* / c*^2 behind a rarefaction.
    const Pack behind = fma(0.5 * (gamma_ - 1.0) * rho, approach - star_speed,
                            select(from_left, work.left.impedance, work.right.impedance));
    const Pack compression = select(shock, shock_pressure, gamma_ * rho * star.pressure) /
                             select(shock, fma(z_, rise, upwind.pressure), behind * behind);
    const Mask outside_fan = shock || unchanged || rho * star_speed <= behind;
    return {select(unchanged, upwind, Side{rho * compression, {star.velocity}, star.pressure}), from_left,
            calm || (work.weak && outside_fan)};
  }

 private:
  static constexpr int full_degree = 9;  // the next term is below 2e-17

  struct CurvePoint {
    Pack change;  // f(p)
    Pack slope;   // p f'(p)
  };

  static void complete(Wave& wave, const Side& side) {
    const Pack inverse = 1.0 / (wave.impedance * side.pressure);
    wave.inverse_pressure = inverse * wave.impedance;
    wave.scale = inverse * (side.pressure * side.pressure);
  }

  template <int Degree>
  [[nodiscard]] CurvePoint curve(const Side& side, const Wave& wave, Pack pressure) const {
    const Pack x = (pressure - side.pressure) * wave.inverse_pressure;
    const Mask shock = x > 0.0;
    Pack of_shock = shock_series_[Degree - 1];
    Pack of_rarefaction = rarefaction_series_[Degree - 1];
#pragma GCC unroll 8
    for (int n = Degree - 2; n >= 0; --n) {
      of_shock = fma(of_shock, x, shock_series_[n]);
      of_rarefaction = fma(of_rarefaction, x, rarefaction_series_[n]);
    }
    const Pack change = (wave.scale * x) * select(shock, of_shock, of_rarefaction);
    // (1 + x) g'(x) in closed form: 1 + z g in a rarefaction, (1 + x) (1 + beta x / 2) (g / x)^3 in a shock.
    const Pack factor = fma(wave.scale, x, wave.scale) * fma(0.5 * beta_, x, 1.0);
    return {change, select(shock, (factor * of_shock) * (of_shock * of_shock), fma(z_, change, wave.scale))};
  }

  template <int Degree>
  void newton_step(const Side& left, const Side& right, Work& work, Mask wanted) const {
    Contact& star = work.star;
    const CurvePoint left_curve = curve<Degree>(left, work.left, star.pressure);
    const CurvePoint right_curve = curve<Degree>(right, work.right, star.pressure);
    const Pack from_left = left.velocity[0] - left_curve.change;
    const Pack from_right = right.velocity[0] + right_curve.change;
    const Pack inverse = 1.0 / (left_curve.slope + right_curve.slope);
    star = {select(wanted, fma(star.pressure * (from_left - from_right), inverse, star.pressure), star.pressure),
            select(wanted, (right_curve.slope * from_left + left_curve.slope * from_right) * inverse, star.velocity)};
  }

  double gamma_;
  double z_;
  double beta_;
  // Of g / x.
  std::array<double, full_degree> rarefaction_series_{1.0};
  std::array<double, full_degree> shock_series_{1.0};
};

}  // namespace godunov
