#pragma once

#include "framework/mesh/field.hpp"
#include "framework/parallel/ranks.hpp"
#include "framework/solver/kernels.hpp"
#include "framework/solver/scheme.hpp"

namespace fluxlab::host {

/// Primitive states beyond a block, by axis and side: layer after layer from the block outwards, each over the
/// block's face with the lower axis running fastest.
using Ghosts = std::array<std::array<Arrays, 2>, 3>;

/// A thread's room for ghost cells that boundary conditions make.
struct GhostScratch {
  std::array<std::array<CellArrays, 2>, 3> layers;
  CellArrays exact;
};

inline std::int64_t face_cells(const Box& box, int axis) { return cell_count(box) / box.count[axis]; }

/// Gives each block its ghost cells. After its update a block publishes a copy of its outer layers; neighbours
/// read those of the stage before. So all blocks update in place, in any order, with one barrier per stage, and
/// the copies are also the messages between ranks.
class Halo {
 public:
  Halo(const Scheme& scheme, const Field& field);

  /// Thread-safe for different blocks. Neighbours see it after flip().
  void publish(std::size_t block);
  void flip() { current_ = 1 - current_; }

  void start_exchange();
  void make_progress() { transfers_.make_progress(); }
  void finish_exchange() { transfers_.finish(); }
  [[nodiscard]] bool waits_for_other_rank(std::size_t block) const;

  /// Thread-safe.
  [[nodiscard]] Ghosts ghosts(std::size_t block, double time, GhostScratch& scratch) const;

  /// Whether every ghost cell has the bits of the block's first cell.
  [[nodiscard]] bool ghosts_match_block(std::size_t block, const Ghosts& ghosts) const;

 private:
  struct Side {
    std::array<CellArrays, 2> published;  // alternating between stages
    const Side* neighbour = nullptr;      // on this rank
    int other_rank = -1;
    CellArrays received;
  };
  using Sides = std::array<std::array<Side, 2>, 3>;

  void connect(std::size_t block, const Index& position, int axis, int side);
  void fill_boundary_layer(std::size_t block, int axis, int side, int layer, double time, const Ghosts& ghosts,
                           GhostScratch& scratch) const;

  const Scheme* scheme_;
  const Field* field_;
  const Kernels* kernels_;
  int reach_;
  int current_ = 0;
  std::vector<Sides> sides_;
  ranks::Transfers transfers_;
};

}  // namespace fluxlab::host
