#pragma once

#include "framework/solver/ghost_layer.hpp"
#include "framework/solver/point_schemes.hpp"

namespace fluxlab::host {

/// A layer whose indices count from a block's first cell, with those of the mesh. It must not cross a periodic side.
GhostLayer placed(GhostLayer layer, const Box& block, const Scheme& scheme);

/// Makes all the shown rows of a layer of ghost cells. For a method with numbers of its own, the boundary condition is
/// applied at each of its points, and the result is projected. It serves one thread.
class GhostMaker {
 public:
  /// `points` is null unless the method has numbers of its own.
  GhostMaker(const Scheme& scheme, const PointSchemes* points);

  void fill(const GhostLayer& layer);

 private:
  /// By axis, for each point.
  struct Relatives {
    std::int64_t mirror = -1;        // the point that is its mirror image, if one is
    std::int64_t first_in_line = 0;  // the first point that differs from it along the axis alone
  };

  void fill_unknowns(const GhostLayer& layer);
  void fill_points(const GhostLayer& layer, const Variables& values);
  void sample_equilibrium(const GhostLayer& layer, const Variables& values);
  Variables mirror_states(const GhostLayer& layer);
  Variables nearest_states(const GhostLayer& layer);
  void take_line_mean(std::int64_t count, const Variables& unknowns, CellPoint point, int axis, const Variables& mean);
  Variables padded_unknowns(const Variables& shown, std::int64_t count);
  [[nodiscard]] Variables as_primitives(const Variables& values, std::int64_t count) const;
  [[nodiscard]] Variables at(const Variables& values, std::int64_t point) const;

  const Scheme* scheme_;
  const PointSchemes* points_;
  GhostFiller filler_;
  std::vector<GhostFiller> point_fillers_;
  std::array<std::vector<Relatives>, 3> relatives_;
  CellArrays unknowns_;
  CellArrays one_state_;
  std::array<CellArrays, 3> values_;  // of the mirror, the nearest and the ghost cells
};

}  // namespace fluxlab::host
