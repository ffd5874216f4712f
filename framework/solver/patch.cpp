#include "framework/solver/patch.hpp"

#include <numeric>
#include <tuple>

#include "framework/mesh/boxes.hpp"
#include "framework/solver/load_row.hpp"
#include "framework/solver/shown_rows.hpp"

namespace fluxlab::host {
namespace {

std::int64_t margin(int axis, int dimension, int reach) { return axis < dimension ? reach : 0; }

/// The parts of a box, counted from the block's first cell, that lie between the periodic sides or their images.
std::vector<Box> between_seams(const Box& box, int except, const Box& block, const Scheme& scheme) {
  std::vector<Box> parts{box};
  for (int axis = 0; axis < scheme.dimension(); ++axis) {
    const std::int64_t cells = scheme.setting.mesh.cells[axis];
    for (std::size_t index = 0; index < parts.size() && axis != except && scheme.boundary(axis, 0).periodic();
         ++index) {
      const Box part = parts[index];
      const std::int64_t seam = part.first[axis] + cells - wrapped(block.first[axis] + part.first[axis], cells);
      if (seam < end_of(part, axis)) {
        parts[index] = with_range(part, axis, part.first[axis], seam);
        parts.push_back(with_range(part, axis, seam, end_of(part, axis)));
      }
    }
  }
  return parts;
}

}  // namespace

std::vector<PatchArray> PatchArray::make(const Law& equations, const Index& largest, int reach,
                                         const std::vector<std::int64_t>& row_counts) {
  PatchArray array;
  const int dimension = equations.dimension();
  array.layer_rows_ = largest[1] + 2 * margin(1, dimension, reach);
  array.first_row_ = margin(1, dimension, reach) + margin(2, dimension, reach) * array.layer_rows_;
  // An odd number, so that the arrays' rows do not fall on the same places of the cache.
  const std::int64_t rows = array.layer_rows_ * (largest[2] + 2 * margin(2, dimension, reach)) / 2 * 2 + 1;
  // States get rows of their own. Wider arrays would make all that wide, so they lie side by side in the same rows.
  const std::int64_t n = equations.count();
  const auto states_of = [n](std::int64_t count) { return (count + n - 1) / n; };
  const bool side_by_side = std::ranges::max(row_counts) > n;
  const std::int64_t states =
      std::transform_reduce(row_counts.begin(), row_counts.end(), std::int64_t{0}, std::plus(), states_of);
  array.rows_ =
      std::make_shared<Rows>(equations, largest[0], side_by_side ? rows : states * rows, side_by_side ? states : 1);
  std::vector<PatchArray> arrays;
  for (const std::int64_t count : row_counts) {
    array.count_ = count;
    arrays.push_back(array);
    (side_by_side ? array.first_variable_ : array.first_row_) += states_of(count) * (side_by_side ? n : rows);
  }
  return arrays;
}

PatchArray PatchArray::part(std::int64_t first, std::int64_t count) const {
  PatchArray some = *this;
  some.first_variable_ += first;
  some.count_ = count;
  return some;
}

void PatchArray::read(const Box& box, const Variables& target) const {
  for_each_row(box,
               [&](const Index& first) { copy_cells(at(first), target.from(position_in(box, first)), box.count[0]); });
}

void PatchArray::write(const Box& box, const Variables& source) const {
  for_each_row(box,
               [&](const Index& first) { copy_cells(source.from(position_in(box, first)), at(first), box.count[0]); });
}

void take_mean(std::span<const Variables> arrays, std::int64_t count, bool ends_with_marks) {
  for (std::int64_t row = 0; row < arrays[0].count && arrays.size() > 1; ++row) {
    for (std::int64_t i = 0; i < count; ++i) {
      const auto [a, b, c] = std::tuple(arrays[0][row][i], arrays[1][row][i], arrays.back()[row][i]);
      const double mean = arrays.size() == 2 ? 0.5 * (a + b) : c + ((a - c) + (b - c)) / 3.0;
      arrays[0][row][i] = ends_with_marks && row + 1 == arrays[0].count ? std::max({a, b, c}) : mean;
    }
  }
}

Patch::Patch(const Scheme& scheme, PatchArray shown, const PointSchemes* points)
    : scheme_(&scheme),
      reach_(scheme.reach()),
      shown_(std::move(shown)),
      cells_(shown_.part(0, scheme.equations().count())),
      maker_(scheme, points) {
  for (const int axes : {2, 3}) {
    directions_[axes] = directions_along(scheme.dimension(), axes, axes);
  }
}

void Patch::list_rows() {
  rows_.clear();
  const int dimension = scheme_->dimension();
  for (std::int64_t k = -margin(2, dimension, reach_); k < box_.count[2] + margin(2, dimension, reach_); ++k) {
    for (std::int64_t j = -margin(1, dimension, reach_); j < box_.count[1] + margin(1, dimension, reach_); ++j) {
      const int outside = (j < 0 || j >= box_.count[1] ? 1 : 0) + (k < 0 || k >= box_.count[2] ? 1 : 0);
      const std::int64_t ghosts = outside == 0 || scheme_->needs_corners() ? reach_ : 0;
      if (outside < 2 || scheme_->needs_corners()) {
        rows_.push_back({{-ghosts, j, k}, {box_.count[0] + 2 * ghosts, 1, 1}});
      }
    }
  }
}

void Patch::load(const Block& block, const Ghosts& ghosts, double time, std::size_t view) {
  box_ = block.box;
  ghosts_ = &ghosts;
  time_ = time;
  list_rows();
  const std::int64_t further = shown_.count() - block.variables;
  for (const Box& row : rows_) {
    const auto [j, k] = std::pair(row.first[1], row.first[2]);
    const auto [within_y, within_z] = std::pair(j >= 0 && j < box_.count[1], k >= 0 && k < box_.count[2]);
    if (within_y || within_z) {
      load_row(block, ghosts, reach_, j, k, scheme_->equations(), shown_.row(j, k));
    }
    if (within_y && within_z && further > 0) {
      copy_cells(rows_of(block.row(j, k), first_row_shown(*scheme_), further),
                 rows_of(shown_.row(j, k), block.variables, further), box_.count[0]);
    }
    if (!scheme_->needs_corners()) {  // while the row is in the cache
      pad_after(shown_.row(j, k), end_of(row, 0));
    }
  }
  if (scheme_->needs_corners()) {
    turn_to(view);
    pad_rows();
  }
}

void Patch::turn_to(std::size_t view) {
  view_ = view;
  for (const GhostPiece& piece : ghosts_->corners) {
    for_each_row(piece.part, [&](const Index& first) {
      copy_cells(piece.values.from(position_in(piece.held, first)), shown_.at(first), piece.part.count[0]);
    });
  }
  if (!surroundings().views().empty()) {
    for (const Extension& extension : surroundings().views()[view]) {
      extend(extension, Precedence::open);
    }
  } else {
    make_corners(Precedence::open);
    // On a mesh thinner than the stencil a wall mirrors the opposite corner, which is final only now.
    if (std::any_of(box_.count, box_.count + scheme_->dimension(),
                    [&](std::int64_t count) { return count < reach_; })) {
      make_corners(Precedence::wall);
    }
  }
}

Patch::Precedence Patch::precedence(int axis, int side, End end) const {
  if (end == End::none) {
    return Precedence::none;
  }
  return scheme_->boundary_at(axis, side, end == End::solid).is_wall() ? Precedence::wall : Precedence::open;
}

Patch::Precedence Patch::precedence(int axis, int sign) const {
  const int side = sign < 0 ? 0 : 1;
  return sign == 0 ? Precedence::none : precedence(axis, side, surroundings().line(axis).ends[side]);
}

Patch::Precedence Patch::precedence(const Direction& corner) const {
  return std::max({precedence(0, corner[0]), precedence(1, corner[1]), precedence(2, corner[2])});
}

void Patch::refresh_walls() {
  for (int axis = 0; axis < scheme_->dimension(); ++axis) {
    fill_beyond(axis, {}, Precedence::wall);
  }
  if (!surroundings().views().empty()) {
    for (const Extension& extension : surroundings().views()[view_]) {
      extend(extension, Precedence::wall);
    }
  } else if (scheme_->needs_corners()) {
    make_corners(Precedence::wall);
  }
  pad_rows();
}

/// Without solids, each boundary of a corner continues the ghost cells beside it, and the corner takes the mean of what
/// those of the highest precedence give. So no axis comes first. In 3D the edges are made before the vertices, which
/// continue them.
void Patch::make_corners(Precedence least) {
  for (const int axes : {2, 3}) {
    for (const Direction& corner : directions_[axes]) {
      for (int axis = 0; axis < scheme_->dimension(); ++axis) {
        if (corner[axis] < 0) {  // once for this corner and the one opposite along the axis
          offer_corners(axis, corner, least);
        }
      }
    }
    for (const Direction& corner : directions_[axes]) {
      if (precedence(corner) >= least) {
        take_mean_of_offers(corner);
      }
    }
  }
}

void Patch::offer_corners(int axis, Direction corner, Precedence least) {
  corner[axis] = 0;
  fill_beyond(axis, corner, least);
  for (const int sign : {-1, 1}) {
    corner[axis] = sign;
    if (precedence(corner) >= least && precedence(axis, sign) == precedence(corner)) {
      const Box box = beyond(from_origin(box_), corner, reach_);
      shown_.read(box, offers_[number_of(corner)][axis].reset_rows(shown_.count(), cell_count(box)));
    }
  }
}

void Patch::take_mean_of_offers(const Direction& corner) {
  std::array<Variables, 3> offers{};
  std::size_t count = 0;
  for (int axis = 0; axis < scheme_->dimension(); ++axis) {
    if (precedence(axis, corner[axis]) == precedence(corner)) {
      offers[count++] = offers_[number_of(corner)][axis].arrays();
    }
  }
  const Box box = beyond(from_origin(box_), corner, reach_);
  take_mean(std::span(offers).first(count), cell_count(box), scheme_->method.marks_cells());
  shown_.write(box, offers[0]);
}

void Patch::fill_beyond(int axis, const Direction& across, Precedence least) {
  const Line& line = surroundings().line(axis);
  extend({axis, with_range(beyond(from_origin(box_), across, reach_), axis, line.lower, line.upper), line.ends}, least);
}

void Patch::extend(const Extension& extension, Precedence least) {
  const int axis = extension.axis;
  Line line{extension.part.first[axis], end_of(extension.part, axis), extension.ends};
  for (int side = 0; side < 2; ++side) {
    line.ends[side] = precedence(axis, side, line.ends[side]) >= least ? line.ends[side] : End::none;
  }
  if (line.ends == std::array{End::none, End::none}) {
    return;
  }
  for (const Box& part : between_seams(extension.part, axis, box_, *scheme_)) {
    for_each_end_layer(line, box_.count[axis], reach_,
                       [&](const EndLayer& layer) { fill_layer(extension, part, layer); });
  }
}

void Patch::fill_layer(const Extension& extension, const Box& part, const EndLayer& layer) {
  const int axis = extension.axis;
  const auto at = [&](std::int64_t place) { return with_range(part, axis, place, place + 1); };
  const Box ghost = at(layer.ghost);
  const auto room = [&](int which) { return layer_[which].reset_rows(shown_.count(), cell_count(ghost)); };
  const End end = extension.ends[layer.side];
  const GhostLayer request{axis, layer.side, ghost, time_, room(0), room(1), room(2), end == End::solid, layer.face};
  shown_.read(at(layer.mirror), request.mirror);
  shown_.read(at(layer.nearest), request.nearest);
  maker_.fill(placed(request, box_, *scheme_));
  if (extension.blends && precedence(axis, layer.side, end) == Precedence::open) {
    shown_.read(ghost, request.mirror);
    take_mean(std::array{request.ghost, request.mirror}, cell_count(ghost), scheme_->method.marks_cells());
  }
  shown_.write(ghost, request.ghost);
}

void Patch::pad_rows() const {
  for (const Box& row : rows_) {
    pad_after(shown_.row(row.first[1], row.first[2]), row.first[0] + row.count[0]);
  }
}

}  // namespace fluxlab::host
