#pragma once

#include "framework/loading/equations.hpp"
#include "framework/mesh/cell_arrays.hpp"
#include "framework/mesh/decomposition.hpp"

namespace fluxlab::host {

/// A box of cells, stored row after row; each row holds its variables one after the other, so a sweep reads one
/// stream of memory. There are no ghost cells.
struct Block {
  Box box{};
  std::int64_t variables = 0;  ///< of the equations
  std::int64_t rows = 0;       ///< those, then the method's own numbers and its marks
  std::int64_t pitch = 0;      ///< the padded length of a row
  double* values = nullptr;
  std::int64_t field_left = 0;  ///< doubles from `values` to the end of the field, in which the next block follows

  /// By the row's index within the block.
  [[nodiscard]] Variables row(std::int64_t j, std::int64_t k) const {
    return {values + (k * box.count[1] + j) * row_size(), pitch, variables};
  }
  [[nodiscard]] Variables from(const Index& cell) const {
    return row(cell[1] - box.first[1], cell[2] - box.first[2]).from(cell[0] - box.first[0]);
  }
  /// With all its rows.
  [[nodiscard]] Variables whole_from(const Index& cell) const { return rows_of(from(cell), 0, rows); }
  [[nodiscard]] std::int64_t row_size() const { return rows * pitch; }
  [[nodiscard]] std::int64_t size() const { return box.count[2] * box.count[1] * row_size(); }
};

/// This rank's part of the conserved variables, and of the further rows that a method keeps after them.
class Field {
 public:
  Field(const Decomposition& decomposition, const Equations& equations, bool point_values = false,
        std::int64_t further_rows = 0);

  /// Another of the same shape, without values.
  [[nodiscard]] Field alike() const {
    return {decomposition_, *equations_, point_values_, rows_ - equations_->count()};
  }

  [[nodiscard]] const Decomposition& decomposition() const { return decomposition_; }
  [[nodiscard]] const Mesh& mesh() const { return decomposition_.mesh(); }
  [[nodiscard]] const Equations& equations() const { return *equations_; }
  /// Values at the cells' midpoints, not averages.
  [[nodiscard]] bool holds_point_values() const { return point_values_; }
  [[nodiscard]] const MeshGeometry& geometry() const { return equations_->geometry(); }
  [[nodiscard]] std::int64_t rows() const { return rows_; }
  /// This rank's cells. None is solid.
  [[nodiscard]] const std::vector<Box>& own_boxes() const;
  /// The same, in boxes of at most so many cells.
  [[nodiscard]] std::vector<Box> own_pieces(std::int64_t most_cells) const;
  [[nodiscard]] const std::vector<Block>& blocks() const { return blocks_; }
  /// The greatest count along each axis.
  [[nodiscard]] Index largest_block() const;

  /// Copy the cells of `box` that this rank holds, to or from arrays over `box`: as many rows as the arrays have.
  void read(const Box& box, const Variables& target) const;
  void write(const Box& box, const Variables& source);

  /// Collective. Each rank names any box, even an empty one, and gets its cells from whichever ranks hold them.
  /// Solid cells are NaN.
  [[nodiscard]] CellArrays fetch(const Box& wanted) const { return fetch_rows(wanted, 0, equations_->count()); }
  [[nodiscard]] CellArrays fetch_rows(const Box& wanted, std::int64_t first_row, std::int64_t count) const;
  /// The same, in the primitive variables that the solver itself would compute.
  [[nodiscard]] CellArrays fetch_primitives(const Box& wanted) const;

 private:
  Decomposition decomposition_;
  EquationsPointer equations_;
  bool point_values_;
  std::int64_t rows_;
  std::vector<Block> blocks_;
  AlignedArray storage_;
};

/// Between fields that are alike.
inline void copy_block(const Field& from, const Field& to, std::size_t index) {
  std::copy_n(from.blocks()[index].values, from.blocks()[index].size(), to.blocks()[index].values);
}

}  // namespace fluxlab::host
