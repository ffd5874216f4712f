// A warning on a boundary whose states may be values at midpoints, where the method takes them for averages.
#include <fmt/format.h>

#include "framework/setup/resolver.hpp"
#include "framework/setup/soundings.hpp"
#include "framework/solver/ghost_layer.hpp"
#include "framework/solver/unknowns.hpp"
#include "framework/system/failure.hpp"
#include "framework/system/log.hpp"

namespace fluxlab::host {
namespace {

/// In the ghost cell beside this cell.
bool averaging_matters(const Scheme& scheme, int axis, int side, const Index& cell, double time) {
  const CellArrays inside(scheme.equations(), 1);
  const CellArrays outside(scheme.equations(), 1);
  write_cell(initial_state_at(scheme, cell), inside.arrays(), 0);
  Box ghost{{cell[0], cell[1], cell[2]}, {1, 1, 1}};
  ghost.first[axis] += side == 0 ? -1 : 1;
  const GhostLayer layer{axis, side, ghost, time, inside.arrays(), inside.arrays(), outside.arrays()};
  const auto conserved = [&] { return scheme.equations().conserved(read_cell(outside.arrays(), 0)); };
  GhostFiller filler(scheme);
  filler.fill(layer);
  const CellValues given = conserved();
  filler.take_averages(layer);
  return relative_size(scheme.equations(), conserved() - given, given) > 1e-14;
}

}  // namespace

void warn_of_unstated_values(const Scheme& scheme, double end_time) {
  for (int face = 0; face < 2 * scheme.dimension() && scheme.needs_ghost_averages(); ++face) {
    const Boundary& boundary = scheme.boundaries[face];
    const int axis = face / 2;
    const auto matters = [&](const Index& cell, double time) {
      return averaging_matters(scheme, axis, face % 2, cell, time);
    };
    const auto sound = [&] {
      if (anywhere_on_side(scheme.geometry(), axis, face % 2, end_time, matters)) {
        log_warning(
            fmt::format("the {} varies in space, and its states are taken for cell averages. If they are values at the "
                        "midpoints, that gives order 2 instead of {}; let its stated_values() say which they are",
                        boundary.plugin().title(), scheme.greatest_order()));
      }
    };
    if (boundary.may_give_midpoints_unstated()) {
      failure_of(sound);  // if the run meets a failure too, it reports it
    }
  }
}

}  // namespace fluxlab::host
