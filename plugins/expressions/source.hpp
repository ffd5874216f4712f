#pragma once

#include <fluxlab/source_term.hpp>

#include "formula.hpp"

namespace expressions {

using namespace fluxlab;

class ExpressionSource final : public SourceTerm {
 public:
  static Description describe() {
    return {.name = "expression",
            .summary =
                "Your own source, from formulas in x, y, z, t, gamma and the state rho, u, v, w, p. It is taken at the "
                "cells' midpoints, which is second order.",
            .parameters = {{"mass", Type::expression, "the source of mass", "0"},
                           {"momentum", Type::expressions, "its components; those not given are 0", "[\"0\"]"},
                           {"energy", Type::expression, "the source of total energy", "0"},
                           constants_parameter()}};
  }

  ExpressionSource(const Parameters& parameters, const Setting& setting)
      : setting_(setting),
        mass_(parameters.text("mass"), "mass", variables(), parameters),
        energy_(parameters.text("energy"), "energy", variables(), parameters),
        momentum_(component_formulas("momentum", variables(), parameters, setting.mesh.dimension)) {}

  [[nodiscard]] ConservedVector rate(const Primitive& state, const Index& cell, double time) const override {
    const Vector point = cell_point(setting_.mesh, cell);
    const Vector& u = state.velocity;
    const std::array values{point.x(),     point.y(), point.z(), time,  setting_.gamma,
                            state.density, u.x(),     u.y(),     u.z(), state.pressure};
    ConservedVector rate{mass_(values), 0.0, 0.0, 0.0, energy_(values)};
    for (int d = 0; d < std::ssize(momentum_); ++d) {
      rate[FLUXLAB_MOMENTUM + d] = (*momentum_[d])(values);
    }
    return rate;
  }

 private:
  static std::vector<std::string> variables() { return {"x", "y", "z", "t", "gamma", "rho", "u", "v", "w", "p"}; }

  Setting setting_;
  Formula mass_;
  Formula energy_;
  Formulas momentum_;
};

}  // namespace expressions
