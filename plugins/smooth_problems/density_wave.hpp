#pragma once

#include <fluxlab/initial_condition.hpp>
#include <numbers>

namespace smooth_problems {

using namespace fluxlab;

class DensityWave final : public InitialCondition {
 public:
  static Description describe() {
    return {.name = "density_wave",
            .summary =
                "A sine of density carried along the diagonal of a periodic box, one period per axis. Exact solution.",
            .parameters = {{"amplitude", Type::real, "around a density of 1", "0.2", "(-1, 1)"},
                           {"speed", Type::real, "each component of the velocity", "1"}}};
  }

  explicit DensityWave(const Parameters& parameters)
      : amplitude_(parameters.real("amplitude")), speed_(parameters.real("speed")) {}

  [[nodiscard]] Problem problem() const override {
    return {.end_time = 1.0, .boundaries = all_sides("periodic"), .has_exact_solution = true};
  }

  [[nodiscard]] Primitive state(const Vector& point, double time) const override {
    return mean_state({point, point}, time);
  }

  [[nodiscard]] ConservedVector average(const Cell& cell, double time) const override {
    return conserved(mean_state(cell, time));
  }

 private:
  /// The conserved variables are linear in the density, and a sine's mean is its midpoint value times sin(a) / a.
  [[nodiscard]] Primitive mean_state(const Cell& cell, double time) const {
    const Mesh& mesh = setting().mesh;
    Primitive state{.pressure = 1.0};
    double phase = 0.0;
    double damping = 1.0;
    for (int axis = 0; axis < mesh.dimension; ++axis) {
      const double wave_number = 2.0 * std::numbers::pi / (mesh.upper[axis] - mesh.lower[axis]);
      const double half_angle = 0.5 * wave_number * (cell.upper[axis] - cell.lower[axis]);
      phase += wave_number * (0.5 * (cell.lower[axis] + cell.upper[axis]) - speed_ * time);
      damping *= half_angle > 0.0 ? std::sin(half_angle) / half_angle : 1.0;
      state.velocity[axis] = speed_;
    }
    state.density = 1.0 + amplitude_ * damping * std::sin(phase);
    return state;
  }

  double amplitude_;
  double speed_;
};

}  // namespace smooth_problems
