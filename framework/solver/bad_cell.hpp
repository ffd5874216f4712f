#pragma once

#include <string>

#include "framework/mesh/field.hpp"

namespace fluxlab::host {

struct BadCell {
  std::string description;        ///< its index, place and state
  bool lost_to_rounding = false;  ///< the internal energy is below the rounding of the total energy
};

/// Collective. The first cell in the mesh's order whose state is not positive and finite.
BadCell find_bad_cell(const Field& field, double gamma);

}  // namespace fluxlab::host
