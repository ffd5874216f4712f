// The meshes that a [study] table asks for: those it measures, the reference's and the picture's.
#pragma once

#include <fluxlab/setting.hpp>

#include "framework/config/mistakes.hpp"
#include "framework/loading/registry.hpp"

namespace fluxlab::host {

/// Returns each n, or a stand-in after a mistake, so that the case is still checked. `table` is the checked form of
/// `given`, with `aspect`; it gains `reference` and `picture_cells`.
std::vector<std::int64_t> read_meshes(const Node& given, Node& table, Mistakes& mistakes);

/// mesh.cells for this n.
Node cells_along_axes(const Node& table, std::int64_t n, const Location& location);

/// Whether the case's solid boxes meet the faces of all those meshes. If not, the mistakes name the nearest n that fit.
/// `root` has the cells of any of them. Its other faults are left to resolve_case.
bool check_solids(const Node& root, const Node& table, const Registry& registry, Mistakes& mistakes);

/// Refuses a reference too fine to be compared with these meshes.
void check_quadrature(const Mesh& coarsest, const Mesh& finest, const Mesh& reference, const Location& location,
                      Mistakes& mistakes);

}  // namespace fluxlab::host
