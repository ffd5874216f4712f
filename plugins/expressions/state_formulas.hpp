#pragma once

#include <fluxlab/io/text_output.hpp>
#include <fluxlab/point_state.hpp>

#include "formula.hpp"

namespace expressions {

using namespace fluxlab;

/// The variables of a formula that may depend on the flow, and their values.
inline std::vector<std::string> flow_variables() { return {"x", "y", "z", "t", "gamma", "rho", "u", "v", "w", "p"}; }

inline std::array<double, 10> flow_values(const Vector& point, double time, double gamma, const Primitive& state) {
  const Vector& u = state.velocity;
  return {point.x(), point.y(), point.z(), time, gamma, state.density, u.x(), u.y(), u.z(), state.pressure};
}

/// The shortest period in time of these formulas of the flow, as a source or a boundary tells it to the host.
inline double period_of(const std::vector<const Formula*>& formulas, const Setting& setting) {
  constexpr Bounds any{-HUGE_VAL, HUGE_VAL, 1};
  std::array<Bounds, 10> values{
      {{}, {}, {}, {0.0, HUGE_VAL, 1}, {setting.gamma, setting.gamma}, any, any, any, any, any}};
  for (int axis = 0; axis < setting.mesh.dimension; ++axis) {
    const double ghosts = FLUXLAB_MAX_GHOST_CELLS * cell_width(setting.mesh, axis);
    values.at(axis) = {setting.mesh.lower[axis] - ghosts, setting.mesh.upper[axis] + ghosts, 1};
  }
  double frequency = 0.0;
  for (const Formula* formula : formulas) {
    frequency = std::max(frequency, formula->frequency(values));
  }
  return frequency > 0.0 ? 2.0 * std::numbers::pi / frequency : HUGE_VAL;
}

/// Two formulas, and the components of a vector.
inline std::vector<const Formula*> together(const Formula& first, const Formula& second, const Formulas& components) {
  std::vector all{&first, &second};
  for (const Formula& component : components) {
    all.push_back(&component);
  }
  return all;
}

inline std::string point_text(const Vector& point, std::int64_t dimension) {
  std::string text;
  for (int axis = 0; axis < dimension; ++axis) {
    text += std::string(axis > 0 ? ", " : "") + "xyz"[axis] + " = " + number_text(point[axis]);
  }
  return text;
}

/// The parameters `density`, `velocity` and `pressure`.
struct StateFormulas {
  Formula density;
  Formula pressure;
  Formulas velocity;

  static std::vector<Parameter> parameters() {
    return {{"density", Type::expression, "the density"},
            {"velocity", Type::expressions, "its components; those not given are 0", "[\"0\"]"},
            {"pressure", Type::expression, "the pressure"}};
  }

  StateFormulas(const Parameters& given, const std::vector<std::string>& variables, std::int64_t dimension)
      : density(given.text("density"), "density", variables, given),
        pressure(given.text("pressure"), "pressure", variables, given),
        velocity(component_formulas("velocity", variables, given, dimension)) {
    // Evaluating y at 0 on a 1D mesh would hide a wrong mesh; refusing it also tells a study its dimension.
    for (auto axis = dimension; axis < 3; ++axis) {
      if (uses(variables.at(axis))) {
        throw std::invalid_argument("its formulas use " + variables.at(axis) + ", but the mesh is " +
                                    std::to_string(dimension) + "D");
      }
    }
  }

  [[nodiscard]] bool uses(const std::string& name) const {
    return density.uses(name) || pressure.uses(name) ||
           std::any_of(velocity.begin(), velocity.end(), [&](const Formula& formula) { return formula.uses(name); });
  }

  Primitive operator()(std::span<const double> values) const {
    Primitive state{.density = density(values), .pressure = pressure(values)};
    for (int d = 0; d < std::ssize(velocity); ++d) {
      state.velocity[d] = velocity[d](values);
    }
    return state;
  }
};

}  // namespace expressions
