// What a method works on: a block of cells, and the case's flux and reconstruction.
#pragma once

#include <algorithm>
#include <cstring>
#include <fluxlab/arrays.hpp>
#include <fluxlab/numerical_flux.hpp>
#include <fluxlab/reconstruction.hpp>

namespace fluxlab {

/// The case's flux and reconstruction.
class Parts {
 public:
  explicit Parts(const fluxlab_parts& parts) : parts_(&parts) {}

  /// Its reach, order and so on.
  [[nodiscard]] const fluxlab_reconstruction_traits& reconstruction() const { return *parts_->reconstruction; }

  /// The order that the reconstruction has on such unknowns; where it does not say, the most that its reach allows.
  [[nodiscard]] int reconstruction_order(bool point_values) const {
    const fluxlab_reconstruction_traits& traits = reconstruction();
    if (traits.piecewise_constant != 0) {
      return 1;
    }
    const auto order = static_cast<int>(traits.order > 0 ? traits.order : 2 * traits.reach - 1);
    return point_values && traits.interpolates == 0 ? std::min(order, 2) : order;
  }

  void flux(const FaceRow& row) const { detail::call_host(parts_->flux, parts_->host, &row); }
  void general_flux(const fluxlab_general_faces& row) const {
    detail::call_host(parts_->general_flux, parts_->host, &row);
  }
  /// The flux that the method's parameter of Type::flux names.
  void second_flux(const fluxlab_general_faces& row) const {
    detail::call_host(parts_->second_flux, parts_->host, &row);
  }
  void reconstruct(const StencilRow& row) const { detail::call_host(parts_->reconstruct, parts_->host, &row); }
  /// Only if reconstruction().has_edges.
  void edges(const StencilRow& row) const { detail::call_host(parts_->edges, parts_->host, &row); }

 private:
  const fluxlab_parts* parts_;
};

inline Index moved(Index cell, int axis, std::int64_t distance) {
  cell[axis] += distance;
  return cell;
}

namespace detail {

/// The block of an older host is shorter, and has only the whole step.
inline fluxlab_block whole_block(const fluxlab_block& given) {
  fluxlab_block whole{};
  whole.stage_step = given.step;
  std::memcpy(static_cast<void*>(&whole), &given, std::min(given.size, sizeof(whole)));
  return whole;
}

/// What does not depend on the equations. Cells count from the block's first, so ghost cells have negative indices, or
/// indices from the count on. A face has the index of the cell above it. A row runs along x, whatever the axis of its
/// faces.
template <class Block, class Data, class Rows>
class BlockRows : public Data {
 public:
  explicit BlockRows(const Data& block) : Data(block) {}

  /// Where a cell lies in `cells`, `flux` and `scratch`.
  [[nodiscard]] std::int64_t position(const Index& cell) const {
    return cell[0] + cell[1] * this->stride[1] + cell[2] * this->stride[2];
  }
  /// One of those arrays, from a cell on.
  [[nodiscard]] Rows row(const Rows& arrays, const Index& first) const {
    return Block::shifted(arrays, position(first));
  }

  /// Calls body(first face, count) for each row of the faces across an axis, rising along that axis fastest.
  template <class Body>
  void for_each_face_row(int axis, const Body& body) const {
    const int inner = axis == 2 ? 2 : 1;
    const int outer = 3 - inner;
    Index first{};
    for (first[outer] = 0; first[outer] < this->box.count[outer]; ++first[outer]) {
      for (first[inner] = 0; first[inner] < this->box.count[inner] + (axis == 0 ? 0 : 1); ++first[inner]) {
        body(std::as_const(first), this->box.count[0] + (axis == 0 ? 1 : 0));
      }
    }
  }

  /// The case's reconstruction on both sides of a row of faces. It reads its reach on each side of them.
  void face_states(int axis, const Index& first, std::int64_t count, bool point_values, const Rows& left,
                   const Rows& right) const {
    self().with_stencil(axis, first, count, point_values, false, left, right);
  }

  /// The case's reconstruction at the two faces of each cell in a row. It reads edge_reach(parts) on each side of them.
  /// `spare` is a row that it may overwrite.
  void cell_edges(int axis, const Index& first, std::int64_t count, bool point_values, const Rows& lower,
                  const Rows& upper, const Rows& spare) const {
    if (this->parts->reconstruction->has_edges != 0) {
      self().with_stencil(axis, first, count, point_values, true, upper, lower);
    } else {
      face_states(axis, first, count, point_values, spare, lower);
      face_states(axis, moved(first, axis, 1), count, point_values, upper, spare);
    }
  }
  static int edge_reach(const Parts& parts) {
    return static_cast<int>(parts.reconstruction().reach) - (parts.reconstruction().has_edges != 0 ? 1 : 0);
  }

