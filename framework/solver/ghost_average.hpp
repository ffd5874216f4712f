#pragma once

#include <fluxlab/setting.hpp>
#include <functional>
#include <optional>

#include "framework/solver/one_cell.hpp"

namespace fluxlab::host {

/// The state that a boundary prescribes at the midpoint of a ghost cell; nothing if it fails there.
using GhostValues = std::function<std::optional<CellState>(const Index&)>;

/// The cells along one axis that a ghost cell's average may be taken from.
struct GhostLine {
  int axis;
  std::int64_t first;
  std::int64_t last;
};

/// What the average of the conserved variables along a line exceeds `here`, the value at the cell's midpoint, by. It is
/// that of the polynomial through seven values, and zero where the values are constant, jump or fail.
CellVector ghost_excess(const Index& cell, const CellState& here, const GhostLine& line, const GhostValues& values,
                        const Gas& gas);

}  // namespace fluxlab::host
