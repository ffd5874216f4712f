// A short cut on mapped meshes, for a flux that takes the five slots of the Euler equations.
#pragma once

#include "framework/loading/handles.hpp"

namespace fluxlab::host {

/// The row's flux, with the vectors of its states taken from these rows. Slots need not lie evenly apart, so the other
/// variables are not copied. The flux must not be a general one.
inline void compute_with_vectors_of(const Flux& flux, const fluxlab_general_faces& row, const Variables& left,
                                    const Variables& right) {
  fluxlab_face_row slots = released_row(row, flux.equations().setting().gamma);
  std::copy_n(slots_of(left).slot + FLUXLAB_VELOCITY, 3, slots.left.slot + FLUXLAB_VELOCITY);
  std::copy_n(slots_of(right).slot + FLUXLAB_VELOCITY, 3, slots.right.slot + FLUXLAB_VELOCITY);
  flux.compute(slots);
}

}  // namespace fluxlab::host
