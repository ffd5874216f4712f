// What lies within a method's reach of a block: other cells, the mesh's sides, and solid boxes.
#pragma once

#include <vector>

#include "framework/solver/scheme.hpp"

namespace fluxlab::host {

/// Where a neighbour lies: -1, 0 or 1 along each axis.
using Direction = std::array<int, 3>;
inline constexpr int direction_count = 27;
inline int number_of(const Direction& direction) { return 13 + direction[0] + 3 * direction[1] + 9 * direction[2]; }
inline Direction direction_of(int number) { return {number % 3 - 1, number / 3 % 3 - 1, number / 9 - 1}; }
inline std::int64_t axes_of(const Direction& direction) { return 3 - std::ranges::count(direction, 0); }
/// All that leave a block along so many axes.
std::vector<Direction> directions_along(int dimension, int least_axes, int most_axes);

/// The cells within `reach` of a box in a direction.
Box beyond(Box box, const Direction& direction, int reach);
/// The cells of a box that are the ghost cells of its neighbour in a direction.
Box rim(const Box& box, const Direction& direction, int reach);
/// The layer `depth` cells in from a side of the box; a negative depth lies outside.
Box layer_of(Box box, int axis, int side, std::int64_t depth);
inline std::int64_t face_cells(const Box& box, int axis) { return cell_count(box) / box.count[axis]; }
inline Box from_origin(const Box& box) { return {{0, 0, 0}, {box.count[0], box.count[1], box.count[2]}}; }

enum class End : std::uint8_t { none, side, solid };

/// The fluid cells along an axis, from a block outwards. Indices count from the block's first cell.
struct Line {
  std::int64_t lower = 0;
  std::int64_t upper = 0;
  std::array<End, 2> ends{};  ///< what stops it before the reach does

  bool operator==(const Line&) const = default;
};

/// The places along the axis that make one layer of ghost cells.
struct EndLayer {
  int side;
  std::int64_t ghost;
  std::int64_t mirror;
  std::int64_t nearest;
  std::int64_t face;  ///< the end itself, by the index of the cell above it
};

/// Calls body(layer) for the ghost cells beyond a line's ends. The ends take turns, because across a gap narrower than
/// the reach one mirrors the other's ghost cells.
template <class Body>
void for_each_end_layer(const Line& line, std::int64_t block_cells, int reach, const Body& body) {
  for (std::int64_t depth = 0; depth < reach; ++depth) {
    if (line.ends[0] != End::none && line.lower - depth > -reach) {
      body(EndLayer{0, line.lower - 1 - depth, line.lower + depth, line.lower, line.lower});
    }
    if (line.ends[1] != End::none && line.upper + depth < block_cells + reach) {
      body(EndLayer{1, line.upper + depth, line.upper - 1 - depth, line.upper - 1, line.upper});
    }
  }
}

/// Fills the ghost cells beyond both ends of `part` along an axis, out to the reach.
struct Extension {
  int axis = 0;
  Box part{};
  std::array<End, 2> ends{};
  bool blends = false;  ///< an open side then takes the mean with what another has put there
};
using View = std::vector<Extension>;

/// At a solid's corner no one ghost value suits all faces. Those across an axis see the cells mirrored first along the
/// other axes, each line at its own walls, and then along that axis. That depends on the fluid's extent along the axis,
/// and not on the block, so two blocks give a face between them one flux.
class Surroundings {
 public:
  Surroundings(const Scheme& scheme, const Box& block);

  /// Through the block itself.
  [[nodiscard]] const Line& line(int axis) const { return lines_[axis]; }
  [[nodiscard]] bool touches_end(int axis, int side) const {
    return side == 0 ? lines_[axis].lower == 0 : lines_[axis].upper == block_.count[axis];
  }

  /// Only with solids, for a method that reads corners. One, if it suits all faces. Else those of each axis in turn:
  /// one in 2D, and in 3D one for each order of the other two axes.
  [[nodiscard]] const std::vector<View>& views() const { return views_; }

 private:
  [[nodiscard]] Line line_through(const Index& cell, int axis) const;
  [[nodiscard]] std::vector<Box> tiles_along(int axis, const Box& part) const;
  void extend(std::span<const int> axes, const Box& region, const Index& probe, bool blends, View& view);

  const Scheme* scheme_;
  Box block_;
  std::array<Line, 3> lines_{};
  std::vector<View> views_;
  bool all_lines_alike_ = true;
};

}  // namespace fluxlab::host
