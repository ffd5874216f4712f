#pragma once

#include "framework/solver/halo.hpp"
#include "framework/solver/mapped_metrics.hpp"

namespace fluxlab::host {

/// By axis, the greatest size of a wave speed; then by axis, the greatest such size over the width of a cell it enters.
using FanSpeeds = std::array<double, 6>;

/// Between two neighbours among a block's cells and ghost cells. `metrics` are null unless the mesh is mapped.
FanSpeeds speeds_between_cells(const Block& block, const Ghosts& ghosts, const BlockMetrics* metrics,
                               const Scheme& scheme);

}  // namespace fluxlab::host
