// A case's states in single cells, for the checks that precede a run.
#pragma once

#include <functional>
#include <vector>

#include "framework/solver/scheme.hpp"

namespace fluxlab::host {

/// A grid of cells with so many gaps along each axis, which includes the mesh's corners. Solid cells are left out,
/// and the fluid between the boxes has cells of its own.
std::vector<Index> spread_cells(const Geometry& geometry, std::int64_t gaps);

/// Whether test(cell, time) holds for some of a few cells along a side, at some of a few times until the end.
bool anywhere_on_side(const Geometry& geometry, int axis, int side, double end_time,
                      const std::function<bool(const Index&, double)>& test);

/// At the midpoint, if the initial condition gives that.
CellValues initial_state_at(const Scheme& scheme, const Index& cell);

/// Of the balanced source, at the midpoint.
CellValues equilibrium_at(const Scheme& scheme, const Index& cell);

/// Whether the sources push the initial state across a side, at some of the times until the end.
bool force_acts_across(int axis, int side, const Scheme& scheme, double end_time);

/// The same for the faces of the solid boxes.
bool force_acts_on_solids(const Scheme& scheme, double end_time);

/// Whether nothing disturbs a balanced source's equilibrium, which then stays as it is with any scheme.
bool stays_at_rest(const Scheme& scheme);

}  // namespace fluxlab::host
