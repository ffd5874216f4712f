// Diagnostics of the solution within the cells of a method with numbers of its own.
#pragma once

#include "framework/analysis/reducer.hpp"
#include "framework/solver/solver.hpp"

namespace fluxlab::host {

/// Collective. Gives the reducer the rows that diagnostics with these traits read; see fluxlab_reading. The method's
/// own points and weights make a total the very sum that the method conserves or dissipates.
void observe_points(const Solver& solver, const fluxlab_functional_traits& traits, double time, Reducer& reducer);

}  // namespace fluxlab::host
