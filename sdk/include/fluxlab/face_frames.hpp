// How the loop of a FaceFlux reads states and stores fluxes.
#pragma once

#include <fluxlab/gas.hpp>
#include <fluxlab/unit_vector.hpp>

namespace fluxlab::detail::inline FLUXLAB_ISA {

struct FacesAsGiven {
  template <int D>
  static State<Pack, D> state(const fluxlab_arrays& states, std::int64_t i) {
    return load<State, D>(states, i);
  }
  static void keep(const auto& flux, const fluxlab_arrays& fluxes, std::int64_t i) { store(flux, fluxes, i); }
};

/// To the normals of a mapped mesh's faces, and back.
struct TurnedFaces {
  const double* x;
  const double* y;

  template <int D>
  [[nodiscard]] State<Pack, D> state(const fluxlab_arrays& states, std::int64_t i) const {
    const State<Pack, D> state = load<State, D>(states, i);
    const UnitVector normal = UnitVector::load(x + i, y + i);
    const auto [u, v] = state.velocity;
    return {state.density, {normal.along(u, v), normal.across(u, v)}, state.pressure};
  }
  void keep(const Conserved<Pack, 2>& flux, const fluxlab_arrays& fluxes, std::int64_t i) const {
    const UnitVector normal = UnitVector::load(x + i, y + i);
    const auto [first, second] = flux.momentum;
    store(Conserved<Pack, 2>{flux.mass, {normal.x_of(first, second), normal.y_of(first, second)}, flux.energy}, fluxes,
          i);
  }
};

}  // namespace fluxlab::detail::inline FLUXLAB_ISA
