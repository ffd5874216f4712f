#pragma once

#include <array>
#include <cstdint>
#include <span>

namespace fluxlab::host {

/// Adds doubles without rounding, in a fixed-point number as wide as their whole range. The result is therefore
/// the same in any order, and so for any number of threads and ranks.
class ExactSum {
 public:
  void add(std::span<const double> values);
  void add(const ExactSum& other);
  /// Collective.
  void add_over_ranks();
  [[nodiscard]] double value() const;

 private:
  static constexpr unsigned digit_bits = 32;
  static constexpr std::size_t digit_count = 68;
  // After the digits: how many terms were +infinity or NaN, and -infinity or NaN.
  static constexpr std::size_t above = digit_count;
  static constexpr std::size_t below = digit_count + 1;

  void carry();

  // Digit i has the weight 2^(32 i - 1074). Each has room for 2^31 additions before a carry is due.
  std::array<std::int64_t, digit_count + 2> digits_{};
  std::int64_t additions_ = 0;
};

}  // namespace fluxlab::host
