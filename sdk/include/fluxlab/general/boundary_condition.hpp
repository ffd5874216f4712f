#pragma once

#include <fluxlab/boundary_condition.hpp>
#include <fluxlab/general/law.hpp>

namespace fluxlab {

using GeneralGhosts = fluxlab_general_ghosts;

/// What is known of one ghost cell, as in Ghost. A state that is not known has no numbers.
class GeneralGhost {
 public:
  GeneralGhost(const GeneralGhosts& layer, const Index& index, std::int64_t position)
      : axis(static_cast<int>(layer.axis)),
        side(static_cast<int>(layer.side)),
        cell(index),
        time(layer.time),
        layer_(&layer),
        position_(position) {}

  int axis;
  int side;
  Index cell;
  double time;

  [[nodiscard]] CellValues mirror() const { return read_cell(layer_->mirror, position_); }
  [[nodiscard]] CellValues nearest() const { return read_cell(layer_->nearest, position_); }
  [[nodiscard]] CellValues exact() const { return read_cell(layer_->exact, position_); }
  [[nodiscard]] CellValues source() const { return read_cell(layer_->source, position_); }
  [[nodiscard]] CellValues equilibrium() const { return read_cell(layer_->equilibrium, position_); }
  [[nodiscard]] CellValues nearest_equilibrium() const { return read_cell(layer_->nearest_equilibrium, position_); }

  /// The unit normal of the boundary's face, which points out of the flow. On a mapped mesh it is not along the axis.
  [[nodiscard]] Vector normal() const {
    return detail::mapped_normal(*layer_, position_).value_or(detail::cartesian_normal(axis, side));
  }

  /// What a slip wall shows.
  [[nodiscard]] CellValues reflection(const Law& law) const {
    const std::optional<Vector> turned = detail::mapped_normal(*layer_, position_);
    if (!turned || law.dimension() == 1) {
      return law.mirrored(mirror(), axis);
    }
    CellValues state = mirror();
    for (const NamedVariable& variable : law.primitive_variables()) {
      if (variable.is_vector()) {
        Eigen::Map<Eigen::Vector2d> vector(&state[variable.first]);
        vector -= 2.0 * vector.dot(turned->head<2>()) * turned->head<2>();
      }
    }
    return state;
  }

 private:
  const GeneralGhosts* layer_;
  std::int64_t position_;
};

/// As BoundaryCondition, for the equations that its description names, or else for any.
class GeneralBoundaryCondition : public BoundaryConditionBase {
 public:
  /// Thread-safe. The primitive variables.
  [[nodiscard]] virtual CellValues state(const GeneralGhost& ghost) const = 0;

  /// The longest step from this time, where you know better than the host.
  [[nodiscard]] virtual double step_limit(const Ranges& /*ranges*/, double /*time*/) const { return HUGE_VAL; }

  static std::string served_equations() { return "any"; }
  static const fluxlab_boundary_functions* functions() {
    using detail::guarded, detail::instance;
    using Self = GeneralBoundaryCondition;
    static constexpr fluxlab_boundary_functions table{
        sizeof(table),
        &exported_traits,
        nullptr,
        nullptr,
        [](const void* self, const GeneralGhosts* layer, fluxlab_error* error) {
          return guarded(error, [&] {
            for_each_cell(layer->box, [&](const Index& cell, std::int64_t position) {
              write_cell(instance<Self>(self).state({*layer, cell, position}), layer->ghost, position);
            });
          });
        },
        [](const void* self, const Ranges* ranges, double time, double* step, fluxlab_error* error) {
          return guarded(error, [&] { *step = instance<Self>(self).step_limit(*ranges, time); });
        }};
    return &table;
  }
};

}  // namespace fluxlab
