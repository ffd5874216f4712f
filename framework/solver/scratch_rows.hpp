// Rows that a thread works in: each holds its variables one after the other, with room for ghost cells on both ends.
#pragma once

#include <algorithm>

#include "framework/mesh/cell_arrays.hpp"

namespace fluxlab::host {

/// Padding that repeats the last state is admissible, and its faces take a flux's cheapest path.
inline void pad_after(const Variables& row, std::int64_t count) {
  for (std::int64_t variable = 0; variable < row.count; ++variable) {
    std::fill_n(row[variable] + count, FLUXLAB_ROW_PADDING, double{row[variable][count - 1]});
  }
}

/// Owns some rows. Every cell starts as the equations' example, which is an admissible state.
class Rows {
 public:
  /// Each row has room for so many states.
  Rows(const Law& equations, std::int64_t length, std::int64_t count, std::int64_t states = 1)
      : variables_(states * equations.count()),
        pitch_(room_before + padded(length) + room_after),
        storage_(count * row_size()) {
    for (std::int64_t line = 0; line < count * variables_; ++line) {
      std::fill_n(storage_.data() + line * pitch_, pitch_, equations.traits().example[line % equations.count()]);
    }
  }

  [[nodiscard]] Variables operator[](std::int64_t index) const {
    return {storage_.data() + room_before + index * row_size(), pitch_, variables_};
  }
  /// The distance between two rows.
  [[nodiscard]] std::int64_t row_size() const { return variables_ * pitch_; }

  static constexpr std::int64_t room_before = FLUXLAB_MAX_GHOST_CELLS;
  static constexpr std::int64_t room_after = FLUXLAB_MAX_GHOST_CELLS + FLUXLAB_ROW_PADDING;

 private:
  std::int64_t variables_;
  std::int64_t pitch_;
  AlignedArray storage_;
};

}  // namespace fluxlab::host
