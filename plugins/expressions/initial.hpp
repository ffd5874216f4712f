#pragma once

#include <fluxlab/initial_condition.hpp>

#include "formula.hpp"

namespace expressions {

using namespace fluxlab;

class ExpressionInitial final : public InitialCondition {
 public:
  static Description describe() {
    return {.name = "expression",
            .summary = "Your own problem, from formulas in x, y, z, t and gamma. To time 1. Optional exact solution.",
            .parameters = {{"density", Type::expression, "the density"},
                           {"velocity", Type::expressions, "its components; those not given are 0", "[\"0\"]"},
                           {"pressure", Type::expression, "the pressure"},
                           {"exact", Type::boolean, "the formulas are the exact solution at every time t", "false"},
                           constants_parameter()}};
  }

  ExpressionInitial(const Parameters& parameters, const Setting& setting)
      : density_(parameters.text("density"), "density", variables(), parameters),
        pressure_(parameters.text("pressure"), "pressure", variables(), parameters),
        velocity_(component_formulas("velocity", variables(), parameters, setting.mesh.dimension)),
        exact_(parameters.boolean("exact")) {
    // Evaluating y at 0 on a 1D mesh would hide a wrong mesh; refusing it also tells a study its dimension.
    for (auto axis = setting.mesh.dimension; axis < 3; ++axis) {
      const std::string name = variables().at(axis);
      const auto uses = [&](const auto& formula) { return formula->uses(name); };
      if (density_.uses(name) || pressure_.uses(name) || std::any_of(velocity_.begin(), velocity_.end(), uses)) {
        throw std::invalid_argument("its formulas use " + name + ", but the mesh is " +
                                    std::to_string(setting.mesh.dimension) + "D");
      }
    }
  }

  [[nodiscard]] Problem problem() const override { return {.end_time = 1.0, .has_exact_solution = exact_}; }

  [[nodiscard]] Primitive state(const Vector& point, double time) const override {
    const std::array values{point.x(), point.y(), point.z(), time, setting().gamma};
    Primitive state{.density = density_(values), .pressure = pressure_(values)};
    for (int d = 0; d < std::ssize(velocity_); ++d) {
      state.velocity[d] = (*velocity_[d])(values);
    }
    // A cell's average could hide a negative point.
    if (state.density < 0.0 || state.pressure < 0.0) {
      throw std::domain_error(std::string(state.density < 0.0 ? "the density" : "the pressure") +
                              " is negative at x = " + std::to_string(point.x()) +
                              ", y = " + std::to_string(point.y()) + ", z = " + std::to_string(point.z()));
    }
    return state;
  }

 private:
  static std::vector<std::string> variables() { return {"x", "y", "z", "t", "gamma"}; }

  Formula density_;
  Formula pressure_;
  Formulas velocity_;
  bool exact_;
};

}  // namespace expressions
