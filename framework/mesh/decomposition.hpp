#pragma once

#include <vector>

#include "framework/mesh/tiles.hpp"

namespace fluxlab::host {

/// Cuts the mesh into a grid of blocks that fit the cache, none of them partly solid, and deals the fluid ones to the
/// ranks. An empty box is dealt as a Cartesian grid of ranks, and cut only into parts of at least `reach` cells. With
/// solids each rank gets a stretch of the grid with an equal share of the cells. A coarse mesh leaves some ranks none.
class Decomposition {
 public:
  /// Blocks are at most `preferred` cells long, unless the reach asks for more.
  Decomposition(const Geometry& geometry, int reach, const Index& preferred, int ranks, int threads);

  [[nodiscard]] const Mesh& mesh() const { return mesh_; }
  /// Few boxes that make up the rank's cells.
  [[nodiscard]] const std::vector<Box>& boxes_of(int rank) const { return boxes_[rank]; }
  /// The places of the rank's blocks in the grid, x running fastest.
  [[nodiscard]] std::vector<Index> places_of(int rank) const;

  [[nodiscard]] Box grid() const;
  [[nodiscard]] const Cuts& cuts(int axis) const { return cuts_[axis]; }
  [[nodiscard]] Box block_at(const Index& place) const;

  struct Owner {
    int rank = -1;           ///< none for a solid block
    std::size_t number = 0;  ///< among that rank's blocks
  };
  [[nodiscard]] const Owner& owner_at(const Index& place) const;

 private:
  void deal_as_grid(int reach, const Index& preferred, int ranks, int threads);
  void deal_in_stretches(const Geometry& geometry, Index preferred, int ranks, int threads);

  Mesh mesh_;
  std::array<Cuts, 3> cuts_;
  std::vector<Owner> owners_;
  std::vector<std::vector<Box>> boxes_;  // by rank
};

/// For a mesh that may be far too large to be cut.
struct BlockEstimate {
  Index block{1, 1, 1};  ///< a usual one
  double cells = 0.0;    ///< of one rank
};
BlockEstimate estimate_blocks(const Geometry& geometry, int reach, const Index& preferred, int ranks);

}  // namespace fluxlab::host
