#pragma once

#include <fluxlab/method.hpp>

namespace methods {

using namespace fluxlab;

/// The audits on whole flows, all of which every bundled method passes with its own parts.
inline constexpr const char* all_claims = "sound_waves moving_contacts symmetry_at_sides sustained_order";

/// Sets the order that is left with the case's reconstruction, and warns if that is below the method's own.
inline void limit_order(MethodTraits& traits, const Parts& parts, int own, int greatest, const std::string& advice) {
  traits.order = std::min(greatest, parts.reconstruction_order(traits.point_values));
  if (traits.order < own) {
    const bool misreads = traits.point_values && parts.reconstruction_order(false) > traits.order;
    traits.warning = "with this reconstruction it has order " + std::to_string(traits.order) + " instead of " +
                     std::to_string(own) + (misreads ? ", since that takes point values for cell averages" : "") +
                     "; " + advice + " keeps the order";
  }
}

}  // namespace methods
