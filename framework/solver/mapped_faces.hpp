#pragma once

#include "framework/solver/mapped_kernels.hpp"
#include "framework/solver/mapped_metrics.hpp"
#include "framework/solver/surroundings.hpp"

namespace fluxlab::host {

/// For Frames::vectors.
std::uint64_t vector_bits(const std::vector<NamedVariable>& variables);

/// Calls the reconstruction, the flux and the guard in the frame of each face of a mapped mesh, so that they see a
/// Cartesian face across x. All that goes in and comes out is in x and y, and a flux is per area, towards higher
/// indices. In 1D nothing turns, since the equations may depend on the direction: a mirrored row is read backwards.
///
/// `first` is a row's first face, counted in the block. It serves one thread.
class MappedFaces {
 public:
  MappedFaces(const Scheme& scheme, std::int64_t longest_row);

  /// Call first for each block.
  void meet(const BlockMetrics& block, const Surroundings& surroundings);
  [[nodiscard]] const BlockMetrics& block() const { return *block_; }

  /// By cell, it is in the frame of the middle cell, and `first` is the first of those.
  void reconstruct(const fluxlab_general_stencil& row, bool by_cell, const Index& first) const;
  void compute(const fluxlab_general_faces& row, const Index& first) const;
  void guard(const fluxlab_fall_back& row, const Index& first, std::int64_t& count) const;
  /// Writes the slowest and the fastest wave between the states to the first two rows of the flux. In 1D, along x.
  void find_speeds(const fluxlab_general_faces& row, const Index& first) const;

 private:
  /// Of the faces or the cells, by their row in fluxlab_metric. Throws RunError beyond the reach.
  [[nodiscard]] Frames frames_of(int directions, std::int64_t axis, const Index& first, std::int64_t count) const;
  /// The same faces as the flux is to see them; its rows stay those of `row`.
  [[nodiscard]] fluxlab_general_faces in_frames(const fluxlab_general_faces& row, const Index& first) const;
  [[nodiscard]] Variables turned(std::int64_t which) const {
    return rows_of(turned_.arrays(), which * variables_, variables_);
  }
  void compute_in_frames(const fluxlab_general_faces& row, const Index& first) const;
  /// How far from a row's first face the wall on that side lies; negative if the row does not hold it.
  [[nodiscard]] std::int64_t wall_in_row(int axis, int side, const Index& first, std::int64_t count) const;
  /// A flux that turns the states itself has not seen them mirrored there.
  void redo_wall_face(const fluxlab_general_faces& row, const Index& first, std::int64_t wall) const;
  void mirror_at_walls(const fluxlab_general_faces& seen, int axis, const Index& first) const;
  /// As a flux sees the faces, but with their states as they are.
  [[nodiscard]] fluxlab_general_faces along_x(const fluxlab_general_faces& row) const;
  /// From the faces' frames to x and y.
  void turn_fluxes_back(const fluxlab_general_faces& row, const Index& first) const;

  const Scheme* scheme_;
  const BlockMetrics* block_ = nullptr;
  std::array<std::array<bool, 2>, 2> walls_{};  // of the block, by axis and side
  TurningKernels kernels_ = turning_kernels();
  std::uint64_t primitive_vectors_;
  std::uint64_t conserved_vectors_;
  std::int64_t variables_;
  std::int64_t reach_;
  bool is_line_;
  bool is_mirrored_;
  CellArrays turned_;  // the states of a stencil, or those of some faces and their fluxes
};

}  // namespace fluxlab::host
