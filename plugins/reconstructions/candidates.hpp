// The polynomials that a WENO or TENO scheme blends, and how smooth each is.
//
// With G, s and t the first three derivatives, at the cell's midpoint and per cell, of the polynomial through a
// stencil's values, Jiang and Shu's indicator is G^2 + 13/12 s^2 + 781/720 t^2. The rise to a face is
// +-G/2 + s/12 for averages, and +-G/2 + s/8 +- t/48 for point values.
#pragma once

#include <fluxlab/scaling.hpp>

#include "jump_rule.hpp"

namespace reconstructions {

/// Of the jumps times `scale`.
template <std::size_t N>
struct Candidates {
  std::array<Pack, N> indicator;  ///< never 0
  Pack scale;
  std::array<Pack, N> odd;  ///< twice the part of the rise that has opposite signs at the two faces
  std::array<Pack, N> second;
};

/// Their blend is quicker from the jumps themselves.
template <>
struct Candidates<3> {
  std::array<Pack, 3> indicator;
  Pack scale;
};

/// The indicators are of jumps of about unit size, so the number that guards against 0 / 0 has no units.
inline constexpr double least_indicator = 1e-30;

/// From the sum of the sizes, with the same bits in the opposite order. A maximum would keep the multipliers busy.
template <std::size_t Count>
Pack scale_of(const std::array<Pack, Count>& values) {
  Pack sum = abs(values[0]) + abs(values[Count - 1]);
#pragma GCC unroll 3
  for (std::size_t k = 1; 2 * k < Count; ++k) {
    sum += abs(values[k]) + abs(values[Count - 1 - k]);
  }
  return unit_scale(sum);
}

template <std::size_t Count>
std::array<Pack, Count> scaled(std::array<Pack, Count> jumps, Pack scale) {
#pragma GCC unroll 6
  for (Pack& jump : jumps) {
    jump *= scale;
  }
  return jumps;
}

/// From the first two derivatives.
inline Pack indicator_of(Pack first, Pack second) {
  return fma(13.0 / 12.0 * second, second, fma(first, first, least_indicator));
}

/// The three parabolas.
template <bool PointValues>
Candidates<3> candidates(const std::array<Pack, 4>& unscaled) {
  const Pack scale = scale_of(unscaled);
  const auto [a, b, c, d] = scaled(unscaled, scale);
  return {{indicator_of(fma(0.5, b - a, b), b - a), indicator_of(0.5 * (b + c), c - b),
           indicator_of(fma(-0.5, d - c, c), d - c)},
          scale};
}

/// The four cubics.
template <bool PointValues>
Candidates<4> candidates(const std::array<Pack, 6>& unscaled) {
  const Pack scale = scale_of(unscaled);
  const std::array<Pack, 6> jumps = scaled(unscaled, scale);
  std::array<Pack, 5> bends{};
#pragma GCC unroll 5
  for (std::size_t k = 0; k < 5; ++k) {
    bends[k] = jumps[k + 1] - jumps[k];
  }
  const std::array<Pack, 4> third{bends[1] - bends[0], bends[2] - bends[1], bends[3] - bends[2], bends[4] - bends[3]};
  const std::array<Pack, 4> second{bends[1] + third[0], bends[2], bends[2], bends[3] - third[3]};
  const Pack central = 0.5 * (jumps[2] + jumps[3]);
  const std::array<Pack, 4> first{fma(1.0 / 3.0, third[0], fma(0.5, bends[1], jumps[2])),
                                  fma(-1.0 / 6.0, third[1], central), fma(-1.0 / 6.0, third[2], central),
                                  fma(1.0 / 3.0, third[3], fma(-0.5, bends[3], jumps[3]))};
  const auto indicator = [&](std::size_t k) {
    return fma(781.0 / 720.0 * third[k], third[k], indicator_of(first[k], second[k]));
  };
  const auto odd = [&](std::size_t k) { return PointValues ? fma(1.0 / 24.0, third[k], first[k]) : first[k]; };
  return {{indicator(0), indicator(1), indicator(2), indicator(3)},
          scale,
          {odd(0), odd(1), odd(2), odd(3)},
          {second[0], second[1], second[2], second[3]}};
}

/// Weighs each candidate by its factor times its linear weight, which gives the full order. The lower face takes them
/// in the opposite order, so mirrored data give mirrored bits.
///
/// The outer parabolas differ from the middle one by multiples of a third difference. The linear weights are 1 : 10 : 5
/// for point values, and 1 : 6 : 3 for averages.
template <bool PointValues>
Rises blend(const Jumps<3>& jumps, const Candidates<3>& /*candidates*/, const std::array<Pack, 3>& factors) {
  const auto [a, b, c, d] = jumps;
  const Pack second = c - b;
  const Pack below = factors[0] * ((b - a) - second);
  const Pack above = factors[2] * ((d - c) - second);
  const Pack middle = (PointValues ? 10.0 : 6.0) * factors[1];
  const auto at_face = [&](Pack odd, Pack behind, Pack ahead, Pack factor_behind, Pack factor_ahead) {
    const Pack total = fma(PointValues ? 5.0 : 3.0, factor_ahead, factor_behind + middle);
    const Pack shift = fma(PointValues ? 3.0 / 5.0 : 2.0 / 3.0, behind, -ahead) / total;
    return fma(PointValues ? 5.0 / 8.0 : 0.5, shift, fma(PointValues ? 1.0 / 8.0 : 1.0 / 12.0, second, odd));
  };
  const Pack odd = 0.25 * (b + c);
  return {at_face(-odd, above, below, factors[2], factors[0]), at_face(odd, below, above, factors[0], factors[2])};
}

template <bool PointValues>
Rises blend(const Jumps<4>& /*jumps*/, const Candidates<4>& candidates, const std::array<Pack, 4>& factors) {
  constexpr std::array linear = PointValues ? std::array{1.0, 21.0, 35.0, 7.0} : std::array{1.0, 12.0, 18.0, 4.0};
  const auto at_face = [&](bool upper) {
    Pack total = 0.0;
    Pack sum = 0.0;
#pragma GCC unroll 4
    for (std::size_t place = 0; place < 4; ++place) {
      const std::size_t k = upper ? place : 3 - place;
      const Pack weight = linear[place] * factors[k];
      const Pack rise = fma(PointValues ? 1.0 / 4.0 : 1.0 / 6.0, candidates.second[k],
                            upper ? candidates.odd[k] : -candidates.odd[k]);
      total = place == 0 ? weight : total + weight;
      sum = place == 0 ? weight * rise : fma(weight, rise, sum);
    }
    return sum / total;
  };
  const Pack unscale = 0.25 * unit_scale(candidates.scale);  // half its inverse, as the rises were doubled
  return {unscale * at_face(false), unscale * at_face(true)};
}

/// For each value, the product of the others: dividing by it without a division.
template <std::size_t N>
std::array<Pack, N> products_of_others(const std::array<Pack, N>& values) {
  if constexpr (N == 3) {
    return {values[1] * values[2], values[0] * values[2], values[0] * values[1]};
  } else {
    const Pack lower = values[0] * values[1];
    const Pack upper = values[2] * values[3];
    return {values[1] * upper, values[0] * upper, values[3] * lower, values[2] * lower};
  }
}

/// With the same bits in the opposite order.
template <std::size_t N>
Pack product_of_all(const std::array<Pack, N>& values) {
  if constexpr (N == 3) {
    return (values[0] * values[2]) * values[1];
  } else {
    return (values[0] * values[1]) * (values[2] * values[3]);
  }
}

/// Of the order of the whole stencil's error on smooth data.
template <std::size_t N>
Pack global_indicator(const std::array<Pack, N>& indicator) {
  if constexpr (N == 3) {
    return abs(indicator[0] - indicator[2]);
  } else {
    return abs(fma(3.0, indicator[1] - indicator[2], indicator[0] - indicator[3]));
  }
}

}  // namespace reconstructions
