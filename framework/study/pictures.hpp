// What the report draws, as NumPy files.
#pragma once

#include "framework/mesh/field.hpp"
#include "framework/solver/scheme.hpp"

namespace fluxlab::host {

/// Collective. In 1D the rows density, velocity and pressure; else the density, in the middle plane in 3D, with a
/// row per y. A mesh beyond 4096 cells per axis (65536 in 1D) is thinned by a whole factor.
void write_picture(const Path& path, const Field& field, double gamma);

/// The exact solution in 1D, in the same form.
void write_exact_profile(const Path& path, const Scheme& scheme, double time);

}  // namespace fluxlab::host