  /// The number of scratch arrays that for_each_reconstructed_row takes, from the first.
  static constexpr int reconstruction_scratch = 3;

  /// Calls body(first face, count, left, right) for each row of the faces across an axis, with the positive states of
  /// the case's reconstruction. It goes cell by cell if the reconstruction can.
  template <class Body>
  void for_each_reconstructed_row(int axis, bool point_values, const Body& body) const {
    Rows below = this->scratch[0];
    Rows upper = this->scratch[1];
    const Rows lower = this->scratch[2];
    for_each_face_row(axis, [&](const Index& first, std::int64_t count) {
      Rows right = lower;
      if (this->parts->reconstruction->has_edges == 0) {
        face_states(axis, first, count, point_values, below, right);
      } else if (axis == 0) {
        self().with_stencil(0, moved(first, 0, -1), count + 1, point_values, true, below, lower);
        right = Block::shifted(lower, 1);
      } else {
        if (first[axis] == 0) {
          self().with_stencil(axis, moved(first, axis, -1), count, point_values, true, upper, lower);
        }
        std::swap(below, upper);
        self().with_stencil(axis, first, count, point_values, true, upper, lower);
      }
      self().restore(axis, first, count, below, right);
      body(first, count, std::as_const(below), std::as_const(right));
    });
  }

 private:
  [[nodiscard]] const Block& self() const { return static_cast<const Block&>(*this); }
};

}  // namespace detail

/// No argument is rotated: the functions rotate what they hand to the flux and the reconstruction.
class MethodBlock : public detail::BlockRows<MethodBlock, fluxlab_block, Arrays> {
 public:
  explicit MethodBlock(const fluxlab_block& block) : BlockRows(detail::whole_block(block)) {}

  /// The case's flux of two rows of states.
  void case_flux(int axis, std::int64_t count, const Arrays& left, const Arrays& right, const Arrays& result) const {
    Parts(*parts).flux(face_row(axis, count, left, right, result));
  }

  /// Replaces each state at these faces that is not positive by its cell's, and counts that. Call it once for a face.
  void restore(int axis, const Index& first, std::int64_t count, const Arrays& left, const Arrays& right) const {
    const FaceRow faces = face_row(axis, count, left, right, left);
    detail::call_host(parts->restore, parts->host, &faces, first.data());
  }

 private:
  friend BlockRows;

  static Arrays shifted(const Arrays& arrays, std::int64_t offset) { return advanced(arrays, offset); }

  [[nodiscard]] FaceRow face_row(int axis, std::int64_t count, const Arrays& left, const Arrays& right,
                                 const Arrays& result) const {
    return {sizeof(FaceRow),
            count,
            dimension,
            axis,
            gamma,
            width[axis],
            greatest_wave_speed[axis],
            rotated(left, axis),
            rotated(right, axis),
            rotated(result, axis),
            step};
  }

  void with_stencil(int axis, const Index& first, std::int64_t count, bool point_values, bool by_cell,
                    const Arrays& left, const Arrays& right) const {
    const std::int64_t reach = parts->reconstruction->reach;
    // NOLINTBEGIN(*-member-init): clearing them for every row would show in the profile
    StencilRow request;
    std::array<Arrays, std::size_t{2} * FLUXLAB_MAX_GHOST_CELLS> wide;
    // NOLINTEND(*-member-init)
    Arrays* const stencil = reach > FLUXLAB_MAX_REACH ? wide.data() : request.cells;
    const Arrays start = rotated(cells, axis);
    const std::int64_t lowest = position(first) - (by_cell ? reach - 1 : reach) * stride[axis];
    for (std::int64_t k = 0; k < (by_cell ? 2 * reach - 1 : 2 * reach); ++k) {
      stencil[k] = advanced(start, lowest + k * stride[axis]);
    }
    if (reach > FLUXLAB_MAX_REACH) {
      std::copy_n(stencil, std::size(request.cells), request.cells);
    }
    request.size = sizeof(request);
    request.count = count;
    request.dimension = dimension;
    request.gamma = gamma;
    request.left = rotated(left, axis);
    request.right = rotated(right, axis);
    request.stencil = stencil;
    request.point_values = point_values ? 1 : 0;
    detail::call_host(by_cell ? parts->edges : parts->reconstruct, parts->host, &request);
  }
};

}  // namespace fluxlab
