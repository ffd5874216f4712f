// Storage for the dimension + 2 variables of some cells.
#pragma once

#include <cstdlib>
#include <cstring>
#include <fluxlab/arrays.hpp>
#include <memory>
#include <span>

namespace fluxlab::host {

inline std::int64_t padded(std::int64_t count) {
  return (count + FLUXLAB_ROW_PADDING - 1) / FLUXLAB_ROW_PADDING * FLUXLAB_ROW_PADDING;
}

/// The slot of variable 0 to dimension + 1.
inline int slot_of(std::int64_t variable, std::int64_t dimension) {
  return variable <= dimension ? static_cast<int>(variable) : FLUXLAB_ENERGY;
}

/// Variables that lie `stride` apart.
inline Arrays strided_arrays(double* first, std::int64_t stride, std::int64_t dimension) {
  return {{first, first + stride, dimension > 1 ? first + 2 * stride : nullptr,
           dimension > 2 ? first + 3 * stride : nullptr, first + (dimension + 1) * stride}};
}

inline bool same_bits(const void* a, const void* b, std::int64_t doubles) {
  return std::memcmp(a, b, doubles * sizeof(double)) == 0;
}

void copy_cells(const Arrays& source, const Arrays& target, std::int64_t count);

/// Doubles on a cache line's boundary, not initialised, so that the thread that first writes a page owns it.
class AlignedArray {
 public:
  AlignedArray() = default;
  explicit AlignedArray(std::int64_t count);
  [[nodiscard]] double* data() const { return values_.get(); }

 private:
  std::unique_ptr<double, void (*)(void*)> values_{nullptr, &std::free};
};

/// Padded arrays. Every value starts as 1, so the padding is an admissible primitive state.
class CellArrays {
 public:
  CellArrays() = default;
  CellArrays(std::int64_t dimension, std::int64_t count);

  /// Room for so many cells, with padding of ones. The values are lost, but the memory is kept if it is large enough.
  Arrays reset(std::int64_t dimension, std::int64_t count);
  /// Padding that is converted again and again would decay into slow subnormal numbers.
  void reset_padding(std::int64_t count) const;

  [[nodiscard]] Arrays arrays(std::int64_t offset = 0) const {
    return strided_arrays(storage_.data() + offset, stride_, dimension_);
  }
  [[nodiscard]] std::int64_t capacity() const { return stride_; }
  [[nodiscard]] std::span<double> storage() const {
    return {storage_.data(), static_cast<std::size_t>((dimension_ + 2) * stride_)};
  }

 private:
  std::int64_t dimension_ = 0;
  std::int64_t stride_ = 0;
  AlignedArray storage_;
};

}  // namespace fluxlab::host
