#pragma once

#include <fluxlab/general/flux.hpp>
#include <fluxlab/general/reconstruction.hpp>
#include <fluxlab/method_block.hpp>

namespace fluxlab {

/// As MethodBlock, with rows of any equations' variables.
class GeneralBlock : public detail::BlockRows<GeneralBlock, fluxlab_general_block, Variables> {
 public:
  explicit GeneralBlock(const fluxlab_general_block& block) : BlockRows(block) {}

  /// For Law::evaluate.
  [[nodiscard]] Along along(int axis) const { return {axis, ranges->greatest_wave_speed[axis]}; }

  /// The case's flux of two rows of states.
  void case_flux(int axis, std::int64_t count, const Variables& left, const Variables& right,
                 const Variables& result) const {
    Parts(*parts).general_flux(face_row(axis, count, left, right, result));
  }

  /// The same with the flux that the method's parameter of Type::flux names.
  void second_flux(int axis, std::int64_t count, const Variables& left, const Variables& right,
                   const Variables& result) const {
    Parts(*parts).second_flux(face_row(axis, count, left, right, result));
  }

  /// The case's flux through a row of the block's faces. Unlike case_flux, it serves mapped meshes.
  void flux_at(int axis, const Index& first, std::int64_t count, const Variables& left, const Variables& right,
               const Variables& result) const {
    const GeneralFaces faces = face_row(axis, count, left, right, result);
    detail::call_host(parts->flux_at, parts->host, &faces, first.data());
  }

  /// Replaces each state at these faces that is not admissible by its cell's, and counts that. Call it once for a face.
  void restore(int axis, const Index& first, std::int64_t count, const Variables& left, const Variables& right) const {
    const GeneralFaces faces = face_row(axis, count, left, right, left);
    detail::call_host(parts->general_restore, parts->host, &faces, first.data());
  }

  /// Says that all is written for this row of cells and those before it, with y rising fastest, and is not touched
  /// again. It only saves time: the host may update them while they are in the cache.
  void finish_rows(std::int64_t j, std::int64_t k) const { detail::call_host(parts->finish_rows, parts->host, j, k); }

 private:
  friend BlockRows;

  static Variables shifted(const Variables& variables, std::int64_t offset) { return variables.from(offset); }

  [[nodiscard]] GeneralFaces face_row(int axis, std::int64_t count, const Variables& left, const Variables& right,
                                      const Variables& result) const {
    return {
        sizeof(GeneralFaces), count, axis, width[axis], ranges->greatest_wave_speed[axis], step, left, right, result};
  }

  void with_stencil(int axis, const Index& first, std::int64_t count, bool point_values, bool by_cell,
                    const Variables& left, const Variables& right) const {
    const std::int64_t reach = parts->reconstruction->reach;
    std::array<Variables, std::size_t{2} * FLUXLAB_MAX_GHOST_CELLS> stencil;  // NOLINT(*-member-init): filled as needed
    const std::int64_t lowest = position(first) - (by_cell ? reach - 1 : reach) * stride[axis];
    for (std::int64_t k = 0; k < (by_cell ? 2 * reach - 1 : 2 * reach); ++k) {
      stencil[k] = cells.from(lowest + k * stride[axis]);
    }
    const GeneralStencil request{sizeof(request), count, axis,  point_values ? 1 : 0, ranges,
                                 stencil.data(),  left,  right, first.data()};
    detail::call_host(by_cell ? parts->general_edges : parts->general_reconstruct, parts->host, &request);
  }
};

}  // namespace fluxlab
