// Means of two numbers, and limited slopes. Each is symmetric in its two arguments to the bit, and free of any scale.
#pragma once

#include <array>
#include <fluxlab/simd_math.hpp>

namespace fluxlab::inline FLUXLAB_ISA {

namespace mean_detail {
// With s = (b - a) / (b + a), the logarithmic mean is the arithmetic one times s / atanh(s). These polynomials in s^2
// give that factor and its inverse to 6e-17, up to a ratio b / a of 3/2. They are the Taylor series, with all terms but
// the first interpolated at Chebyshev's points.
inline constexpr double greatest_s2 = 0.04;
using Series = std::array<double, 8>;
inline constexpr Series s_over_atanh{1.0,
                                     -0.3333333333333336,
                                     -0.08888888888826975,
                                     -0.04656084680806403,
                                     -0.030193966576096017,
                                     -0.02179942697298044,
                                     -0.01669245596536174,
                                     -0.015191452169578741};
inline constexpr Series atanh_over_s{1.0,
                                     0.33333333333333465,
                                     0.19999999999672824,
                                     0.14285714416339865,
                                     0.11111091590340633,
                                     0.09092294301902219,
                                     0.07642116328550316,
                                     0.07556840446765599};

/// Times a power of two. Two interleaved Horner chains halve the latency.
template <class Real>
Real sum_of(const Series& series, double factor, Real s2) {
  const auto c = [&](int n) { return Real(factor * series[n]); };
  const Real s4 = s2 * s2;
  const Real odd = fma(fma(fma(c(7), s4, c(5)), s4, c(3)), s4, c(1));
  const Real even = fma(fma(c(6), s4, c(4)), s4, c(2));
  return fma(fma(even, s2, odd), s2, c(0));
}

/// Beyond that ratio, rounding it costs the logarithm less than a unit in the last place.
template <class Real>
Real of_distant(Real a, Real b) {
  return abs(b - a) / log(max(a, b) / min(a, b));
}
}  // namespace mean_detail

/// (b - a) / ln(b / a), of positive numbers. One division, unless they are far apart.
template <class Real>
Real logarithmic_mean(Real a, Real b) {
  using namespace mean_detail;
  const Real s2 = square((b - a) / (a + b));
  const Real close = (a + b) * sum_of(s_over_atanh, 0.5, s2);
  const auto is_close = s2 < greatest_s2;
  if (all(is_close)) [[likely]] {
    return close;
  }
  return select(is_close, close, of_distant(a, b));
}

/// 1 / logarithmic_mean(a / p, b / q), in one division where that would take four. As in Trixi.jl, it is taken as
/// p q / logarithmic_mean(a q, b p).
template <class Real>
Real inverse_logarithmic_mean_of_ratios(Real a, Real p, Real b, Real q) {
  using namespace mean_detail;
  const Real inverse_sum = 1.0 / (a * q + b * p);
  const Real s2 = square((b * p - a * q) * inverse_sum);
  const Real close = (min(p, q) * inverse_sum * max(p, q)) * sum_of(atanh_over_s, 2.0, s2);
  // Products that leave the range of doubles fail this too.
  const auto is_close = s2 < greatest_s2 && inverse_sum > 0.0;
  if (all(is_close)) [[likely]] {
    return close;
  }
  return select(is_close, close, 1.0 / logarithmic_mean(a / p, b / q));
}

/// The smaller of two slopes, or 0 if their signs differ.
template <class Real>
Real minmod(Real a, Real b) {
  return min(max(a, b), 0.0) + max(min(a, b), 0.0);
}

/// Half of monotonised_central: the rise from a cell's midpoint to its face.
template <class Real>
Real monotonised_central_rise(Real a, Real b) {
  return min(max(0.25 * (a + b), min(max(a, b), 0.0)), max(min(a, b), 0.0));
}

/// The mean of two slopes, but at most twice either, and 0 if their signs differ.
template <class Real>
Real monotonised_central(Real a, Real b) {
  return 2.0 * monotonised_central_rise(a, b);
}

/// The harmonic mean of two slopes, or 0 if their signs differ: van Leer's limiter.
template <class Real>
Real harmonic_slope(Real a, Real b) {
  const Real smaller = minmod(a, b);
  return select(smaller == 0.0, 0.0, 2.0 * smaller * (max(abs(a), abs(b)) / abs(a + b)));
}

}  // namespace fluxlab::inline FLUXLAB_ISA
