// The exact Riemann solution at x / t = 0 where both waves are weak, with no logarithm, power or iteration.
//
// In y = ((p* / p_K)^z - 1) / z, which is about p* / p_K - 1, the wave curves of exact_riemann.hpp are
//     f_K = (c_K / gamma) y             in a rarefaction,
//     f_K = (c_K / gamma) (y + d(y))    in a shock, whose defect d starts with y^3.
// Both sides have the same p*. With s = (p_L - p_R) / (p_L + p_R) and T = tanh(z atanh s) / z, that means
//     y_L = m - T (1 + z m),    y_R = m + T (1 + z m)
// for one unknown m. Without the defects the equation for m is linear. They are so small that one Newton step from
// its root leaves an error of y^7 / 4000 or less, which is below rounding for |y| < 1/64. T, d and p* are series.
//
// Cost: 2 sqrt and 6 div.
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

/// Terms are grouped so that mirrored states give mirrored bits.
class WeakRiemann {
 public:
  explicit WeakRiemann(double gamma) : gamma_(gamma), z_(0.5 * (gamma - 1.0) / gamma), beta_(1.0 - z_) {
    const double z = z_;
    const double third = (1.0 - z * z) / 3.0;
    const double fifth = third * (3.0 - 2.0 * z * z) / 5.0;
    tilt_series_ = {1.0, third, fifth, (5.0 * fifth - z * z * (2.0 * fifth + third * third)) / 7.0};
    defect_series_ = {beta_ * (1.0 - 5.0 * z) / 24.0, beta_ * z * (1.0 + z) / 24.0,
                      beta_ * (1.0 - z * (59.0 - z * (131.0 - 169.0 * z))) / 1920.0,
                      beta_ * z * (19.0 - z * (71.0 - z * (29.0 + 119.0 * z))) / 2880.0};
    slope_series_ = {3.0 * defect_series_[0], 4.0 * defect_series_[1], 5.0 * defect_series_[2]};
    for (int n = 1; n < std::ssize(pressure_series_); ++n) {
      pressure_series_[n] = pressure_series_[n - 1] * (1.0 - n * z) / (n + 1);
    }
  }

  /// What one vector of faces carries from stage to stage.
  struct Work {
    Pack left_scale;  // c / gamma
    Pack right_scale;
    Pack tilt;      // T
    Pack mean;      // m
    Pack velocity;  // of the contact
    Side state;     // at the face
    Mask weak;
    Mask from_left;
    Mask solved;  // false at strong or transonic waves, and in a vacuum
  };

  void prepare(const Side& left, const Side& right, Work& work) const {
    const Pack s = (left.pressure - right.pressure) / (left.pressure + right.pressure);
    work.tilt = s * sum_of(tilt_series_, s * s);
    work.left_scale = sqrt(left.pressure / (gamma_ * left.density));
    work.right_scale = sqrt(right.pressure / (gamma_ * right.density));
  }

  /// The root without the defects.
  void guess(const Side& left, const Side& right, Work& work) const {
    const Pack skew = (work.left_scale - work.right_scale) * work.tilt;
    work.mean = (left.velocity[0] - right.velocity[0] + skew) / fma(-z_, skew, work.left_scale + work.right_scale);
  }

  /// Newton's step.
  void step(const Side& left, const Side& right, Work& work) const {
    const Pack spread = work.tilt * fma(z_, work.mean, 1.0);
    const Pack lean = z_ * work.tilt;
    const auto [left_curve, left_slope] = curve(work.mean - spread, fma(-lean, work.left_scale, work.left_scale));
    const auto [right_curve, right_slope] = curve(work.mean + spread, fma(lean, work.right_scale, work.right_scale));
    const Pack from_left = fma(-work.left_scale, left_curve, left.velocity[0]);
    const Pack from_right = fma(work.right_scale, right_curve, right.velocity[0]);
    const Pack inverse = 1.0 / (left_slope + right_slope);
    work.weak = abs(work.mean) + abs(spread) < 1.0 / 64.0;
    work.mean = fma(from_left - from_right, inverse, work.mean);
    // Weighted so that the stiffer side decides: the mean would carry the other side's rounding.
    work.velocity = (right_slope * from_left + left_slope * from_right) * inverse;
  }

  /// The face sees the upwind state, the star state behind the upwind wave, or that wave's fan.
  void sample(const Side& left, const Side& right, Work& work) const {
    const Mask calm = has_no_waves(left, right);
    const Mask from_left = select(calm, left.velocity[0], work.velocity) >= 0.0;
    const Side upwind = select(from_left, left, right);
    const Pack y = fma(select(from_left, -work.tilt, work.tilt), fma(z_, work.mean, 1.0), work.mean);
    const Pack rise = y * sum_of(pressure_series_, y);  // p* / p - 1
    const Mask shock = y > 0.0;
    const Pack sound_ratio = fma(z_, y, 1.0);
    const Pack density = upwind.density * fma(select(shock, beta_, 1.0), rise, 1.0) /
                         select(shock, fma(z_, rise, 1.0), sound_ratio * sound_ratio);
    const Pack sound = gamma_ * select(from_left, work.left_scale, work.right_scale);
    const Pack approach = select(from_left, upwind.velocity[0], -upwind.velocity[0]);
    const Mask unchanged = calm || approach * abs(approach) >= sound * sound * fma(beta_, max(rise, 0.0), 1.0);
    const Mask outside_fan = shock || unchanged || abs(work.velocity) <= sound * sound_ratio;
    const Side star{density, {work.velocity}, fma(upwind.pressure, rise, upwind.pressure)};
    work.state = select(unchanged, upwind, star);
    work.from_left = from_left;
    work.solved = calm || (work.weak && outside_fan);
  }

 private:
  template <std::size_t Terms>
  static Pack sum_of(const std::array<double, Terms>& series, Pack x) {
    Pack sum = series.back();
#pragma GCC unroll 8
    for (std::size_t n = Terms - 1; n > 0; --n) {
      sum = fma(sum, x, series[n - 1]);
    }
    return sum;
  }

  /// y + d(y), and its derivative times a weight.
  [[nodiscard]] std::array<Pack, 2> curve(Pack y, Pack weight) const {
    const Pack shock = max(y, 0.0);
    const Pack square = shock * shock;
    return {fma(square * shock, sum_of(defect_series_, shock), y),
            fma(square * weight, sum_of(slope_series_, shock), weight)};
  }

  double gamma_;
  double z_;
  double beta_;
  std::array<double, 4> tilt_series_{};         // T / s, in s^2
  std::array<double, 4> defect_series_{};       // d / y^3
  std::array<double, 3> slope_series_{};        // d' / y^2
  std::array<double, 6> pressure_series_{1.0};  // (p* / p - 1) / y
};

}  // namespace godunov
