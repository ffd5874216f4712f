#pragma once

#include <string>

#include "framework/mesh/field.hpp"
#include "framework/solver/scheme.hpp"

namespace fluxlab::host {

struct BadCell {
  std::string description;  ///< its index, place and state
  std::string cause;        ///< if the equations know it
};

/// Collective. The first cell in the mesh's order whose state is not admissible, also at one of the method's points.
BadCell find_bad_cell(const Scheme& scheme, const Field& field);

}  // namespace fluxlab::host
