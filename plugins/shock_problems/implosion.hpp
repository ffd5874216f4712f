#pragma once

#include <fluxlab/initial_condition.hpp>

#include "half_plane.hpp"

namespace shock_problems {

using namespace fluxlab;

class Implosion final : public InitialCondition {
 public:
  static Description describe() {
    return {
        "implosion",
        "A shock converges into a corner of the walled box [0, 0.3]^2. Its jet shows whether a scheme is symmetric.",
        "R. Liska, B. Wendroff, SIAM J. Sci. Comput. 25 (2003) 995-1017"};
  }

  explicit Implosion(const Setting& setting) { require_dimension(setting, 2); }

  [[nodiscard]] Problem problem() const override {
    return {.upper = Vector::Constant(0.3), .end_time = 2.5, .boundaries = all_sides("wall")};
  }

  void prepare() override {
    const Cell mesh = covered_box();
    if (mesh.lower[0] + mesh.lower[1] >= edge || mesh.upper[0] + mesh.upper[1] <= edge) {
      add_warning("its jump at x + y = 0.15 is not inside the mesh, so the data are uniform");
    }
  }

  [[nodiscard]] Primitive state(const Vector& point, double /*time*/) const override {
    return mixture(point.x() + point.y() < edge ? 1.0 : 0.0);
  }

  [[nodiscard]] ConservedVector average(const Cell& cell, double /*time*/) const override {
    return conserved(mixture(share_below_line(cell, 1.0, 1.0, edge)));
  }

 private:
  static constexpr double edge = 0.15;
  static Primitive mixture(double inside) {
    return {std::lerp(1.0, 0.125, inside), Vector::Zero(), std::lerp(1.0, 0.14, inside)};
  }
};

}  // namespace shock_problems
