// Arithmetic on boxes of cells.
#pragma once

#include <algorithm>
#include <fluxlab/setting.hpp>
#include <vector>

namespace fluxlab::host {

inline Box intersection(const Box& a, const Box& b) {
  Box common{};
  for (int axis = 0; axis < 3; ++axis) {
    common.first[axis] = std::max(a.first[axis], b.first[axis]);
    const std::int64_t end = std::min(a.first[axis] + a.count[axis], b.first[axis] + b.count[axis]);
    common.count[axis] = std::max<std::int64_t>(0, end - common.first[axis]);
  }
  return common;
}

inline bool is_empty(const Box& box) { return box.count[0] <= 0 || box.count[1] <= 0 || box.count[2] <= 0; }
inline std::int64_t end_of(const Box& box, int axis) { return box.first[axis] + box.count[axis]; }

/// The periodic image of an index, from 0 to count - 1.
inline std::int64_t wrapped(std::int64_t index, std::int64_t count) { return (index % count + count) % count; }

inline Box with_range(Box box, int axis, std::int64_t first, std::int64_t end) {
  box.first[axis] = first;
  box.count[axis] = end - first;
  return box;
}

/// Where a cell stands in arrays over the box.
inline std::int64_t position_in(const Box& box, const Index& cell) {
  return cell[0] - box.first[0] + box.count[0] * (cell[1] - box.first[1] + box.count[1] * (cell[2] - box.first[2]));
}

/// Calls body(first cell) for each row along x.
template <class Body>
void for_each_row(Box box, const Body& body) {
  box.count[0] = std::min<std::int64_t>(box.count[0], 1);
  for_each_cell(box, [&](const Index& first, std::int64_t /*position*/) { body(first); });
}

/// Boxes of at most `most_cells` (and at least one) that cover `box`.
inline std::vector<Box> pieces_of(const Box& box, std::int64_t most_cells) {
  Index extent{};
  Box grid{};
  for (int axis = 0; axis < 3; ++axis) {
    extent[axis] = std::max<std::int64_t>(1, std::min(box.count[axis], most_cells));
    most_cells /= extent[axis];
    grid.count[axis] = (box.count[axis] + extent[axis] - 1) / extent[axis];
  }
  std::vector<Box> pieces;
  for_each_cell(grid, [&](const Index& at, std::int64_t /*position*/) {
    const Box piece{
        {box.first[0] + at[0] * extent[0], box.first[1] + at[1] * extent[1], box.first[2] + at[2] * extent[2]},
        {extent[0], extent[1], extent[2]}};
    pieces.push_back(intersection(piece, box));
  });
  return pieces;
}

/// As a double, since a user's mesh may overflow an integer.
inline double total_cells(const Mesh& mesh) {
  return static_cast<double>(mesh.cells[0]) * static_cast<double>(mesh.cells[1]) * static_cast<double>(mesh.cells[2]);
}

inline double cell_volume(const Mesh& mesh) { return cell_width(mesh, 0) * cell_width(mesh, 1) * cell_width(mesh, 2); }

}  // namespace fluxlab::host
