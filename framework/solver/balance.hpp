#pragma once

#include "framework/solver/solver.hpp"

namespace fluxlab::host {

/// The scheme's rate on the equilibrium of a balanced source, which should be zero. It is subtracted from every
/// stage's, and measured for each step, since a flux or a method may depend on the step's length.
struct Solver::Balance {
  Balance(const Scheme& original, int threads)
      : scheme(equilibrium_of(original)), solver(scheme, threads), drift(solver.field().alike()) {
    solver.set_initial_state();
  }

  static Scheme equilibrium_of(const Scheme& scheme) {
    Scheme alone = scheme;
    alone.sources = {*scheme.balanced_source()};
    alone.holds_equilibrium = true;
    return alone;
  }

  Scheme scheme;
  Solver solver;
  Field drift;
};

}  // namespace fluxlab::host
