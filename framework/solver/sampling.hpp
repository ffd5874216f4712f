// The initial condition, or the exact solution, on cells that may be mapped. Ghost cells may be asked for too. Solid
// cells get what the data give there, which may be a failure: leave them out, with fluid_parts.
#pragma once

#include "framework/solver/scheme.hpp"

namespace fluxlab::host {

/// Into the first position. The data must have midpoints.
void sample_at(const Initial& data, const Position& point, double time, const Variables& primitive);

/// A cell that is a box along the axes has the data's own average. Any other has Gauss's, and at time 0 it is
/// subdivided where the data jump.
void sample_averages(const Initial& data, const Geometry& geometry, const Box& box, double time,
                     const Variables& conserved);

/// At the centroids. The data must have midpoints.
void sample_midpoints(const Initial& data, const Geometry& geometry, const Box& box, double time,
                      const Variables& primitive);

void sample_averages(const Scheme& scheme, const Box& box, double time, const Variables& conserved);
void sample_midpoints(const Scheme& scheme, const Box& box, double time, const Variables& primitive);

}  // namespace fluxlab::host
