#pragma once

#include <algorithm>
#include <fluxlab/boundary_condition.hpp>
#include <fluxlab/cell_places.hpp>

namespace gravity {

using namespace fluxlab;

class Hydrostatic final : public BoundaryCondition {
 public:
  static Description describe() {
    return {
        .name = "hydrostatic",
        .summary =
            "An open side that continues the atmosphere from the nearest cell, with its velocity: the well-balanced "
            "source's atmosphere if there is one, and else an isothermal one under the sources' force. Disturbances of "
            "a balanced atmosphere that are below 1% leave through it.",
        .serves_mapped = true};
  }

  explicit Hydrostatic(const Setting& setting) : geometry_(setting) {}

  [[nodiscard]] bool needs_sources() const override { return true; }
  /// Only through the sources, which the host resolves anyway.
  [[nodiscard]] bool depends_on_time() const override { return false; }

  [[nodiscard]] Primitive state(const Ghost& ghost) const override {
    const Primitive& inside = ghost.nearest;
    if (ghost.equilibrium.density > 0.0) {
      return near_equilibrium(ghost);
    }
    const Vector force = ghost.source.segment<3>(FLUXLAB_MOMENTUM) - inside.velocity * ghost.source[FLUXLAB_DENSITY];
    const double ratio = std::exp(change_outwards(force / inside.pressure, ghost));
    return {ratio * inside.density, inside.velocity, ratio * inside.pressure};
  }

 private:
  /// Of something with this gradient, from the nearest cell to the ghost cell.
  [[nodiscard]] double change_outwards(const Vector& gradient, const Ghost& ghost) const {
    const Mesh& mesh = geometry_.mesh();
    Index nearest = ghost.cell;
    nearest[ghost.axis] = ghost.side == 0 ? 0 : mesh.cells[ghost.axis] - 1;
    if (geometry_.is_mapped()) {
      return gradient.dot(cell_centroid(geometry_, ghost.cell) - cell_centroid(geometry_, nearest));
    }
    return gradient[ghost.axis] * static_cast<double>(ghost.cell[ghost.axis] - nearest[ghost.axis]) *
           cell_width(mesh, ghost.axis);
  }

  /// An atmosphere that is only continued has nothing to stand on, and rounding sets it adrift. So within 1% of the
  /// equilibrium the gas outside is undisturbed, which holds it and lets waves leave.
  static Primitive near_equilibrium(const Ghost& ghost) {
    constexpr double held = 0.01;
    const Primitive& inside = ghost.nearest;
    const double density = inside.density / ghost.nearest_equilibrium.density - 1.0;
    const double pressure = inside.pressure / ghost.nearest_equilibrium.pressure - 1.0;
    const double outwards = inside.velocity.dot(ghost.normal());
    const double mach = outwards * std::sqrt(inside.density / inside.pressure);
    const bool is_level = ghost.equilibrium.pressure == ghost.nearest_equilibrium.pressure;
    const double departure = std::max({std::abs(density), std::abs(pressure), std::abs(mach)});
    const double share = is_level ? 1.0 : std::clamp(departure / held - 1.0, 0.0, 1.0);
    Primitive outside{ghost.equilibrium.density * (1.0 + share * density), inside.velocity,
                      ghost.equilibrium.pressure * (1.0 + share * pressure)};
    outside.velocity = (inside.velocity - outwards * ghost.normal()) + share * outwards * ghost.normal();
    return outside;
  }

  Geometry geometry_;
};

}  // namespace gravity
