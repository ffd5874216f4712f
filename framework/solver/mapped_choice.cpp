#include "framework/solver/method_sweep.hpp"
#include "framework/solver/midpoint_sweep.hpp"

namespace fluxlab::host {

std::unique_ptr<BlockSweep> make_sweep(const Scheme& scheme, const Field& field, const PointSchemes* points) {
  if (scheme.is_fused()) {
    return std::make_unique<MidpointSweep>(scheme, field);
  }
  return std::make_unique<MethodSweep>(scheme, field, points);
}

}  // namespace fluxlab::host
