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

  void prepare() override {
    centre_ = 0.5 * (covered_box().lower + covered_box().upper);
    if (distance(covered_box().lower) <= radius_) {
      add_warning("its ball covers the whole mesh, so the data are uniform");
    }
  }

  [[nodiscard]] Primitive state(const Vector& point, double /*time*/) const override {
    const bool inside = distance(point) < radius_;
    return {inside ? 1.0 : 0.125, Vector::Zero(), inside ? 1.0 : 0.1};
  }

  /// A cut cell is halved until the Gauss points see the ball.
  // NOLINTNEXTLINE(misc-no-recursion)
  [[nodiscard]] ConservedVector average(const Cell& cell, double time) const override {
    const Vector middle = 0.5 * (cell.lower + cell.upper);
    const Vector size = cell.upper - cell.lower;
    if (std::abs(distance(middle) - radius_) > 0.5 * size.norm()) {
      return conserved(state(middle, time));
    }
    const double fine_enough = std::max({radius_ / 7.0, 0.5 * size.maxCoeff(), 1e-12 * middle.norm()});
    std::vector<Cell> parts{cell};
    for (int axis = 0; axis < 3; ++axis) {
      for (std::size_t i = 0, count = parts.size(); i < count && size[axis] > fine_enough; ++i) {
        parts.push_back(parts[i]);
        parts[i].upper[axis] = parts.back().lower[axis] = middle[axis];
      }
    }
    if (parts.size() == 1) {
      return InitialCondition::average(cell, time);
    }
    std::vector<ConservedVector> terms;
    terms.reserve(parts.size());
    for (const Cell& part : parts) {
      terms.emplace_back(average(part, time) / static_cast<double>(parts.size()));
    }
    return symmetric_sum(terms);
  }

 private:
  [[nodiscard]] double distance(const Vector& point) const { return (point - centre_).norm(); }

  double radius_;
  Vector centre_ = Vector::Zero();
};

}  // namespace shock_problems
