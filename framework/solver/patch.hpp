#pragma once

#include <memory>

#include "framework/solver/halo.hpp"
#include "framework/solver/scratch_rows.hpp"

namespace fluxlab::host {

/// Variables over the largest block and its ghost cells. Indices count from the block's first cell.
class PatchArray {
 public:
  /// One for each number of rows, all with the same strides. They share one allocation, which is then large enough for
  /// huge pages.
  static std::vector<PatchArray> make(const Law& equations, const Index& largest, int reach,
                                      const std::vector<std::int64_t>& row_counts);

  [[nodiscard]] Variables row(std::int64_t j, std::int64_t k) const {
    return rows_of((*rows_)[first_row_ + j + k * layer_rows_], first_variable_, count_);
  }
  [[nodiscard]] Variables at(const Index& cell) const { return row(cell[1], cell[2]).from(cell[0]); }
  [[nodiscard]] Index stride() const { return {1, rows_->row_size(), layer_rows_ * rows_->row_size()}; }
  [[nodiscard]] std::int64_t count() const { return count_; }
  /// So many of its variables, from one on.
  [[nodiscard]] PatchArray part(std::int64_t first, std::int64_t count) const;

  /// Copy between the patch and arrays over a box.
  void read(const Box& box, const Variables& target) const;
  void write(const Box& box, const Variables& source) const;

 private:
  std::int64_t layer_rows_ = 0;
  std::int64_t first_row_ = 0;
  std::int64_t first_variable_ = 0;
  std::int64_t count_ = 0;
  std::shared_ptr<const Rows> rows_;
};

/// The shown rows of one block with its ghost cells, as a method reads them. It serves one thread.
class Patch {
 public:
  Patch(const Scheme& scheme, PatchArray shown, const PointSchemes* points);

  [[nodiscard]] const PatchArray& shown() const { return shown_; }
  /// The primitive variables.
  [[nodiscard]] const PatchArray& cells() const { return cells_; }
  [[nodiscard]] const Surroundings& surroundings() const { return *ghosts_->surroundings; }

  /// Beside solids, with the corners of this one of the surroundings' views.
  void load(const Block& block, const Ghosts& ghosts, double time, std::size_t view = 0);
  /// The same, if the cells have not been changed since. It does not pad the rows.
  void turn_to(std::size_t view);

  /// The rows that hold cells or ghost cells, each as a box of indices that count from the block's first cell.
  [[nodiscard]] const std::vector<Box>& rows() const { return rows_; }

  /// After the cells were changed: the ghost cells beyond walls mirror them again.
  void refresh_walls();
  /// After the last ghost cells of some rows were changed.
  void pad_rows() const;

 private:
  /// Whose word counts in a corner. A wall's does, or mass would pass it there. A side that other cells fill has none.
  enum class Precedence : std::uint8_t { none, open, wall };

  [[nodiscard]] Precedence precedence(int axis, int side, End end) const;
  [[nodiscard]] Precedence precedence(int axis, int sign) const;
  [[nodiscard]] Precedence precedence(const Direction& corner) const;
  void list_rows();
  void make_corners(Precedence least);
  void offer_corners(int axis, Direction corner, Precedence least);
  void take_mean_of_offers(const Direction& corner);
  void fill_beyond(int axis, const Direction& across, Precedence least);
  void extend(const Extension& extension, Precedence least);
  void fill_layer(const Extension& extension, const Box& part, const EndLayer& layer);

  const Scheme* scheme_;
  int reach_;
  PatchArray shown_;
  PatchArray cells_;
  GhostMaker maker_;
  std::array<CellArrays, 3> layer_;                   // mirror, nearest and ghost
  std::array<std::vector<Direction>, 4> directions_;  // by the number of axes along which they leave the block
  std::array<std::array<CellArrays, 3>, direction_count> offers_;  // by corner, and the axis whose boundary made it
  std::vector<Box> rows_;
  Box box_{};
  const Ghosts* ghosts_ = nullptr;
  std::size_t view_ = 0;
  double time_ = 0.0;
};

/// Replaces the first of up to three arrays by the mean of all. It is symmetric in the first two, and leaves equal
/// values as they are. With `ends_with_marks`, the last row takes the greatest instead.
void take_mean(std::span<const Variables> arrays, std::int64_t count, bool ends_with_marks);

}  // namespace fluxlab::host
