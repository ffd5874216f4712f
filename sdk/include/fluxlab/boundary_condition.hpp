#pragma once

#include <fluxlab/plugin.hpp>
#include <fluxlab/point_state.hpp>
#include <optional>

namespace fluxlab {

namespace detail {

/// Of a layer of ghost cells; nothing on a Cartesian mesh.
template <class Layer>
std::optional<Vector> mapped_normal(const Layer& layer, std::int64_t position) {
  return holds(layer, &Layer::normal) && layer.normal[0] != nullptr
             ? std::optional(Vector(layer.normal[0][position], layer.normal[1][position], 0.0))
             : std::nullopt;
}

inline Vector cartesian_normal(int axis, int side) { return (side == 0 ? -1.0 : 1.0) * Vector::Unit(axis); }

}  // namespace detail

/// What is known of one ghost cell. Velocities are not rotated.
struct Ghost {
  int axis = 0;
  int side = 0;  ///< 0 lower, 1 upper
  Index cell{};  ///< cell_centroid(Geometry(setting), cell) is its midpoint
  double time = 0.0;
  Primitive mirror;   ///< the cell as far inside as the ghost is outside
  Primitive nearest;  ///< the cell that touches the boundary
  Primitive exact;    ///< the exact solution there, if needs_exact_solution()
  // The rest is set if needs_sources().
  ConservedVector source = ConservedVector::Zero();  ///< the sources' rate in the nearest cell
  Primitive equilibrium{};                           ///< what a source balances, here; of density 0 if there is none
  Primitive nearest_equilibrium{};                   ///< the same in the nearest cell
  std::optional<Vector> mapped_normal{};             ///< see normal()

  /// The unit normal of the boundary's face, which points out of the flow. On a mapped mesh it is not along the axis.
  [[nodiscard]] Vector normal() const { return mapped_normal.value_or(detail::cartesian_normal(axis, side)); }

  /// What a slip wall shows.
  [[nodiscard]] Primitive reflection() const {
    Primitive state = mirror;
    if (mapped_normal) {
      state.velocity -= 2.0 * mirror.velocity.dot(*mapped_normal) * *mapped_normal;
      return state;
    }
    state.velocity[axis] = 0.0 - mirror.velocity[axis];  // not -0, so that gas at rest has the same bits outside
    return state;
  }
};

enum class BoundaryValues : std::uint8_t {
  unstated = FLUXLAB_UNSTATED_VALUES,
  midpoints = FLUXLAB_MIDPOINT_VALUES,
  averages = FLUXLAB_AVERAGE_VALUES,
};

/// What boundary conditions for all equations share.
class BoundaryConditionBase : public Plugin {
 public:
  /// If true, the host joins this side to the opposite one and never calls state().
  [[nodiscard]] virtual bool periodic() const { return false; }
  [[nodiscard]] virtual bool needs_exact_solution() const { return false; }
  [[nodiscard]] virtual bool needs_sources() const { return false; }

  /// What its states are, if they vary in space. The host makes averages of values at midpoints for a method that needs
  /// them, and uses all others as they are.
  [[nodiscard]] virtual BoundaryValues stated_values() const { return BoundaryValues::unstated; }

  /// True if its states depend on those inside alone and are no faster. The host then need not watch them for the step.
  [[nodiscard]] virtual bool is_passive() const { return false; }
  /// True if it mirrors the flow. The host keeps that so in corners and with sources, so that nothing leaks. On a
  /// mapped mesh it also gives the flux the exact mirror image of the state at each of its faces.
  [[nodiscard]] virtual bool is_wall() const { return false; }
  /// False spares the host from looking ahead in time at every step.
  [[nodiscard]] virtual bool depends_on_time() const { return true; }
  /// If it is smooth in time: the shortest period in it, or infinity. The host then looks ahead far less often.
  [[nodiscard]] virtual double shortest_period() const { return 0.0; }

  static constexpr std::int64_t kind = FLUXLAB_BOUNDARY;

 protected:
  static int exported_traits(const void* self, fluxlab_boundary_traits* traits, fluxlab_error* error) {
    return detail::guarded(error, [&] { detail::instance<BoundaryConditionBase>(self).export_traits(*traits); });
  }

 private:
  void export_traits(fluxlab_boundary_traits& exported) const {
    exported.periodic = periodic() ? 1 : 0;
    exported.needs_exact_solution = needs_exact_solution() ? 1 : 0;
    if (detail::holds(exported, &fluxlab_boundary_traits::steady)) {
      exported.needs_sources = needs_sources() ? 1 : 0;
      exported.passive = is_passive() ? 1 : 0;
      exported.wall = is_wall() ? 1 : 0;
      exported.steady = depends_on_time() ? 0 : 1;
    }
    if (detail::holds(exported, &fluxlab_boundary_traits::values)) {
      exported.values = static_cast<std::int64_t>(stated_values());
      exported.shortest_period = shortest_period();
    }
  }
};

/// For the Euler equations.
class BoundaryCondition : public BoundaryConditionBase {
 public:
  /// Thread-safe.
  [[nodiscard]] virtual Primitive state(const Ghost& ghost) const = 0;

  /// The longest step from this time, where you know better than the host: before a very short pulse, say.
  [[nodiscard]] virtual double step_limit(const fluxlab_bounds& /*bounds*/, double /*time*/) const { return HUGE_VAL; }

  static const fluxlab_boundary_functions* functions() {
    using detail::guarded, detail::instance;
    static constexpr fluxlab_boundary_functions table{
        sizeof(table), &exported_traits,
        [](const void* self, const fluxlab_ghost_layer* layer, fluxlab_error* error) {
          return guarded(error, [&] { instance<BoundaryCondition>(self).fill(*layer); });
        },
        [](const void* self, const fluxlab_bounds* bounds, double time, double* step, fluxlab_error* error) {
          return guarded(error, [&] { *step = instance<BoundaryCondition>(self).step_limit(*bounds, time); });
        }};
    return &table;
  }

 private:
  void fill(const fluxlab_ghost_layer& layer) const {
    const bool with_sources = needs_sources() && detail::holds(layer, &fluxlab_ghost_layer::nearest_equilibrium);
    for_each_cell(layer.box, [&](const Index& cell, std::int64_t position) {
      Ghost ghost{static_cast<int>(layer.axis),
                  static_cast<int>(layer.side),
                  cell,
                  layer.time,
                  read_primitive(layer.mirror, position),
                  read_primitive(layer.nearest, position),
                  read_primitive(layer.exact, position)};
      ghost.mapped_normal = detail::mapped_normal(layer, position);
      if (with_sources) {
        ghost.source = read_conserved(layer.source, position);
        ghost.equilibrium = read_primitive(layer.equilibrium, position);
        ghost.nearest_equilibrium = read_primitive(layer.nearest_equilibrium, position);
      }
      write_primitive(state(ghost), layer.ghost, position);
    });
  }
};

}  // namespace fluxlab
