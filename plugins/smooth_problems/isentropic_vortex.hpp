#pragma once

#include <fluxlab/initial_condition.hpp>
#include <numbers>

namespace smooth_problems {

using namespace fluxlab;

class IsentropicVortex final : public InitialCondition {
 public:
  static Description describe() {
    return {.name = "isentropic_vortex",
            .summary =
                "A vortex carried through the periodic box [-5, 5]^2. Exact solution, but for its tail of 2e-5 at the "
                "sides.",
            .citation = "C.-W. Shu, ICASE Report 97-65 (1997)",
            .parameters = {{"strength", Type::real, "beta", "5"},
                           {"velocity", Type::reals, "x and y of the mean flow", "[1, 1]"}}};
  }

  IsentropicVortex(const Parameters& parameters, const Setting& setting)
      : strength_(parameters.real("strength")), velocity_(vector_parameter(parameters, "velocity", 2)) {
    require_dimension(setting, 2);
  }

  [[nodiscard]] Problem problem() const override {
    return {.lower = {-5.0, -5.0, 0.0},
            .upper = {5.0, 5.0, 1.0},
            .end_time = 10.0,
            .boundaries = all_sides("periodic"),
            .has_exact_solution = true};
  }

  void prepare() override {
    if (temperature(swirl(0.0)) <= 0.0) {
      throw InvalidParameter("strength", "is so great that the vortex would have a vacuum at its centre");
    }
  }

  [[nodiscard]] Primitive state(const Vector& point, double time) const override {
    const Mesh& mesh = setting().mesh;
    Vector offset = Vector::Zero();  // from the nearest periodic image of the centre
    for (int axis = 0; axis < 2; ++axis) {
      const double centre = 0.5 * (mesh.lower[axis] + mesh.upper[axis]) + velocity_[axis] * time;
      offset[axis] = std::remainder(point[axis] - centre, mesh.upper[axis] - mesh.lower[axis]);
    }
    const double rate = swirl(offset.squaredNorm());
    const double density = std::pow(temperature(rate), 1.0 / (setting().gamma - 1.0));
    return {density, velocity_ + rate * Vector(-offset.y(), offset.x(), 0.0), density * temperature(rate)};
  }

 private:
  [[nodiscard]] double swirl(double radius_squared) const {
    return strength_ / (2.0 * std::numbers::pi) * std::exp(0.5 * (1.0 - radius_squared));
  }

  [[nodiscard]] double temperature(double swirl) const {
    return 1.0 - 0.5 * (setting().gamma - 1.0) / setting().gamma * swirl * swirl;
  }

  double strength_;
  Vector velocity_;
};

}  // namespace smooth_problems
