#pragma once

#include "framework/mesh/cell_arrays.hpp"
#include "framework/solver/scheme.hpp"

namespace fluxlab::host {

/// One layer of ghost cells beyond a solid face, or a side that is not periodic. The arrays are primitive, over the
/// box.
struct GhostLayer {
  int axis = 0;
  int side = 0;
  Box box{};
  double time = 0.0;
  Variables mirror{};
  Variables nearest{};
  Variables ghost{};      ///< output
  bool in_solid = false;  ///< it lies beyond the face of a solid box, not beyond a side
  std::int64_t face = 0;  ///< with in_solid: that face, by the index of the cell above it along the axis
};

/// Calls the side's boundary condition, with all that it asks to see. It serves one thread.
class GhostFiller {
 public:
  explicit GhostFiller(const Scheme& scheme) : scheme_(&scheme) {}
  void fill(const GhostLayer& layer);
  /// The same, as the scheme reads its cells: what a boundary prescribes at midpoints becomes averages, where the
  /// difference would cost order.
  void fill_unknowns(const GhostLayer& layer);
  /// Takes the states that fill() has given for values at midpoints, and replaces them by averages.
  void take_averages(const GhostLayer& layer) const;

 private:
  void take_average(const GhostLayer& layer, const Index& cell, std::int64_t position) const;
  Variables primitive_equilibrium(const Box& box, CellArrays& room, const Variables& otherwise) const;

  /// On a mapped mesh: x and y of the normal that points out of the flow, at each ghost cell's face.
  Variables outward_normals(const GhostLayer& layer);

  const Scheme* scheme_;
  CellArrays normals_;
  CellArrays exact_;
  CellArrays source_;
  CellArrays equilibrium_;
  CellArrays nearest_equilibrium_;
};

}  // namespace fluxlab::host
