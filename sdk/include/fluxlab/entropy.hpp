// The physical entropy eta = C_v rho ln(p / rho^gamma), its flux eta u, and Tadmor's discrete forms of both:
// E. Tadmor, Math. Comp. 49 (1987) 91-103.
#pragma once

#include <fluxlab/gas.hpp>
#include <fluxlab/simd_math.hpp>

namespace fluxlab::inline FLUXLAB_ISA {

/// eta / rho.
template <class Real, int D>
Real specific_entropy(const State<Real, D>& state, const Gas& gas) {
  return gas.heat_capacity() * (log(state.pressure) - gas.gamma() * log(state.density));
}

/// The gradient v of eta with respect to the conserved variables. Its potential is v . f - eta u = -rho u.
template <class Real, int D>
Conserved<Real, D> entropy_variables(const State<Real, D>& state, const Gas& gas) {
  const Real coldness = state.density / state.pressure;
  Conserved<Real, D> variables{specific_entropy(state, gas) - gas.gamma() * gas.heat_capacity() +
                                   0.5 * coldness * dot(state.velocity, state.velocity),
                               {},
                               coldness};
  for (int d = 0; d < D; ++d) {
    variables.momentum[d] = -coldness * state.velocity[d];
  }
  return variables;
}

template <class Real, int D>
Real dot(const Conserved<Real, D>& a, const Conserved<Real, D>& b) {
  return a.mass * b.mass + dot(a.momentum, b.momentum) + a.energy * b.energy;
}

/// The entropy that a face makes, per area and time: [v] . F + [rho u]. An entropy-stable flux makes none negative.
template <class Real, int D>
Real entropy_production(const State<Real, D>& left, const State<Real, D>& right, const Conserved<Real, D>& flux,
                        const Gas& gas, int axis = 0) {
  return dot(entropy_variables(right, gas) - entropy_variables(left, gas), flux) +
         (right.density * right.velocity[axis] - left.density * left.velocity[axis]);
}

/// The entropy flux that goes with it: <v> . F + <rho u>.
template <class Real, int D>
Real numerical_entropy_flux(const State<Real, D>& left, const State<Real, D>& right, const Conserved<Real, D>& flux,
                            const Gas& gas, int axis = 0) {
  return 0.5 * (dot(entropy_variables(right, gas) + entropy_variables(left, gas), flux) +
                (right.density * right.velocity[axis] + left.density * left.velocity[axis]));
}

}  // namespace fluxlab::inline FLUXLAB_ISA
