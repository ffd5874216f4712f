// The elementary functions of packs, to a few units in the last place.
#pragma once

#include <cmath>
#include <concepts>
#include <fluxlab/simd.hpp>
#include <limits>
#include <numbers>
#include <type_traits>

namespace fluxlab::inline FLUXLAB_ISA {

namespace math_detail {
// ln 2 in two parts; the first has so few digits that its product with an exponent is exact.
inline constexpr double ln2_high = 0x1.62e42feep-1;  // NOLINT(modernize-use-std-numbers)
inline constexpr double ln2_low = 0x1.a39ef35793c76p-33;
// Adding this rounds to an integer and leaves it in the low bits.
inline constexpr double integer_shift = 0x1.8p52;
inline constexpr double infinity = std::numeric_limits<double>::infinity();
inline constexpr double not_a_number = std::numeric_limits<double>::quiet_NaN();

/// x = 2^exponent mantissa, with the mantissa in [sqrt(1/2), sqrt(2)). Where x is not positive and finite, one of the
/// two makes the logarithm what it should be.
struct Split {
  Pack mantissa;
  Pack exponent;
};

// AVX-512 has instructions for both functions, which give the same bits. The masked forms are as in simd.hpp.
#if FLUXLAB_LANES == 8
inline Split split(Pack x) {
  const Pack mantissa(_mm512_maskz_getmant_pd(0xFF, x.native, _MM_MANT_NORM_1_2, _MM_MANT_SIGN_zero));
  const Pack exponent(_mm512_maskz_getexp_pd(0xFF, x.native));
  const Mask high = mantissa >= std::numbers::sqrt2;
  return {select(x < 0.0, not_a_number, select(high, 0.5 * mantissa, mantissa)),
          select(high, exponent + 1.0, exponent)};
}

inline Pack times_power_of_two(Pack x, Pack exponent) {
  return Pack(_mm512_maskz_scalef_pd(0xFF, x.native, exponent.native));
}
#else
inline Split split(Pack x) {
  const Mask subnormal = x < std::numeric_limits<double>::min();
  const NativeBits bits = to_bits(select(subnormal, x * 0x1p54, x));
  const NativeBits biased = (bits + (to_bits(1.0) - to_bits(0.5 * std::numbers::sqrt2))) >> 52U;
  const Pack exponent = from_bits(biased | to_bits(0x1p52)) - select(subnormal, 0x1p52 + 1077.0, 0x1p52 + 1023.0);
  const Pack outside = select(x < 0.0, not_a_number, select(x == 0.0, -infinity, x));
  return {from_bits(bits - (biased << 52U) + to_bits(1.0)), select(x > 0.0 && x < infinity, exponent, outside)};
}

/// In two factors, to reach the subnormal and the largest numbers.
inline Pack times_power_of_two(Pack x, Pack exponent) {
  const auto power = [](Pack whole) { return from_bits(to_bits(whole + (integer_shift + 1023.0)) << 52U); };
  const Pack half = (0.5 * exponent + integer_shift) - integer_shift;
  return x * power(half) * power(exponent - half);
}
#endif
}  // namespace math_detail

/// With x = 2^k m and m in [sqrt(1/2), sqrt(2)): ln m = 2 atanh(s) = 2 (s + s^3/3 + ...), s = (m-1)/(m+1).
inline Pack log(Pack x) {
  using namespace math_detail;
  const auto [m, k] = split(x);
  const Pack s = (m - 1.0) / (m + 1.0);
  const Pack s2 = s * s;
  const Pack s4 = s2 * s2;
  // Two interleaved Horner chains halve the latency.
  Pack even = 2.0 / 19.0;
  Pack odd = 2.0 / 21.0;
#pragma GCC unroll 4
  for (int n = 15; n >= 3; n -= 4) {
    even = fma(even, s4, 2.0 / n);
    odd = fma(odd, s4, 2.0 / (n + 2));
  }
  return fma(k, ln2_high, fma(2.0, s, fma(s * s2, fma(odd, s2, even), k * ln2_low)));
}

/// ln(1 + x): the second term restores what rounding 1 + x lost.
inline Pack log1p(Pack x) {
  const Pack sum = 1.0 + x;
  return log(sum) + select(sum > 0.0 && sum < math_detail::infinity, (x - (sum - 1.0)) / sum, 0.0);
}

struct Exponential {
  Pack value;
  Pack minus_one;  ///< accurate near x = 0, where value - 1 is not
};

/// With x = k ln 2 + r and |r| <= ln(2)/2: e^x = 2^k (1 + r + r^2/2 + ...).
inline Exponential exponential(Pack x) {
  using namespace math_detail;
  const Pack clamped = max(-750.0, min(710.0, x));  // in this order NaN passes through
  const Pack k = (clamped * std::numbers::log2e + integer_shift) - integer_shift;
  const Pack r = fma(k, -ln2_low, fma(k, -ln2_high, clamped));
  const Pack r2 = r * r;
  double factorial = 479001600.0;  // 12!
  Pack even = 1.0 / factorial;
  Pack odd = 1.0 / (factorial * 13.0);
#pragma GCC unroll 5
  for (int n = 10; n >= 2; n -= 2) {
    factorial /= (n + 1) * (n + 2);
    even = fma(even, r2, 1.0 / factorial);
    odd = fma(odd, r2, 1.0 / (factorial * (n + 1)));
  }
  const Pack series = fma(r2, fma(odd, r, even), r);
  const Pack value = times_power_of_two(1.0 + series, k);
  const Pack scale = times_power_of_two(1.0, k);
  return {value, select(k > 53.0, value - 1.0, fma(series, scale, scale - 1.0))};
}

inline Pack exp(Pack x) { return exponential(x).value; }
inline Pack expm1(Pack x) { return exponential(x).minus_one; }

/// The C library's function in each lane: slower than the vector functions above.
template <class Function, class... Packs>
Pack lane_by_lane(const Function& function, Packs... arguments) {
  Pack result = 0.0;
  for (int lane = 0; lane < lanes; ++lane) {
    result.native[lane] = function(arguments[lane]...);
  }
  return result;
}

/// As std::pow. The relative error is a few units in the last place times max(1, |exponent ln base|).
inline Pack pow(Pack base, Pack exponent) {
  const Pack value = exp(exponent * log(base));
  const Mask ordinary = base > 0.0 && value >= 0.0;
  if (all(ordinary)) {
    return value;
  }
  return select(ordinary, value, lane_by_lane([](double x, double y) { return std::pow(x, y); }, base, exponent));
}

/// Small whole powers are products.
template <std::same_as<Pack> Real, class Number>
  requires std::is_arithmetic_v<Number>
Pack pow(Real base, Number exponent) {
  const auto power = static_cast<double>(exponent);
  if (std::abs(power) > 16.0 || power != std::trunc(power)) {
    return power == 0.5 ? sqrt(base) : pow(base, Pack(power));
  }
  Pack product = 1.0;
  for (auto rest = static_cast<unsigned>(std::abs(power)); rest != 0; rest /= 2, base *= base) {
    product = rest % 2 == 1 ? product * base : product;
  }
  return power < 0.0 ? 1.0 / product : product;
}

// The rest are templates, so that a plugin's own function of such a name is preferred.

template <std::same_as<Pack> Real>
Real tanh(Real x) {
  const Pack decay = expm1(-2.0 * abs(x));
  return copysign(decay / (decay + 2.0), x);
}

#define FLUXLAB_FROM_C(name)                                           \
  template <std::same_as<Pack> Real>                                   \
  Real name(Real x) {                                                  \
    return lane_by_lane([](double one) { return std::name(one); }, x); \
  }                                                                    \
  using std::name
#define FLUXLAB_FROM_C_OF_TWO(name)                                                            \
  template <class First, class Second>                                                         \
    requires std::same_as<std::common_type_t<First, Second>, Pack>                             \
  Pack name(First x, Second y) {                                                               \
    return lane_by_lane([](double a, double b) { return std::name(a, b); }, Pack(x), Pack(y)); \
  }                                                                                            \
  using std::name

FLUXLAB_FROM_C(sin);
FLUXLAB_FROM_C(cos);
FLUXLAB_FROM_C(tan);
FLUXLAB_FROM_C(asin);
FLUXLAB_FROM_C(acos);
FLUXLAB_FROM_C(atan);
FLUXLAB_FROM_C(sinh);
FLUXLAB_FROM_C(cosh);
FLUXLAB_FROM_C(asinh);
FLUXLAB_FROM_C(acosh);
FLUXLAB_FROM_C(atanh);
FLUXLAB_FROM_C(erf);
FLUXLAB_FROM_C(erfc);
FLUXLAB_FROM_C(cbrt);
FLUXLAB_FROM_C(log2);
FLUXLAB_FROM_C(log10);
FLUXLAB_FROM_C(floor);
FLUXLAB_FROM_C(ceil);
FLUXLAB_FROM_C_OF_TWO(atan2);
FLUXLAB_FROM_C_OF_TWO(hypot);

#undef FLUXLAB_FROM_C
#undef FLUXLAB_FROM_C_OF_TWO

template <std::same_as<Pack> Real>
Real fabs(Real x) {
  return abs(x);
}

using std::exp;
using std::expm1;
using std::fabs;
using std::log;
using std::log1p;
using std::pow;
using std::tanh;

}  // namespace fluxlab::inline FLUXLAB_ISA
