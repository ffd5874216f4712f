// The state of a plasma, and what needs no parameter of the equations.
#pragma once

#include <fluxlab/general/numbers.hpp>
#include <utility>

namespace mhd {

using namespace fluxlab;

using Triple = Numbers<Pack, 3>;

template <class Real>
struct PlasmaState {
  Real density;
  Numbers<Real, 3> velocity;
  Real pressure;
  Numbers<Real, 3> magnetic;
  Real psi;
};
using Plasma = PlasmaState<Pack>;

struct PlasmaAmounts {
  Pack mass;
  Triple momentum;
  Pack energy;
  Triple magnetic;
  Pack psi;
};

/// With the component along the axis first; turning again undoes it.
inline Triple turned(Triple vector, int axis) {
  std::swap(vector[0], vector[axis]);
  return vector;
}

/// The scalar product. Only z is fused, which keeps the symmetry between x and y.
inline Pack inner(const Triple& a, const Triple& b) { return fma(a[2], b[2], a[0] * b[0] + a[1] * b[1]); }

inline Pack total_pressure(const Plasma& q) { return fma(0.5, inner(q.magnetic, q.magnetic), q.pressure); }

/// What the flux of ideal MHD depends on. Inside a Riemann fan, no equation of state links the last two.
struct Region {
  Pack density;
  Triple velocity;
  Triple magnetic;
  Pack energy;
  Pack total_pressure;
};

/// With the flux of the cleaning waves, which move at `cleaning_speed` and carry psi and the normal field.
inline PlasmaAmounts flux_of(const Region& region, Pack psi, int axis, double cleaning_speed) {
  const Pack u = region.velocity[axis];
  const Pack normal = region.magnetic[axis];
  const Pack mass = region.density * u;
  const auto momentum = [&](int d) {
    const Pack stress = normal * region.magnetic[d];
    return fma(mass, region.velocity[d], d == axis ? region.total_pressure - stress : -stress);
  };
  const auto magnetic = [&](int d) {
    return d == axis ? cleaning_speed * psi : u * region.magnetic[d] - normal * region.velocity[d];
  };
  return {mass, Triple::generate(momentum),
          fma(region.energy + region.total_pressure, u, -normal * inner(region.velocity, region.magnetic)),
          Triple::generate(magnetic), cleaning_speed * normal};
}

}  // namespace mhd
