#include "framework/parallel/exact_sum.hpp"

#include <bit>
#include <cmath>

#include "framework/parallel/ranks.hpp"

namespace fluxlab::host {

void ExactSum::add(std::span<const double> values) {
  constexpr std::uint64_t hidden_bit = std::uint64_t{1} << 52U;
  constexpr std::uint64_t digit_mask = (std::uint64_t{1} << digit_bits) - 1;
  constexpr std::int64_t additions_between_carries = 1 << 30;
  for (const double value : values) {
    if (value == 0.0) {
      continue;
    }
    if (!std::isfinite(value)) {
      digits_[above] += value < 0.0 ? 0 : 1;
      digits_[below] += value > 0.0 ? 0 : 1;
      continue;
    }
    const auto bits = std::bit_cast<std::uint64_t>(value);
    const std::uint64_t exponent = (bits >> 52U) & 0x7FFU;
    const std::uint64_t mantissa = (bits & (hidden_bit - 1)) | (exponent > 0 ? hidden_bit : 0);
    const std::uint64_t position = exponent > 0 ? exponent - 1 : 0;
    const std::uint64_t digit = position / digit_bits;
    const std::uint64_t shift = position % digit_bits;
    const std::uint64_t high = mantissa >> (digit_bits - shift);
    const std::int64_t sign = value < 0.0 ? -1 : 1;
    digits_[digit] += sign * static_cast<std::int64_t>((mantissa << shift) & digit_mask);
    digits_[digit + 1] += sign * static_cast<std::int64_t>(high & digit_mask);
    digits_[digit + 2] += sign * static_cast<std::int64_t>(high >> digit_bits);
    if (++additions_ == additions_between_carries) {
      carry();
    }
  }
}

void ExactSum::add(const ExactSum& other) {
  carry();
  for (std::size_t i = 0; i < digits_.size(); ++i) {
    digits_[i] += other.digits_[i];
  }
  carry();
}

void ExactSum::add_over_ranks() {
  carry();
  ranks::take_sum(digits_);
  carry();
}

/// Leaves every digit but the top one in [0, 2^32), which is a unique form.
void ExactSum::carry() {
  for (std::size_t i = 0; i + 1 < digit_count; ++i) {
    const std::int64_t excess = digits_[i] >> digit_bits;
    digits_[i] -= excess * (std::int64_t{1} << digit_bits);
    digits_[i + 1] += excess;
  }
  additions_ = 0;
}

double ExactSum::value() const {
  if (digits_[above] + digits_[below] > 0) {
    return (digits_[above] > 0 ? HUGE_VAL : 0.0) - (digits_[below] > 0 ? HUGE_VAL : 0.0);
  }
  ExactSum sum = *this;
  sum.carry();
  // From the top, so that a negative number's leading digits cancel exactly.
  long double total = 0.0L;
  for (std::size_t i = digit_count; i-- > 0;) {
    total = total * 0x1p32L + static_cast<long double>(sum.digits_[i]);
  }
  return static_cast<double>(std::ldexp(total, -1074));
}

}  // namespace fluxlab::host
