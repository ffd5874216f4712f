// Storage for the variables of some cells.
#pragma once

#include <algorithm>
#include <cstdlib>
#include <cstring>
#include <fluxlab/general/law.hpp>
#include <memory>
#include <span>

namespace fluxlab::host {

inline std::int64_t padded(std::int64_t count) {
  return (count + FLUXLAB_ROW_PADDING - 1) / FLUXLAB_ROW_PADDING * FLUXLAB_ROW_PADDING;
}

inline bool same_bits(const void* a, const void* b, std::int64_t doubles) {
  return std::memcmp(a, b, doubles * sizeof(double)) == 0;
}

/// So many of the rows, from one on.
inline Variables rows_of(const Variables& rows, std::int64_t first, std::int64_t count) {
  return {rows[first], rows.pitch, count};
}

/// A short row is copied here, since a call would cost more than the copy.
inline void copy_numbers(const double* source, double* target, std::int64_t count) {
  constexpr std::int64_t piece = 4;
  if (count < piece || count > 32) {
    std::copy_n(source, count, target);
    return;
  }
  for (std::int64_t i = 0; i + piece < count; i += piece) {
    std::memmove(target + i, source + i, piece * sizeof(double));
  }
  std::memmove(target + count - piece, source + count - piece, piece * sizeof(double));
}

void copy_cells(const Variables& source, const Variables& target, std::int64_t count);

/// Repeats the last cell up to the padded length.
void fill_padding(const Variables& rows, std::int64_t count);

/// Doubles on a cache line's boundary, not initialised, so that the thread that first writes a page owns it.
class AlignedArray {
 public:
  AlignedArray() = default;
  explicit AlignedArray(std::int64_t count);
  [[nodiscard]] double* data() const { return values_.get(); }

 private:
  std::unique_ptr<double, void (*)(void*)> values_{nullptr, &std::free};
};

/// Padded arrays, in which a pack may be read from any cell. Every value starts as 1.
class CellArrays {
 public:
  CellArrays() = default;
  /// For states of these equations.
  CellArrays(const Law& equations, std::int64_t count) : CellArrays(with_rows(equations.count(), count)) {}
  static CellArrays with_rows(std::int64_t rows, std::int64_t count);

  /// Room for so many cells, with padding of ones. The values are lost, but the memory is kept if it is large enough.
  Variables reset(const Law& equations, std::int64_t count) { return reset_rows(equations.count(), count); }
  Variables reset_rows(std::int64_t rows, std::int64_t count);
  /// Padding that is converted again and again would decay into slow subnormal numbers.
  void reset_padding(std::int64_t count) const;

  [[nodiscard]] Variables arrays(std::int64_t offset = 0) const { return {storage_.data() + offset, stride_, rows_}; }
  [[nodiscard]] std::int64_t capacity() const { return stride_; }
  [[nodiscard]] std::span<double> storage() const {
    return {storage_.data(), static_cast<std::size_t>(rows_ * stride_)};
  }

 private:
  std::int64_t rows_ = 0;
  std::int64_t stride_ = 0;
  AlignedArray storage_;
};

}  // namespace fluxlab::host
