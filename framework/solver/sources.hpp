#pragma once

#include "framework/solver/scheme.hpp"

namespace fluxlab::host {

/// A ghost cell's periodic image, or else the nearest cell.
Index index_in_mesh(const Scheme& scheme, Index cell);

/// The sum of the scheme's sources, and of the equations' own, over a box. A source sees only index_in_mesh.
void write_source_rates(const Scheme& scheme, const Box& box, double time, const Variables& state,
                        const Variables& rates, double greatest_speed = 0.0);

}  // namespace fluxlab::host
