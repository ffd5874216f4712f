// Warnings on a flux that damps sound too little or too much for the rest of the scheme.
#include <fmt/format.h>

#include "framework/mesh/boxes.hpp"
#include "framework/mesh/tiles.hpp"
#include "framework/setup/resolver.hpp"
#include "framework/setup/soundings.hpp"
#include "framework/solver/ghost_layer.hpp"
#include "framework/solver/scratch_rows.hpp"
#include "framework/solver/unknowns.hpp"
#include "framework/system/failure.hpp"
#include "framework/system/log.hpp"

namespace fluxlab::host {
namespace {

/// The equations' example, near which a flux is tried.
struct Trial {
  CellValues state;
  CellValues scale;  ///< of the conserved variables
  double speed;
};

Trial trial_of(const Equations& equations) {
  const CellValues state = equations.example();
  const CellValues scale = conserved_scale(equations, equations.conserved(state));
  return {state,
          CellValues::combine(scale, scale, [](double size, double /*same*/) { return size > 0.0 ? size : 1.0; }),
          equations.greatest_speed(state, {})};
}

/// Along x, for a step of this CFL number at that speed: the flux between two states, less that in the other order.
CellValues diffusion_between(const Scheme& scheme, const CellValues& one, const CellValues& other, double speed,
                             double cfl) {
  const double width = cell_width(scheme.setting.mesh, 0);
  const Rows rows(scheme.equations(), 2, 3);
  for (int side = 0; side < 2; ++side) {
    write_cell(one, rows[side], side);
    write_cell(other, rows[1 - side], side);
  }
  scheme.flux.compute(
      {sizeof(fluxlab_general_faces), 2, 0, width, speed, cfl * width / speed, rows[0], rows[1], rows[2]});
  return read_cell(rows[2], 0) - read_cell(rows[2], 1);
}

/// q in F = mean flux - q c jump / 2, for the fastest weak waves and a step of this CFL number. Upwinding gives 1. It
/// is the greatest eigenvalue of the flux's diffusion, by the power method.
double sound_damping(const Scheme& scheme, double cfl) {
  constexpr double size = 1e-6;
  const Equations& equations = scheme.equations();
  const Trial trial = trial_of(equations);
  const CellValues middle = equations.conserved(trial.state);
  CellValues jump = CellValues::generate(
      middle.size(), [&](std::int64_t v) { return trial.scale[v] / std::sqrt(static_cast<double>(v) + 1.0); });
  double damping = 0.0;
  for (int turn = 0; turn < 4 && trial.speed > 0.0 && relative_size(jump, trial.scale) > 0.0; ++turn) {
    jump = (size / relative_size(jump, trial.scale)) * jump;
    jump = diffusion_between(scheme, equations.primitive(middle + jump), equations.primitive(middle - jump),
                             trial.speed, cfl);
    damping = relative_size(jump, trial.scale) / (2.0 * trial.speed * size);
  }
  return damping;
}

/// Whether it diffuses a jump in the first variable of a flow that moves.
bool damps_contacts(const Scheme& scheme) {
  CellValues light = scheme.equations().example();
  for (const NamedVariable& variable : scheme.equations().primitive_variables()) {
    light[variable.first] += variable.is_vector() ? 0.5 : 0.0;
  }
  CellValues heavy = light;
  heavy[0] *= 2.0;
  return std::abs(diffusion_between(scheme, heavy, light, 1.0, 0.5)[0]) > 1e-10;
}

/// Such a side can feed sound. One that mirrors the flow or prescribes the state only reflects it.
bool continues_the_inside(const Scheme& scheme, int axis, int side) {
  const Boundary& boundary = scheme.boundary(axis, side);
  if (boundary.periodic() || boundary.is_wall()) {
    return false;
  }
  const std::int64_t layer = side == 0 ? 0 : scheme.setting.mesh.cells[axis] - 1;
  const std::vector<Box> open =
      fluid_parts(scheme.geometry(), with_range(whole_box(scheme.setting.mesh), axis, layer, layer + 1));
  if (open.empty()) {
    return false;
  }
  Box ghost = open.front();
  std::fill_n(ghost.count, 3, 1);
  ghost.first[axis] += side == 0 ? -1 : 1;
  const auto ghost_beside = [&](double factor) {
    const CellArrays inside(scheme.equations(), 1);
    const CellArrays outside(scheme.equations(), 1);
    write_cell(factor * scheme.equations().example(), inside.arrays(), 0);
    GhostFiller(scheme).fill({axis, side, ghost, 0.0, inside.arrays(), inside.arrays(), outside.arrays()});
    return read_cell(outside.arrays(), 0);
  };
  return ghost_beside(1.0) != ghost_beside(2.0);
}

/// What makes sound grow that nothing damps; empty if nothing does.
std::string feeder_of_sound(const Scheme& scheme, double end_time) {
  if (scheme.reconstruction.reach() > 2) {
    return "with the " + scheme.reconstruction.plugin().title();
  }
  const char* const by_force = scheme.equations().are_default() ? "in an atmosphere" : "under a force";
  for (int face = 0; face < 2 * scheme.dimension(); ++face) {
    if (continues_the_inside(scheme, face / 2, face % 2)) {
      return "with the " + scheme.boundaries[face].plugin().title();
    }
    if (force_acts_across(face / 2, face % 2, scheme, end_time)) {
      return by_force;
    }
  }
  return force_acts_on_solids(scheme, end_time) ? by_force : "";
}

/// Taken to be so if the flux that it chooses itself does not damp, and yet it has no warning or caveat.
bool method_adds_damping(const Resolver& resolver, const Scheme& scheme) {
  const fluxlab_method_traits& traits = scheme.method.traits();
  if (traits.caveat[0] != '\0' || traits.warning[0] != '\0' || scheme.method.defaults().flux[0] == '\0') {
    return false;
  }
  Mistakes ignored;
  const Choice own = choose_plugin(default_value(default_flux(resolver, scheme.method.defaults())), Kind::flux, "flux",
                                   resolver.registry, scheme.equations(), ignored);
  return own.plugin && ignored.count() == 0 && Flux(own, scheme.setting).stability().least_time_order >= 3;
}

void warn_of_undamped_sound(const Resolver& resolver, const Scheme& scheme, double end_time) {
  if (method_adds_damping(resolver, scheme)) {
    return;
  }
  if (const std::string feeder = feeder_of_sound(scheme, end_time); !feeder.empty() && !stays_at_rest(scheme)) {
    log_warning(
        fmt::format("the {} does not damp {}, so {} it can be unstable: small waves may grow; a flux or a method "
                    "with dissipation prevents that",
                    scheme.flux.plugin().title(),
                    scheme.equations().are_default() ? "sound in gas at rest" : "weak waves", feeder));
  } else if (scheme.is_midpoint_rule() && !damps_contacts(scheme) && !stays_at_rest(scheme)) {
    log_warning(fmt::format("the {} damps nothing, so it rings at a jump, and may not stay positive there",
                            scheme.flux.plugin().title()));
  }
}

/// A flux that makes its own half step damps in proportion to the step.
void warn_of_step_in_flux(const Scheme& scheme, double cfl) {
  const std::string flux = scheme.flux.plugin().title();
  if (scheme.method.makes_whole_step()) {
    const bool moves_states = !scheme.reconstruction.piecewise_constant();
    if (moves_states && sound_damping(scheme, 0.02) > 1.5 * std::abs(sound_damping(scheme, 0.01)) + 1e-6) {
      log_warning(fmt::format("the {} is unstable with the {}, since each makes a half step; choose an upwind flux",
                              flux, scheme.method.plugin().title()));
    }
    return;
  }
  // The shortest waves meet the flux's whole diffusion, since a limiter gives first order there.
  if (cfl <= 1.0 || scheme.dimension() > 1) {
    return;
  }
  const double damping = sound_damping(scheme, cfl);
  if (damping > 1.1 * sound_damping(scheme, 0.5 * cfl) && cfl * damping > scheme.integrator.greatest_cfl(true)) {
    log_warning(
        fmt::format("the {} diffuses more the longer the step is, and can be unstable at a CFL number of {:.3g}; set "
                    "time.cfl = 0.9",
                    flux, cfl));
  }
}

}  // namespace

void warn_of_damping(const Resolver& resolver, const Scheme& scheme, const TimeControl& time) {
  // If the run meets a failure too, it reports it.
  failure_of([&] {
    if (scheme.flux.stability().least_time_order >= 3) {
      warn_of_undamped_sound(resolver, scheme, time.end);
    } else {
      warn_of_step_in_flux(scheme, time.cfl);
    }
  });
}

}  // namespace fluxlab::host
