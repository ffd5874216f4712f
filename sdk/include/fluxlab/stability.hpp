#pragma once

#include <fluxlab/plugin.hpp>

namespace fluxlab {

/// What a flux or a reconstruction asks of the time stepping. Zero asks nothing.
struct Stability {
  double cfl = 0.0;          ///< a stable CFL number, for cases that give none
  int least_time_order = 0;  ///< an integrator of lower order is unstable with it, and gets a warning
};

namespace detail {

template <class Interface>
int export_stability(const void* self, fluxlab_stability* exported, fluxlab_error* error) {
  return guarded(error, [&] {
    const Stability stability = instance<Interface>(self).stability();
    exported->cfl = stability.cfl;
    exported->least_time_order = stability.least_time_order;
  });
}

}  // namespace detail
}  // namespace fluxlab
