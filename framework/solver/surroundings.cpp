#include "framework/solver/surroundings.hpp"

#include <algorithm>
#include <numeric>

#include "framework/mesh/boxes.hpp"
#include "framework/mesh/tiles.hpp"

namespace fluxlab::host {

std::vector<Direction> directions_along(int dimension, int least_axes, int most_axes) {
  std::vector<Direction> directions;
  for (int number = 0; number < direction_count; ++number) {
    const Direction direction = direction_of(number);
    if (std::all_of(direction.begin() + dimension, direction.end(), [](int sign) { return sign == 0; }) &&
        axes_of(direction) >= least_axes && axes_of(direction) <= most_axes) {
      directions.push_back(direction);
    }
  }
  return directions;
}

Box beyond(Box box, const Direction& direction, int reach) {
  for (int axis = 0; axis < 3; ++axis) {
    if (direction[axis] != 0) {
      box.first[axis] += direction[axis] < 0 ? -reach : box.count[axis];
      box.count[axis] = reach;
    }
  }
  return box;
}

Box rim(const Box& box, const Direction& direction, int reach) {
  Box cells = beyond(box, direction, reach);
  for (int axis = 0; axis < 3; ++axis) {
    cells.first[axis] -= std::int64_t{direction[axis]} * reach;
  }
  return intersection(cells, box);
}

Box layer_of(Box box, int axis, int side, std::int64_t depth) {
  box.first[axis] += side == 0 ? depth : box.count[axis] - 1 - depth;
  box.count[axis] = 1;
  return box;
}

Surroundings::Surroundings(const Scheme& scheme, const Box& block) : scheme_(&scheme), block_(block) {
  int ending_axes = 0;
  for (int axis = 0; axis < scheme.dimension(); ++axis) {
    lines_[axis] = line_through({}, axis);
    ending_axes += lines_[axis].ends == std::array{End::none, End::none} ? 0 : 1;
  }
  if (!scheme.geometry().has_solids() || !scheme.needs_corners()) {
    return;
  }
  std::vector<int> axes(scheme.dimension());
  std::iota(axes.begin(), axes.end(), 0);
  for (bool more = true; more; more = std::next_permutation(axes.begin(), axes.end())) {
    extend(axes, from_origin(block), {}, false, views_.emplace_back());
  }
  for (View& view : views_) {
    std::erase_if(view, [](const Extension& extension) { return extension.ends == std::array{End::none, End::none}; });
  }
  if (all_lines_alike_ && ending_axes <= 1) {
    views_.resize(1);
  }
}

Line Surroundings::line_through(const Index& cell, int axis) const {
  const Mesh& mesh = scheme_->setting.mesh;
  const auto end_at = [&](std::int64_t place) {
    Index at = cell;
    at[axis] = place;
    for (int d = 0; d < scheme_->dimension(); ++d) {
      at[d] += block_.first[d];
      at[d] = scheme_->boundary(d, 0).periodic() ? wrapped(at[d], mesh.cells[d]) : at[d];
    }
    if (at[axis] < 0 || at[axis] >= mesh.cells[axis]) {
      return End::side;
    }
    return scheme_->geometry().is_solid(at) ? End::solid : End::none;
  };
  Line line{0, block_.count[axis]};
  while (line.lower > -scheme_->reach() && (line.ends[0] = end_at(line.lower - 1)) == End::none) {
    --line.lower;
  }
  while (line.upper < block_.count[axis] + scheme_->reach() && (line.ends[1] = end_at(line.upper)) == End::none) {
    ++line.upper;
  }
  return line;
}

std::vector<Box> Surroundings::tiles_along(int axis, const Box& part) const {
  const Cuts cuts = solid_cuts(scheme_->geometry(), axis);
  std::vector<Box> tiles;
  for (std::int64_t place = part.first[axis]; place < end_of(part, axis); ++place) {
    if (tiles.empty() || std::ranges::binary_search(cuts, wrapped(block_.first[axis] + place, cuts.back()))) {
      tiles.push_back(with_range(part, axis, place, place));
    }
    ++tiles.back().count[axis];
  }
  return tiles;
}

/// Along the first axis last. `probe` is a fluid cell whose lines are those of the region.
// NOLINTNEXTLINE(misc-no-recursion): once per axis
void Surroundings::extend(std::span<const int> axes, const Box& region, const Index& probe, bool blends, View& view) {
  const int axis = axes.front();
  const std::span<const int> inner = axes.subspan(1);
  const int reach = scheme_->reach();
  const Line line = line_through(probe, axis);
  all_lines_alike_ = all_lines_alike_ && line == lines_[axis];
  const auto probe_at = [&](std::int64_t place) {
    Index cell = probe;
    cell[axis] = place;
    return cell;
  };
  Extension own{axis, with_range(region, axis, line.lower, line.upper), line.ends, blends};
  for (const Box& tile : inner.empty() ? std::vector<Box>() : tiles_along(axis, own.part)) {
    extend(inner, tile, probe_at(tile.first[axis]), blends, view);
  }
  for (const int other : inner) {
    own.part = with_range(own.part, other, -reach, block_.count[other] + reach);
  }
  const auto add = [&](Extension extension) {
    // The lines through the block itself are the halo's.
    for (const Box& part : parts_around(own.part, with_range(from_origin(block_), axis, line.lower, line.upper))) {
      extension.part = part;
      view.push_back(extension);
    }
  };
  add(own);
  // Beyond an open side the other axes have their say again: a wall's word counts, or mass would pass it there.
  for (int side = 0; side < 2 && !inner.empty(); ++side) {
    if (line.ends[side] == End::side && !scheme_->boundary(axis, side).is_wall()) {
      const Box outside = side == 0 ? with_range(region, axis, -reach, line.lower)
                                    : with_range(region, axis, line.upper, block_.count[axis] + reach);
      extend(inner, outside, probe_at(side == 0 ? line.lower : line.upper - 1), true, view);
      own.ends[side] = End::none;
    }
  }
  if (own.ends != line.ends) {
    add(own);  // across a narrow gap, a wall mirrors those cells
  }
}

}  // namespace fluxlab::host
