// From the corners of solid boxes to their cells.
#pragma once

#include <fluxlab/geometry.hpp>
#include <vector>

#include "framework/config/node.hpp"

namespace fluxlab::host {

/// In the coordinates of the mesh's box, beyond which it may reach.
struct SolidBox {
  Position lower{};
  Position upper{};
  Location location{};
};

/// Whether their faces inside the mesh are faces of its cells.
bool meet_faces(const std::vector<SolidBox>& solids, const Mesh& mesh);

/// Throws InputError if one has no cell, or misses the faces; it then names the nearest meshes that fit.
std::vector<Box> solid_cells(const std::vector<SolidBox>& solids, const Mesh& mesh);

}  // namespace fluxlab::host
