#include "framework/solver/mapped_faces.hpp"

#include <algorithm>
#include <fluxlab/errors.hpp>
#include <functional>

#include "framework/loading/turned_slots.hpp"

namespace fluxlab::host {

std::uint64_t vector_bits(const std::vector<NamedVariable>& variables) {
  std::uint64_t bits = 0;
  for (const NamedVariable& variable : variables) {
    bits |= std::uint64_t{variable.components > 1 ? 1U : 0U} << static_cast<unsigned>(variable.first);
  }
  return bits;
}

MappedFaces::MappedFaces(const Scheme& scheme, std::int64_t longest_row)
    : scheme_(&scheme),
      primitive_vectors_(vector_bits(scheme.equations().primitive_variables())),
      conserved_vectors_(vector_bits(scheme.equations().conserved_variables())),
      variables_(scheme.equations().count()),
      reach_(scheme.reach()),
      is_line_(scheme.dimension() == 1),
      is_mirrored_(scheme.geometry().exported()->orientation < 0.0),
      turned_(CellArrays::with_rows(2 * scheme.reconstruction.traits().reach * variables_,
                                    longest_row + 2 * reach_ + FLUXLAB_ROW_PADDING)) {}

void MappedFaces::meet(const BlockMetrics& block, const Surroundings& surroundings) {
  block_ = &block;
  for (int face = 0; face < 2 * scheme_->dimension(); ++face) {
    const auto [axis, side] = std::pair(face / 2, face % 2);
    walls_[axis][side] = surroundings.touches_end(axis, side) &&
                         scheme_->boundary_at(axis, side, surroundings.line(axis).ends[side] == End::solid).is_wall();
  }
}

Frames MappedFaces::frames_of(int directions, std::int64_t axis, const Index& first, std::int64_t count) const {
  const std::int64_t* const cells = block_->box().count;
  if (axis < 0 || axis > 1 || first[0] < -reach_ || first[0] + count > cells[0] + reach_ + FLUXLAB_ROW_PADDING ||
      first[1] < -reach_ || first[1] > cells[1] + reach_) {
    throw RunError("it asked for faces beyond its reach");
  }
  const fluxlab_metrics metrics = block_->from(first);
  const Variables& rows = metrics.rows;
  return {count, rows[directions + 3 * axis], rows[directions + 3 * axis + 1], primitive_vectors_, metrics.stride};
}

void MappedFaces::reconstruct(const fluxlab_general_stencil& row, bool by_cell, const Index& first) const {
  const Reconstructor& reconstruction = scheme_->reconstruction;
  const std::int64_t size = 2 * reconstruction.traits().reach - (by_cell ? 1 : 0);
  std::array<Variables, std::size_t{2} * FLUXLAB_MAX_GHOST_CELLS> cells;  // NOLINT(*-member-init): filled as needed
  fluxlab_general_stencil seen = row;
  seen.axis = 0;
  const auto call = [&] { by_cell ? reconstruction.edges(seen) : reconstruction.reconstruct(seen); };
  if (is_line_) {
    if (is_mirrored_) {
      std::reverse_copy(row.cells, row.cells + size, cells.begin());
      seen.cells = cells.data();
      std::swap(seen.left, seen.right);
    }
    call();
    return;
  }
  const Frames frames =
      frames_of(by_cell ? FLUXLAB_CELL_DIRECTIONS : FLUXLAB_FACE_DIRECTIONS, row.axis, first, row.count);
  for (std::int64_t k = 0; k < size; ++k) {
    cells[k] = turned(k);
    kernels_.turn(frames, row.cells[k], cells[k]);
  }
  seen.cells = cells.data();
  call();
  kernels_.turn_back(frames, row.left);
  kernels_.turn_back(frames, row.right);
}

fluxlab_general_faces MappedFaces::along_x(const fluxlab_general_faces& row) const {
  fluxlab_general_faces seen = row;
  seen.axis = 0;
  seen.width = scheme_->geometry().least_width(static_cast<int>(row.axis));
  return seen;
}

fluxlab_general_faces MappedFaces::in_frames(const fluxlab_general_faces& row, const Index& first) const {
  fluxlab_general_faces seen = along_x(row);
  if (is_line_) {
    if (is_mirrored_) {
      std::swap(seen.left, seen.right);
    }
    return seen;
  }
  const Frames frames = frames_of(FLUXLAB_FACE_DIRECTIONS, row.axis, first, row.count);
  seen.left = turned(0);
  seen.right = turned(1);
  kernels_.turn(frames, row.left, seen.left);
  kernels_.turn(frames, row.right, seen.right);
  mirror_at_walls(seen, static_cast<int>(row.axis), first);
  return seen;
}

/// Each ghost cell is mirrored about its own face. Along a curved wall, a state that is made from several of them is
/// therefore no mirror image of the state inside, and mass would pass.
void MappedFaces::mirror_at_walls(const fluxlab_general_faces& seen, int axis, const Index& first) const {
  for (int side = 0; side < 2; ++side) {
    const std::int64_t wall = side * block_->box().count[axis] - first[axis];  // from the row's first face
    if (!walls_[axis][side] || wall < 0 || wall >= (axis == 0 ? seen.count : 1)) {
      continue;
    }
    const Variables inside = (side == 0 ? seen.right : seen.left).from(wall);
    const Variables outside = (side == 0 ? seen.left : seen.right).from(wall);
    for (std::int64_t v = 0; v < inside.count; ++v) {
      const bool is_normal = ((primitive_vectors_ >> static_cast<unsigned>(v)) & 1U) != 0;
      std::transform(inside[v], inside[v] + (axis == 0 ? 1 : seen.count), outside[v],
                     [is_normal](double value) { return is_normal ? 0.0 - value : value; });
    }
  }
}

void MappedFaces::turn_fluxes_back(const fluxlab_general_faces& row, const Index& first) const {
  if (is_line_) {
    for (std::int64_t v = 0; v < row.flux.count && is_mirrored_; ++v) {
      std::transform(row.flux[v], row.flux[v] + padded(row.count), row.flux[v], std::negate());
    }
    return;
  }
  Frames frames = frames_of(FLUXLAB_FACE_DIRECTIONS, row.axis, first, row.count);
  frames.vectors = conserved_vectors_;
  kernels_.turn_back(frames, row.flux);
}

void MappedFaces::compute(const fluxlab_general_faces& row, const Index& first) const {
  const Flux& flux = scheme_->flux;
  if (is_line_ || flux.plugin().is_general() || walls_.at(row.axis)[0] || walls_.at(row.axis)[1]) {
    flux.compute(in_frames(row, first));
  } else {
    const Frames frames = frames_of(FLUXLAB_FACE_DIRECTIONS, row.axis, first, row.count);
    kernels_.turn_vectors(frames, row.left, turned(0));
    kernels_.turn_vectors(frames, row.right, turned(1));
    compute_with_vectors_of(flux, along_x(row), turned(0), turned(1));
  }
  turn_fluxes_back(row, first);
}

void MappedFaces::guard(const fluxlab_fall_back& row, const Index& first, std::int64_t& count) const {
  if (!is_line_) {
    const Frames frames = frames_of(FLUXLAB_FACE_DIRECTIONS, row.faces->axis, first, row.faces->count);
    fluxlab_fall_back with_normals = row;
    with_normals.normal[0] = frames.x;
    with_normals.normal[1] = frames.y;
    scheme_->equations().guard(with_normals, count);
    return;
  }
  fluxlab_general_faces cells = *row.faces;
  cells.left = row.left_cells;
  cells.right = row.right_cells;
  const fluxlab_general_faces seen = in_frames(cells, first);
  turn_fluxes_back(cells, first);  // a line's mirror is its own inverse
  scheme_->equations().guard(
      {sizeof(row), &seen, seen.left, seen.right, row.exposure, row.first_counted, row.end_counted}, count);
  turn_fluxes_back(cells, first);
}

void MappedFaces::find_speeds(const fluxlab_general_faces& row, const Index& first) const {
  const fluxlab_general_faces seen = in_frames(row, first);
  scheme_->equations().evaluate(Operation::speeds, row.count, seen.left, row.flux, {}, seen.right);
}

}  // namespace fluxlab::host
