// Not in gas.hpp, which every flux includes: there it would clash with a plugin's own function of this name.
#pragma once

#include <fluxlab/gas.hpp>

namespace fluxlab::inline FLUXLAB_ISA {

/// Of the density and the pressure; NaN is not. A Mask for packs, and a bool for doubles.
template <class Real, int D>
auto is_positive(const State<Real, D>& state) {
  return state.density > 0.0 && state.pressure > 0.0;
}

}  // namespace fluxlab::inline FLUXLAB_ISA
