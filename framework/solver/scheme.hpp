#pragma once

#include <optional>

#include "framework/loading/method_handle.hpp"

namespace fluxlab::host {

/// All that the solver needs: a setting and the plugin instances made for it.
struct Scheme {
  Setting setting;  ///< that of the equations, which the instances keep alive
  Initial initial;
  MethodHandle method;
  Flux flux;
  Reconstructor reconstruction;
  Integrator integrator;
  std::vector<Boundary> boundaries;  ///< x lower, x upper, y lower, ...
  std::vector<Source> sources;
  bool protect_positivity = true;
  bool skip_uniform = true;
  /// The balanced source's equilibrium stands in for the initial data, and for all boundaries but walls.
  bool holds_equilibrium = false;
  /// What the faces of solid boxes are, if there are any.
  std::optional<Boundary> solid_wall{};
  /// It stands for one point in each cell of a method with numbers of its own: its mesh has those for midpoints.
  bool is_at_points = false;

  [[nodiscard]] const Equations& equations() const { return equations_of(setting); }
  [[nodiscard]] const MeshGeometry& geometry() const { return equations().geometry(); }
  [[nodiscard]] int dimension() const { return static_cast<int>(setting.mesh.dimension); }
  [[nodiscard]] const Boundary& boundary(int axis, int side) const { return boundaries[2 * axis + side]; }
  [[nodiscard]] const Boundary& boundary_at(int axis, int side, bool is_solid) const {
    return is_solid && solid_wall ? *solid_wall : boundary(axis, side);
  }

  /// Whether the unknowns are values at the cells' midpoints, not averages.
  [[nodiscard]] bool point_values() const { return method.traits().point_values != 0 || is_at_points; }
  [[nodiscard]] bool has_own_numbers() const { return method.own_count() > 0; }
  /// Of a field, after the averages: the method's own numbers, then its marks.
  [[nodiscard]] std::int64_t further_rows() const { return method.own_count() + (method.marks_cells() ? 1 : 0); }

  [[nodiscard]] bool is_midpoint_rule() const {
    return method.traits().midpoint_rule != 0 && !point_values() && !method.makes_whole_step();
  }
  /// Whether it is the midpoint rule, with steps no longer than forward Euler's.
  [[nodiscard]] bool takes_plain_steps() const { return is_midpoint_rule() && integrator.euler_steps() <= 1.0; }

  /// Whether the host's own sweep can stand in for the method.
  [[nodiscard]] bool is_fused() const { return is_midpoint_rule() && !averages_sources(); }
  [[nodiscard]] bool is_first_order() const { return is_fused() && reconstruction.piecewise_constant(); }

  /// In space. The midpoint rule has its reconstruction's order in 1D, and on flows whose flux is linear.
  [[nodiscard]] std::int64_t greatest_order() const {
    const std::int64_t declared = reconstruction.traits().order;
    const std::int64_t of_reconstruction = declared > 0 ? declared : 2 * reconstruction.reach() - 1;
    const std::int64_t order = method.traits().midpoint_rule != 0 ? of_reconstruction : method.traits().order;
    return geometry().is_mapped() ? std::min<std::int64_t>(order, 2) : order;
  }

  /// The case's, or the equations' own.
  [[nodiscard]] bool has_sources() const { return !sources.empty() || equations().has(Operation::source); }
  /// Whether they could shorten the step.
  [[nodiscard]] bool watches_sources() const {
    return !sources.empty() || (has_sources() && equations().traits().mild_source == 0);
  }
  /// Whether states and fluxes fall back to first order where they would leave the equations' bounds.
  [[nodiscard]] bool guards() const { return protect_positivity && equations().bounded_count() > 0; }
  [[nodiscard]] bool guards_fluxes() const { return guards() && method.traits().keeps_positive == 0; }
  /// Whether blocks and rows whose fluxes would cancel or repeat are left out.
  [[nodiscard]] bool skips_unchanged() const {
    return skip_uniform && is_fused() && !has_sources() && !geometry().is_mapped();
  }

  /// Whether a source at the cell's average state would cost the method order.
  [[nodiscard]] bool averages_sources() const {
    return has_sources() && !point_values() && !has_own_numbers() && method.traits().order > 2;
  }

  [[nodiscard]] int reach() const {
    const int own = std::max(static_cast<int>(method.traits().reach), averages_sources() ? 2 : 1);
    return is_fused() ? reconstruction.reach() : own;
  }
  [[nodiscard]] bool needs_corners() const { return !is_fused() && method.traits().corners != 0; }

  [[nodiscard]] bool needs_ghost_averages() const { return !point_values() && greatest_order() > 2; }

  /// Null if there is none.
  [[nodiscard]] const Source* balanced_source() const {
    const auto found =
        std::find_if(sources.begin(), sources.end(), [](const Source& one) { return one.is_balanced(); });
    return found == sources.end() ? nullptr : &*found;
  }
};

}  // namespace fluxlab::host
