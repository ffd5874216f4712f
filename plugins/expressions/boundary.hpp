#pragma once

#include <fluxlab/boundary_condition.hpp>

#include "state_formulas.hpp"

namespace expressions {

class ExpressionBoundary final : public BoundaryCondition {
 public:
  static Description describe() {
    Description description{
        .name = "expression",
        .summary =
            "Your own state in the ghost cells, from formulas in their midpoints x, y, z, in t and gamma, and in the "
            "state rho, u, v, w, p of the cell at the boundary.",
        .parameters = StateFormulas::parameters()};
    description.parameters.push_back(constants_parameter());
    return description;
  }

  ExpressionBoundary(const Parameters& parameters, const Setting& setting)
      : setting_(setting), formulas_(parameters, flow_variables(), setting.mesh.dimension) {}

  [[nodiscard]] BoundaryValues stated_values() const override { return BoundaryValues::midpoints; }
  [[nodiscard]] bool depends_on_time() const override { return formulas_.uses("t"); }
  [[nodiscard]] double shortest_period() const override {
    return period_of(together(formulas_.density, formulas_.pressure, formulas_.velocity), setting_);
  }

  [[nodiscard]] Primitive state(const Ghost& ghost) const override {
    const Vector point = cell_point(setting_.mesh, ghost.cell);
    Primitive state = formulas_(flow_values(point, ghost.time, setting_.gamma, ghost.nearest));
    if (state.density > 0.0 && state.pressure > 0.0 && to_conserved(state, setting_.gamma).allFinite()) {
      return state;
    }
    throw std::domain_error("its formulas give density " + number_text(state.density) + ", speed " +
                            number_text(state.velocity.norm()) + " and pressure " + number_text(state.pressure) +
                            " in the ghost cell at " + point_text(point, setting_.mesh.dimension) +
                            ", t = " + number_text(ghost.time));
  }

 private:
  Setting setting_;
  StateFormulas formulas_;
};

}  // namespace expressions
