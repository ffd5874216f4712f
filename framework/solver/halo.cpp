#include "framework/solver/halo.hpp"

#include "framework/mesh/boxes.hpp"

namespace fluxlab::host {
namespace {

void reserve(CellArrays& cells, std::int64_t dimension, std::int64_t count) {
  if (cells.capacity() < count) {
    cells = CellArrays(dimension, count);
  }
}

/// The layer `depth` cells in from a side of the box; a negative depth lies outside.
Box layer_of(Box box, int axis, int side, std::int64_t depth) {
  box.first[axis] += side == 0 ? depth : box.count[axis] - 1 - depth;
  box.count[axis] = 1;
  return box;
}

void copy_layer(const Block& block, int axis, const Box& layer, const Arrays& target) {
  if (axis > 0) {
    for_each_row(layer, [&](const Index& first) {
      copy_cells(block.from(first), shifted(target, position_in(layer, first)), layer.count[0]);
    });
    return;
  }
  const std::int64_t variables = block.dimension + 2;
  const std::int64_t rows = cell_count(layer);
  for (std::int64_t variable = 0; variable < variables; ++variable) {
    const double* column = block.values + variable * block.pitch + (layer.first[0] - block.box.first[0]);
    double* copy = target.slot[slot_of(variable, block.dimension)];
    for (std::int64_t row = 0; row < rows; ++row) {
      copy[row] = column[row * variables * block.pitch];
    }
  }
}

}  // namespace

Halo::Halo(const Scheme& scheme, const Field& field)
    : scheme_(&scheme),
      field_(&field),
      kernels_(&kernels_for(scheme.dimension())),
      reach_(scheme.reconstruction.reach()),
      sides_(field.blocks().size()) {
  for_each_cell(sides_.empty() ? Box{} : field.decomposition().block_grid(),
                [&](const Index& position, std::size_t block) {
                  for (int axis = 0; axis < scheme.dimension(); ++axis) {
                    connect(block, position, axis, 0);
                    connect(block, position, axis, 1);
                  }
                });
}

void Halo::connect(std::size_t block, const Index& position, int axis, int side) {
  const Box& box = field_->blocks()[block].box;
  const std::int64_t cells = reach_ * face_cells(box, axis);
  Side& own = sides_[block][axis][side];
  own.published = {CellArrays(scheme_->dimension(), cells), CellArrays(scheme_->dimension(), cells)};

  const std::int64_t beyond = layer_of(box, axis, side, -1).first[axis];
  const bool outside = beyond < 0 || beyond == field_->mesh().cells[axis];
  if (outside && (!scheme_->boundary(axis, side).periodic() || box.count[axis] < reach_)) {
    return;
  }
  const Box grid = field_->decomposition().block_grid();
  Index next = position;
  next[axis] += side == 0 ? -1 : 1;
  const bool leaves_rank = next[axis] < 0 || next[axis] == grid.count[axis];
  const int rank = leaves_rank ? field_->decomposition().neighbour_of(ranks::index(), axis, side) : ranks::index();
  if (rank == ranks::index()) {
    next[axis] = (next[axis] + grid.count[axis]) % grid.count[axis];
    own.neighbour = &sides_[position_in(grid, next)][axis][1 - side];
  } else {
    own.other_rank = rank;
    own.received = CellArrays(scheme_->dimension(), cells);
  }
}

void Halo::publish(std::size_t block) {
  const Block& cells = field_->blocks()[block];
  for (int axis = 0; axis < scheme_->dimension(); ++axis) {
    const std::int64_t face = face_cells(cells.box, axis);
    const std::int64_t layers = std::min<std::int64_t>(reach_, cells.box.count[axis]);
    for (int side = 0; side < 2; ++side) {
      const CellArrays& edge = sides_[block][axis][side].published[1 - current_];
      for (std::int64_t layer = 0; layer < layers; ++layer) {
        copy_layer(cells, axis, layer_of(cells.box, axis, side, layer), edge.arrays(layer * face));
      }
      // Converting the padding again at every stage would let it decay into slow subnormal numbers.
      for (double* values : edge.arrays().slot) {
        if (values != nullptr) {
          std::fill(values + layers * face, values + padded(layers * face), 1.0);
        }
      }
      kernels_->to_primitive(edge.arrays(), edge.arrays(), layers * face, scheme_->setting.gamma);
    }
  }
}

void Halo::start_exchange() {
  for (std::size_t block = 0; block < sides_.size() && ranks::count() > 1; ++block) {
    for (int face = 0; face < 2 * scheme_->dimension(); ++face) {
      const int axis = face / 2;
      const int side = face % 2;
      if (const Side& own = sides_[block][axis][side]; own.other_rank >= 0) {
        transfers_.receive(own.received.storage(), own.other_rank, 2 * axis + 1 - side);
        transfers_.send(own.published[current_].storage(), own.other_rank, 2 * axis + side);
      }
    }
  }
}

bool Halo::waits_for_other_rank(std::size_t block) const {
  return std::any_of(sides_[block].begin(), sides_[block].end(),
                     [](const auto& pair) { return pair[0].other_rank >= 0 || pair[1].other_rank >= 0; });
}

Ghosts Halo::ghosts(std::size_t block, double time, GhostScratch& scratch) const {
  Ghosts ghosts{};
  for (int axis = 0; axis < scheme_->dimension(); ++axis) {
    std::array<bool, 2> made_here{};
    for (int side = 0; side < 2; ++side) {
      const Side& own = sides_[block][axis][side];
      made_here[side] = own.neighbour == nullptr && own.other_rank < 0;
      if (made_here[side]) {
        reserve(scratch.layers[axis][side], scheme_->dimension(), own.published[0].capacity());
        ghosts[axis][side] = scratch.layers[axis][side].arrays();
      } else {
        ghosts[axis][side] = (own.neighbour == nullptr ? own.received : own.neighbour->published[current_]).arrays();
      }
    }
    // Layer by layer, because on a mesh thinner than the stencil one side mirrors the other side's ghosts.
    for (int step = 0; step < 2 * reach_; ++step) {
      if (made_here[step % 2]) {
        fill_boundary_layer(block, axis, step % 2, step / 2, time, ghosts, scratch);
      }
    }
  }
  return ghosts;
}

void Halo::fill_boundary_layer(std::size_t block, int axis, int side, int layer, double time, const Ghosts& ghosts,
                               GhostScratch& scratch) const {
  const Box& box = field_->blocks()[block].box;
  const std::int64_t face = face_cells(box, axis);
  const auto inside = [&](int from_side, std::int64_t depth) {
    return depth < box.count[axis] ? sides_[block][axis][from_side].published[current_].arrays(depth * face)
                                   : shifted(ghosts[axis][1 - from_side], (depth - box.count[axis]) * face);
  };
  const Arrays target = shifted(ghosts[axis][side], layer * face);
  const Boundary& boundary = scheme_->boundary(axis, side);
  if (boundary.periodic()) {
    copy_cells(inside(1 - side, layer), target, face);
    return;
  }
  fluxlab_ghost_layer request{
      sizeof(request), axis, side,  layer_of(box, axis, side, -1 - layer), time, inside(side, layer),
      inside(side, 0), {},   target};
  if (boundary.needs_exact_solution()) {
    reserve(scratch.exact, scheme_->dimension(), face);
    request.exact = scratch.exact.arrays();
    scheme_->initial.averages(field_->mesh(), request.box, time, request.exact);
    kernels_->to_primitive(request.exact, request.exact, face, scheme_->setting.gamma);
  }
  boundary.fill(request);
}

bool Halo::ghosts_match_block(std::size_t block, const Ghosts& ghosts) const {
  const Arrays first = sides_[block][0][0].published[current_].arrays();

  for (int face = 0; face < 2 * scheme_->dimension(); ++face) {
    const std::int64_t count = reach_ * face_cells(field_->blocks()[block].box, face / 2);
    for (int slot = 0; slot < FLUXLAB_SLOTS; ++slot) {
      const double* values = ghosts[face / 2][face % 2].slot[slot];
      if (values != nullptr && !(same_bits(values, first.slot[slot], 1) && same_bits(values, values + 1, count - 1))) {
        return false;
      }
    }
  }
  return true;
}

}  // namespace fluxlab::host
