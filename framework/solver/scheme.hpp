#pragma once

#include "framework/loading/handles.hpp"

namespace fluxlab::host {

/// All that the solver needs: a setting and the plugin instances made for it.
struct Scheme {
  Setting setting;
  Initial initial;
  Flux flux;
  Reconstructor reconstruction;
  Integrator integrator;
  std::vector<Boundary> boundaries;  ///< x lower, x upper, y lower, ...
  std::vector<Source> sources;
  bool protect_positivity = true;
  bool skip_uniform = true;

  [[nodiscard]] int dimension() const { return static_cast<int>(setting.mesh.dimension); }
  [[nodiscard]] const Boundary& boundary(int axis, int side) const { return boundaries[2 * axis + side]; }
};

}  // namespace fluxlab::host
