#include "framework/solver/mapped_faces.hpp"

#include <algorithm>
#include <fluxlab/errors.hpp>
#include <functional>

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
      turned_(CellArrays::with_rows(std::max<std::int64_t>(3, 2 * scheme.reconstruction.traits().reach) * variables_,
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
  const Variables rows = block_->from(first).rows;
  return {count, rows[directions + 3 * axis], rows[directions + 3 * axis + 1], primitive_vectors_};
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
  if (by_cell && reconstruction.traits().edges_turn != 0 && reconstruction.plugin().is_general()) {
    seen.direction[0] = frames.x;
    seen.direction[1] = frames.y;
    seen.vectors = frames.vectors;
    call();
    return;
  }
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

std::int64_t MappedFaces::wall_in_row(int axis, int side, const Index& first, std::int64_t count) const {
  const std::int64_t wall = side * block_->box().count[axis] - first[axis];
  return walls_[axis][side] && wall < (axis == 0 ? count : 1) ? wall : -1;
}

/// Each ghost cell is mirrored about its own face. Along a curved wall, a state that is made from several of them is
/// therefore no mirror image of the state inside, and mass would pass.
void MappedFaces::mirror_at_walls(const fluxlab_general_faces& seen, int axis, const Index& first) const {
  for (int side = 0; side < 2; ++side) {
    const std::int64_t wall = wall_in_row(axis, side, first, seen.count);
    if (wall < 0) {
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

void MappedFaces::compute_in_frames(const fluxlab_general_faces& row, const Index& first) const {
  scheme_->flux.compute(in_frames(row, first));
  turn_fluxes_back(row, first);
}

void MappedFaces::compute(const fluxlab_general_faces& row, const Index& first) const {
  if (is_line_ || !scheme_->flux.turns_states()) {
    compute_in_frames(row, first);
    return;
  }
  const Frames frames = frames_of(FLUXLAB_FACE_DIRECTIONS, row.axis, first, row.count);
  const int axis = static_cast<int>(row.axis);
  const std::array walls{wall_in_row(axis, 0, first, row.count), wall_in_row(axis, 1, first, row.count)};
  if (axis == 1 && std::ranges::max(walls) >= 0) {
    compute_in_frames(row, first);
    return;
  }
  scheme_->flux.compute_across(along_x(row), {frames.x, frames.y});
  for (const std::int64_t wall : walls) {
    if (wall >= 0) {
      redo_wall_face(row, first, wall);
    }
  }
}

void MappedFaces::redo_wall_face(const fluxlab_general_faces& row, const Index& first, std::int64_t wall) const {
  // From the start of its vector, since the padding counts from the row's first face.
  const std::int64_t start = wall / FLUXLAB_ROW_PADDING * FLUXLAB_ROW_PADDING;
  fluxlab_general_faces part = row;
  part.count = wall - start + 1;
  part.left = row.left.from(start);
  part.right = row.right.from(start);
  part.flux = turned(2);
  compute_in_frames(part, {first[0] + start, first[1], first[2]});
  copy_cells(part.flux.from(wall - start), row.flux.from(wall), 1);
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
