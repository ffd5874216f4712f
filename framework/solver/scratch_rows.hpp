// Rows that a thread works in: each holds its variables one after the other, with room for ghost cells on both ends.
#pragma once

#include <algorithm>

#include "framework/mesh/cell_arrays.hpp"

namespace fluxlab::host {

/// A view of one row.
class Row {
 public:
  Row() = default;
  Row(double* first, std::int64_t pitch) : first_(first), pitch_(pitch) {}

  [[nodiscard]] double* variable(std::int64_t index) const { return first_ + index * pitch_; }
  [[nodiscard]] Row from(std::int64_t cell) const { return {first_ + cell, pitch_}; }
  [[nodiscard]] Arrays arrays(std::int64_t dimension) const { return strided_arrays(first_, pitch_, dimension); }

  /// Padding that repeats the last state is admissible, and its faces take a flux's cheapest path.
  void pad_after(std::int64_t count, std::int64_t dimension) const {
    for (std::int64_t index = 0; index < dimension + 2; ++index) {
      std::fill_n(variable(index) + count, FLUXLAB_ROW_PADDING, double{variable(index)[count - 1]});
    }
  }

 private:
  double* first_ = nullptr;
  std::int64_t pitch_ = 0;
};

/// Owns some rows. Every value starts as 1, which is an admissible state.
class Rows {
 public:
  Rows(std::int64_t dimension, std::int64_t length, std::int64_t count)
      : pitch_(room_before + padded(length) + room_after),
        row_size_((dimension + 2) * pitch_),
        storage_(count * row_size_) {
    std::fill_n(storage_.data(), count * row_size_, 1.0);
  }

  [[nodiscard]] Row operator[](std::int64_t index) const {
    return {storage_.data() + room_before + index * row_size_, pitch_};
  }
  /// The distance between two rows.
  [[nodiscard]] std::int64_t row_size() const { return row_size_; }

  static constexpr std::int64_t room_before = FLUXLAB_MAX_GHOST_CELLS;
  static constexpr std::int64_t room_after = FLUXLAB_MAX_GHOST_CELLS + FLUXLAB_ROW_PADDING;

 private:
  std::int64_t pitch_;
  std::int64_t row_size_;
  AlignedArray storage_;
};

}  // namespace fluxlab::host
