// How fast a formula can vary in time, from its structure. Sums and products of waves have no frequency above the sum
// of theirs, so no pulse can hide between a few samples of each period. What is not known to be of that kind may jump.
#pragma once

#include "operations.hpp"

namespace expressions {

/// A sum of waves, each times a polynomial in t.
struct Variation {
  Bounds range{};
  double frequency = 0.0;  ///< the greatest angular one; infinite if it is no such sum
  double degree = 0.0;
  double slope = 0.0;  ///< the greatest size of its derivative, if it is linear

  [[nodiscard]] bool is_steady() const { return frequency == 0.0 && degree == 0.0; }
  [[nodiscard]] bool is_linear() const { return frequency == 0.0 && degree == 1.0; }
};

namespace variation {

inline constexpr Variation unknown{.frequency = bounds::infinity};

inline double size(const Variation& a) { return bounds::magnitude(a.range).greatest; }

/// A smooth function of a wave has overtones, the more the wider the wave swings.
inline Variation overtones(const Variation& wave, double swing) {
  return wave.degree == 0.0 && swing < bounds::infinity ? Variation{.frequency = (4.0 + swing) * wave.frequency}
                                                        : unknown;
}

/// Of a power or the logarithm, which are smooth away from 0.
inline Variation overtones_of_power(const Variation& base, double exponent) {
  return base.range.holds_zero() ? unknown
                                 : overtones(base, (1.0 + exponent) * size(base) / bounds::magnitude(base.range).least);
}

inline Variation product(const Variation& a, const Variation& b) {
  return {{}, a.frequency + b.frequency, a.degree + b.degree, a.is_steady() ? b.slope * size(a) : a.slope * size(b)};
}

inline Variation power(const Variation& base, const Variation& exponent) {
  const double n = exponent.range.least;
  if (!exponent.is_steady()) {
    return unknown;
  }
  // A high power of a wave is a train of pulses, whose width falls like the root of n.
  return exponent.range.width() == 0.0 && n >= 1.0 && n == std::floor(n)
             ? Variation{{}, std::min(n, 4.0 * std::sqrt(n)) * base.frequency, n * base.degree, base.slope}
             : overtones_of_power(base, size(exponent));
}

inline Variation of_unsteady(std::string_view name, const Variation& a, const Variation& b, const Variation& c) {
  if (name == "-x") {
    return a;
  }
  if (name == "+" || name == "-" || (name == "?" && a.is_steady())) {
    const Variation& other = name == "?" ? c : a;
    return {{}, std::max(other.frequency, b.frequency), std::max(other.degree, b.degree), other.slope + b.slope};
  }
  if (name == "*") {
    return product(a, b);
  }
  if (name == "/") {
    return product(a, b.is_steady() ? Variation{bounds::quotient({1.0, 1.0}, b.range)} : overtones_of_power(b, 1.0));
  }
  if (name == "pow") {
    return power(a, b);
  }
  if (name == "sin" || name == "cos" || name == "exp") {
    return a.is_linear() ? Variation{.frequency = a.slope} : overtones(a, a.range.width());
  }
  return name == "sqrt" || name == "log" || name == "ln" ? overtones_of_power(a, 1.0) : unknown;
}

}  // namespace variation

inline Variation variation_of(const Operation& operation, const Variation& a, const Variation& b, const Variation& c) {
  const bool is_steady = a.is_steady() && b.is_steady() && c.is_steady();
  Variation found = is_steady ? Variation{} : variation::of_unsteady(operation.name, a, b, c);
  // Three samples show a parabola, and no more.
  if (found.degree > 2.0 || std::isnan(found.frequency)) {
    found = variation::unknown;
  }
  found.range = operation.apply(a.range, b.range, c.range);
  return found;
}

}  // namespace expressions
