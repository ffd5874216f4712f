#pragma once

#include "framework/mesh/field.hpp"

namespace fluxlab::host {

/// Collective. The primitive variables of a field of point values, at the midpoints of some cells of a coarser mesh
/// over the same domain. It has order 8 on smooth data, and does not ring at a jump. Solid cells are neither read nor
/// set.
CellArrays interpolate_at_midpoints(const Field& fine, const Mesh& coarse, const Box& wanted);

/// Collective. The same from a field of either kind, as point values or as averages. It has order 7 where the field is
/// smooth, and takes it as constant in its cells elsewhere.
CellArrays resample(const Field& fine, const Mesh& coarse, const Box& wanted, bool point_values);

}  // namespace fluxlab::host
