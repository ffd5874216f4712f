#pragma once

#include <fluxlab/initial_condition.hpp>

namespace shock_problems {

using namespace fluxlab;

class Explosion final : public InitialCondition {
 public:
  static Description describe() {
    return {.name = "explosion",
            .summary = "Sod's states inside and outside a ball at the centre of [0, 2]^d, in 1D, 2D or 3D.",
            .citation = "E. F. Toro, Riemann Solvers and Numerical Methods for Fluid Dynamics, Springer, chapter 17",
            .parameters = {{"radius", Type::real, "of the ball", "0.4", "(0, inf)"}}};
  }

  explicit Explosion(const Parameters& parameters) : radius_(parameters.real("radius")) {}

  [[nodiscard]] Problem problem() const override { return {.upper = Vector::Constant(2.0), .end_time = 0.25}; }

  [[nodiscard]] Primitive state(const Vector& point, double /*time*/) const override {
    const bool inside = distance(point) < radius_;
    return {inside ? 1.0 : 0.125, Vector::Zero(), inside ? 1.0 : 0.1};
  }

  [[nodiscard]] ConservedVector average(const Cell& cell, double time) const override {
    const Vector middle = 0.5 * (cell.lower + cell.upper);
    const bool cut = std::abs(distance(middle) - radius_) <= 0.5 * (cell.upper - cell.lower).norm();
    return cut ? InitialCondition::average(cell, time) : conserved(state(middle, time));
  }

 private:
  [[nodiscard]] double distance(Vector point) const {
    for (int axis = 0; axis < setting().mesh.dimension; ++axis) {
      point[axis] -= 0.5 * (setting().mesh.lower[axis] + setting().mesh.upper[axis]);
    }
    return point.norm();
  }

  double radius_;
};

}  // namespace shock_problems
