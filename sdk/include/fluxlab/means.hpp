// Means of two numbers, and limited slopes. Each is symmetric in its two arguments to the bit, and free of any scale.
#pragma once

#include <fluxlab/simd_math.hpp>

namespace fluxlab::inline FLUXLAB_ISA {

/// (b - a) / ln(b / a), of positive numbers. With s = (b - a) / (b + a) it is the arithmetic mean over atanh(s) / s,
/// whose series serves where the numbers are close; elsewhere log1p of the relative jump keeps all digits.
template <class Real>
Real logarithmic_mean(Real a, Real b) {
  const Real jump = abs(b - a);
  const Real s2 = square(jump / (a + b));
  const Real close =
      (a + b) / (2.0 + s2 * (2.0 / 3 + s2 * (2.0 / 5 + s2 * (2.0 / 7 + s2 * (2.0 / 9 + s2 * (2.0 / 11))))));
  const auto is_close = s2 < 3e-3;  // the next term of the series is then below 6e-17
  return all(is_close) ? close : select(is_close, close, jump / log1p(jump / min(a, b)));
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
