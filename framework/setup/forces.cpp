// Warnings on what sources cost a scheme, above all a force across a side of the mesh.
#include <fmt/format.h>

#include "framework/setup/resolver.hpp"
#include "framework/setup/soundings.hpp"
#include "framework/system/failure.hpp"
#include "framework/system/log.hpp"

namespace fluxlab::host {
namespace {

void warn_of_kink(const Scheme& scheme, const std::string& wall) {
  const std::int64_t order = scheme.dimension() == 1 ? scheme.greatest_order() : scheme.method.traits().order;
  if (order <= 2 || stays_at_rest(scheme)) {
    return;
  }
  log_warning(fmt::format(
      "a force acts across the wall {}, whose mirror puts a kink in the pressure, so {} order 2 instead of {}, and 1 "
      "in "
      "the maximum norm; {}sides of kind 'exact' or 'expression' keep the order",
      wall, scheme.balanced_source() != nullptr ? "a disturbance that reaches it has" : "the scheme has", order,
      scheme.balanced_source() != nullptr || !scheme.equations().are_default()
          ? ""
          : "gravity with well_balanced = true keeps an atmosphere at rest to rounding, and "));
}

void warn_of_side(int face, const Scheme& scheme) {
  const Boundary& boundary = scheme.boundaries[face];
  const std::string name = fmt::format("{}_{}", "xyz"[face / 2], face % 2 == 0 ? "lower" : "upper");
  if (boundary.is_wall()) {
    warn_of_kink(scheme, name);
  } else if (scheme.balanced_source() != nullptr && !boundary.is_active()) {
    log_warning(fmt::format("the {} at {} does not keep the equilibrium of the {} at rest; {}",
                            boundary.plugin().title(), name, scheme.balanced_source()->plugin().title(),
                            scheme.equations().are_default() ? "'wall' and 'hydrostatic' do" : "'wall' does"));
  }
}

void warn_of_sources_at_averages(const Scheme& scheme) {
  const bool loses_order = scheme.is_fused() && scheme.dimension() == 1 && scheme.greatest_order() > 2;
  if (loses_order && !scheme.sources.empty() && !stays_at_rest(scheme)) {
    log_warning(fmt::format(
        "the {} takes sources at the cells' averages, which gives order 2 instead of {} unless they are uniform and "
        "linear in the conserved variables; quadrature and finite_difference keep their order",
        scheme.method.plugin().title(), scheme.greatest_order()));
  }
}

}  // namespace

void warn_of_forces(const Scheme& scheme, double end_time) {
  // If the run meets a failure too, it reports it.
  failure_of([&] {
    warn_of_sources_at_averages(scheme);
    for (int face = 0; face < 2 * scheme.dimension(); ++face) {
      if (force_acts_across(face / 2, face % 2, scheme, end_time)) {
        warn_of_side(face, scheme);
      }
    }
    if (force_acts_on_solids(scheme, end_time)) {
      warn_of_kink(scheme, "of a solid box");
    }
  });
}

}  // namespace fluxlab::host
