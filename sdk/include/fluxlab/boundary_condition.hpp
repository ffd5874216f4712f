#pragma once

#include <fluxlab/plugin.hpp>
#include <fluxlab/point_state.hpp>

namespace fluxlab {

/// What is known of one ghost cell. Velocities are not rotated.
struct Ghost {
  int axis = 0;
  int side = 0;  ///< 0 lower, 1 upper
  Index cell{};  ///< cell_point(setting.mesh, cell) is its midpoint
  double time = 0.0;
  Primitive mirror;   ///< the cell as far inside as the ghost is outside
  Primitive nearest;  ///< the cell that touches the boundary
  Primitive exact;    ///< the exact solution there, if needs_exact_solution()

  /// What a slip wall shows.
  [[nodiscard]] Primitive reflection() const {
    Primitive state = mirror;
    state.velocity[axis] = 0.0 - mirror.velocity[axis];  // not -0, so that gas at rest has the same bits outside
    return state;
  }
};

class BoundaryCondition : public Plugin {
 public:
  /// Thread-safe.
  [[nodiscard]] virtual Primitive state(const Ghost& ghost) const = 0;

  /// If true, the host joins this side to the opposite one and never calls state().
  [[nodiscard]] virtual bool periodic() const { return false; }
  [[nodiscard]] virtual bool needs_exact_solution() const { return false; }

  static constexpr std::int64_t kind = FLUXLAB_BOUNDARY;
  static const fluxlab_boundary_functions* functions() {
    using detail::guarded, detail::instance;
    static constexpr fluxlab_boundary_functions table{
        sizeof(table),
        [](const void* self, fluxlab_boundary_traits* traits, fluxlab_error* error) {
          return guarded(error, [&] {
            traits->periodic = instance<BoundaryCondition>(self).periodic() ? 1 : 0;
            traits->needs_exact_solution = instance<BoundaryCondition>(self).needs_exact_solution() ? 1 : 0;
          });
        },
        [](const void* self, const fluxlab_ghost_layer* layer, fluxlab_error* error) {
          return guarded(error, [&] { instance<BoundaryCondition>(self).fill(*layer); });
        }};
    return &table;
  }

 private:
  void fill(const fluxlab_ghost_layer& layer) const {
    for_each_cell(layer.box, [&](const Index& cell, std::int64_t position) {
      const Ghost ghost{static_cast<int>(layer.axis),
                        static_cast<int>(layer.side),
                        cell,
                        layer.time,
                        read_primitive(layer.mirror, position),
                        read_primitive(layer.nearest, position),
                        read_primitive(layer.exact, position)};
      write_primitive(state(ghost), layer.ghost, position);
    });
  }
};

}  // namespace fluxlab
