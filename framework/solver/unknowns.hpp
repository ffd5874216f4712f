#pragma once

#include "framework/mesh/field.hpp"
#include "framework/solver/scheme.hpp"

namespace fluxlab::host {

/// The conserved variables at time 0, as the method takes them: averages, or values at the midpoints. With point
/// values, a cell in which the data are not smooth still gets its average, so that data with jumps keep their totals.
void sample_initial_state(const Scheme& scheme, const Box& row, const Variables& values);

/// Of each conserved variable in a cell: the equations' own, or else the greater of its size and that of its fluxes
/// over the wave speed, since a momentum at rest has no size of its own. The rows are padded.
void write_conserved_scales(const Law& equations, std::int64_t count, const Variables& cells, const Variables& result);
CellValues conserved_scale(const Law& equations, const CellValues& cell);

/// The sum over the variables, each in units of its scale.
double relative_size(const CellValues& change, const CellValues& scale);
inline double relative_size(const Law& equations, const CellValues& change, const CellValues& cell) {
  return relative_size(change, conserved_scale(equations, cell));
}

/// The relative size up to which two formulas for one equilibrium may differ by rounding.
inline constexpr double equilibrium_rounding = 3e-13;

/// Collective. If the field is a balanced source's equilibrium to rounding in every cell, it takes that one's bits. Its
/// rate is then exactly zero, so there is nothing that an unstable atmosphere or scheme could amplify.
void start_from_equilibrium_if_alike(const Field& field, const Field& equilibrium, std::int64_t own_count);

}  // namespace fluxlab::host
