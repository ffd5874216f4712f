#pragma once

#include "framework/mesh/field.hpp"
#include "framework/parallel/ranks.hpp"
#include "framework/solver/ghost_maker.hpp"
#include "framework/solver/shown_rows.hpp"
#include "framework/solver/surroundings.hpp"

namespace fluxlab::host {

/// Cells of another block. Its boxes count from the first cell of the block that reads them.
struct GhostPiece {
  Box held;  ///< what the arrays cover
  Box part;  ///< what is within reach
  Variables values;
};

/// The shown rows of the cells beyond a block.
struct Ghosts {
  /// By axis and side: layer after layer from the block outwards, each with the lower axis running fastest.
  std::array<std::array<Variables, 2>, 3> sides;
  /// The fluid cells that lie beyond it along several axes, if the method reads those.
  std::span<const GhostPiece> corners;
  const Surroundings* surroundings;
};

/// A thread's room for ghost cells that are not simply one neighbour's.
struct GhostScratch {
  GhostMaker maker;
  std::array<std::array<CellArrays, 2>, 3> layers{};
};

/// Gives each block its ghost cells. After its update a block publishes a copy of its outer layers; neighbours
/// read those of the stage before. So all blocks update in place, in any order, with one barrier per stage, and
/// the copies are also the messages between ranks.
class Halo {
 public:
  Halo(const Scheme& scheme, const Field& field);

  /// Thread-safe for different blocks. Neighbours see it after flip().
  void publish(std::size_t block, bool with_own_numbers = true);
  /// For a method that works in place: those of a row that others read. It needs no marks of theirs.
  void publish_own_numbers(std::size_t block, const Index& first, const NumbersBySide& read_across);
  void flip() { current_ = 1 - current_; }

  void start_exchange();
  void make_progress() { transfers_.make_progress(); }
  void finish_exchange() { transfers_.finish(); }
  [[nodiscard]] bool waits_for_other_rank(std::size_t block) const;

  /// Thread-safe.
  [[nodiscard]] Ghosts ghosts(std::size_t block, double time, GhostScratch& scratch) const;

  /// The primitive variables of the block's own layer on a side, in the order of its ghost cells.
  [[nodiscard]] Variables outer_layer(std::size_t block, int axis, int side) const {
    return rows_of(published(block, axis, side), 0, scheme_->equations().count());
  }

  /// Whether every ghost cell has the bits of the block's first cell.
  [[nodiscard]] bool ghosts_match_block(std::size_t block, const Ghosts& ghosts) const;

 private:
  /// Another block within reach. A thin one leaves room for more behind it.
  struct Neighbour {
    Decomposition::Owner owner;
    Index distance{};       // in blocks
    Box box{};              // counted from this block's first cell
    CellArrays received{};  // from another rank
  };
  /// A block's dealings in one direction.
  struct Link {
    Direction direction{};
    std::vector<Box> shown{};  // the block's cells that it publishes, in their order: a side's layers, or a corner
    std::array<CellArrays, 2> published{};  // alternating between stages
    std::vector<Neighbour> neighbours{};    // from the nearest on
  };
  struct Member {
    Surroundings surroundings;
    /// The sides come first, in the order x lower, x upper, y lower, ...; opposite links are a pair.
    std::vector<Link> links{};
    std::array<std::vector<GhostPiece>, 2> corners{};
  };
  struct Message {
    const Link* link;
    const Neighbour* to;
  };

  [[nodiscard]] Link connect(const Index& place, const Surroundings& surroundings, const Direction& direction) const;
  void list_corners(Member& member, const Box& box) const;
  [[nodiscard]] Variables published(std::size_t block, int axis, int side, std::int64_t offset = 0) const {
    return members_[block].links[2 * axis + side].published[current_].arrays(offset);
  }
  [[nodiscard]] Variables incoming(const Neighbour& neighbour, std::size_t link, int copy) const;
  [[nodiscard]] Variables gather_side(std::size_t block, int axis, int side, GhostScratch& scratch) const;
  void fill_beyond_ends(std::size_t block, int axis, double time, const Ghosts& ghosts, GhostMaker& maker) const;

  const Scheme* scheme_;
  const Field* field_;
  int reach_;
  std::int64_t rows_;
  int current_ = 0;
  std::vector<Member> members_;
  std::vector<Message> outgoing_;  // in the order in which they are received
  ranks::Transfers transfers_;
};

}  // namespace fluxlab::host
