#include "framework/solver/patch.hpp"

#include <fluxlab/gas.hpp>

#include "framework/mesh/boxes.hpp"
#include "framework/solver/load_row.hpp"

namespace fluxlab::host {
namespace {

std::int64_t margin(int axis, int dimension, int reach) { return axis < dimension ? reach : 0; }

Box from_origin(const Box& box) { return {{0, 0, 0}, {box.count[0], box.count[1], box.count[2]}}; }

}  // namespace

std::vector<PatchArray> PatchArray::make(int dimension, const Index& largest, int reach, std::int64_t count) {
  PatchArray array;
  array.dimension_ = dimension;
  array.layer_rows_ = largest[1] + 2 * margin(1, dimension, reach);
  array.first_row_ = margin(1, dimension, reach) + margin(2, dimension, reach) * array.layer_rows_;
  // An odd number, so that the arrays' rows do not fall on the same places of the cache.
  const std::int64_t rows = array.layer_rows_ * (largest[2] + 2 * margin(2, dimension, reach)) / 2 * 2 + 1;
  array.rows_ = std::make_shared<Rows>(dimension, largest[0], count * rows);
  std::vector<PatchArray> arrays;
  for (; std::ssize(arrays) < count; array.first_row_ += rows) {
    arrays.push_back(array);
  }
  return arrays;
}

void PatchArray::read(const Box& box, const Arrays& target) const {
  for_each_row(
      box, [&](const Index& first) { copy_cells(at(first), advanced(target, position_in(box, first)), box.count[0]); });
}

void PatchArray::write(const Box& box, const Arrays& source) const {
  for_each_row(
      box, [&](const Index& first) { copy_cells(advanced(source, position_in(box, first)), at(first), box.count[0]); });
}

Patch::Patch(const Scheme& scheme, PatchArray cells)
    : scheme_(&scheme), reach_(scheme.reach()), cells_(std::move(cells)), filler_(scheme) {}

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

void Patch::load(const Block& block, const Ghosts& ghosts, double time) {
  box_ = block.box;
  linked_ = ghosts.linked;
  time_ = time;
  list_rows();
  const Kernels& kernels = kernels_for(block.dimension);
  with_dimension(block.dimension, [&](auto dimension) {
    for (const Box& row : rows_) {
      const auto [j, k] = std::pair(row.first[1], row.first[2]);
      if ((j >= 0 && j < box_.count[1]) || (k >= 0 && k < box_.count[2])) {
        load_row<dimension()>(block, ghosts, reach_, j, k, kernels, scheme_->setting.gamma, cells_.row(j, k));
      }
    }
  });
  if (scheme_->needs_corners()) {
    for (int number = 0; number < direction_count; ++number) {
      if (ghosts.corners[number].slot[0] != nullptr) {
        cells_.write(beyond(from_origin(box_), direction_of(number), reach_), ghosts.corners[number]);
      }
    }
    make_corners();
  }
  pad_rows();
}

/// Axis by axis, each boundary also continues the ghost cells that are known by then. A periodic axis that is thinner
/// than the reach wraps last, so no boundary condition sees its images.
void Patch::make_corners() {
  std::array<std::array<bool, 2>, 3> known = linked_;
  std::array<bool, 2> has_wall_and_other{};
  for (const bool periodic : {false, true}) {
    for (int axis = 0; axis < scheme_->dimension(); ++axis) {
      if (scheme_->boundary(axis, 0).periodic() == periodic) {
        fill_beyond(axis, {!linked_[axis][0], !linked_[axis][1]}, known, false);
        known[axis] = {true, true};
      }
    }
  }
  for (int face = 0; face < 2 * scheme_->dimension(); ++face) {
    if (!linked_[face / 2][face % 2]) {
      has_wall_and_other[scheme_->boundary(face / 2, face % 2).is_wall() ? 0 : 1] = true;
    }
  }
  if (has_wall_and_other[0] && has_wall_and_other[1]) {
    refresh_walls();  // a wall has the last word in its corners, or mass would pass it there
  }
}

void Patch::refresh_walls() {
  std::array<std::array<bool, 2>, 3> known{};
  for (int axis = 0; axis < scheme_->dimension() && scheme_->needs_corners(); ++axis) {
    known[axis] = {true, true};
  }
  for (int axis = 0; axis < scheme_->dimension(); ++axis) {
    const auto is_wall = [&](int side) { return !linked_[axis][side] && scheme_->boundary(axis, side).is_wall(); };
    fill_beyond(axis, {is_wall(0), is_wall(1)}, known, true);
  }
  pad_rows();
}

/// Layer by layer, because on a mesh thinner than the stencil one side mirrors the other side's ghosts.
void Patch::fill_beyond(int axis, const std::array<bool, 2>& sides, const std::array<std::array<bool, 2>, 3>& known,
                        bool with_sides) {
  for (int number = 0; number < direction_count && (sides[0] || sides[1]); ++number) {
    const Direction across = direction_of(number);
    bool wanted = across[axis] == 0 && (with_sides || across != Direction{});
    for (int other = 0; other < 3; ++other) {
      wanted = wanted && (across[other] == 0 || known[other][across[other] < 0 ? 0 : 1]);
    }
    for (int step = 0; step < 2 * reach_ && wanted; ++step) {
      if (sides[step % 2]) {
        fill_layer(axis, step % 2, step / 2, across);
      }
    }
  }
}

void Patch::fill_layer(int axis, int side, int layer, const Direction& across) {
  const Box part = beyond(from_origin(box_), across, reach_);
  const Box ghost = layer_of(part, axis, side, -1 - layer);
  const auto room = [&](int which) { return layer_[which].reset(scheme_->dimension(), cell_count(ghost)); };
  GhostLayer request{axis, side, ghost, time_, room(0), room(1), room(2)};
  if (scheme_->boundary(axis, side).periodic()) {
    cells_.read(layer_of(part, axis, 1 - side, layer), request.ghost);
  } else {
    cells_.read(layer_of(part, axis, side, layer), request.mirror);
    cells_.read(layer_of(part, axis, side, 0), request.nearest);
    for (int other = 0; other < scheme_->dimension(); ++other) {
      const std::int64_t cells = scheme_->setting.mesh.cells[other];
      std::int64_t& first = request.box.first[other];
      first += box_.first[other];
      first = scheme_->boundary(other, 0).periodic() ? (first % cells + cells) % cells : first;
    }
    filler_.fill(request);
  }
  cells_.write(ghost, request.ghost);
}

void Patch::pad_rows() const {
  for (const Box& row : rows_) {
    cells_.row(row.first[1], row.first[2]).pad_after(row.first[0] + row.count[0], scheme_->dimension());
  }
}

}  // namespace fluxlab::host
