// The faces of a mapped mesh as the solver takes them: where periodic sides meet, one face serves both.
#pragma once

#include "framework/solver/scheme.hpp"

namespace fluxlab::host {

/// A unit vector, and the length of the vector that it came from.
struct SizedDirection {
  double x = 0.0;
  double y = 0.0;
  double size = 0.0;
};

/// The normal, towards higher indices, and the area of a cell's lower face (side 0) or upper one. Beyond the mesh it is
/// that of the periodic image, or else of the nearest face.
SizedDirection mapped_face(const Scheme& scheme, int axis, int side, Index cell);

}  // namespace fluxlab::host
