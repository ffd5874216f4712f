#pragma once

#include "framework/mesh/field.hpp"
#include "framework/solver/one_cell.hpp"
#include "framework/solver/scheme.hpp"

namespace fluxlab::host {

/// The conserved variables at time 0, as the method takes them: averages, or values at the midpoints. With point
/// values, a cell in which the data are not smooth still gets its average, so that data with jumps keep their totals.
void sample_initial_state(const Scheme& scheme, const Box& row, const Arrays& values);

/// In units of the cell's own variables.
double relative_size(const CellVector& change, const CellVector& cell);

/// The relative size up to which two formulas for one equilibrium may differ by rounding.
inline constexpr double equilibrium_rounding = 3e-13;

/// Collective. If the field is a balanced source's equilibrium to rounding in every cell, it takes that one's bits. Its
/// rate is then exactly zero, so there is nothing that an unstable atmosphere or scheme could amplify.
void start_from_equilibrium_if_alike(const Field& field, const Field& equilibrium);

}  // namespace fluxlab::host
