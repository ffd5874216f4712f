#pragma once

#include <fluxlab/source_term.hpp>

#include "state_formulas.hpp"

namespace expressions {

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
        mass_(parameters.text("mass"), "mass", flow_variables(), parameters),
        energy_(parameters.text("energy"), "energy", flow_variables(), parameters),
        momentum_(component_formulas("momentum", flow_variables(), parameters, setting.mesh.dimension)) {
    for (auto axis = setting.mesh.dimension; axis < 3; ++axis) {
      const std::string name = flow_variables().at(axis);
      if (uses(name)) {
        add_warning("its formulas use " + name + ", which is 0 on this " + std::to_string(setting.mesh.dimension) +
                    "D mesh");
      }
    }
  }

  [[nodiscard]] ConservedVector rate(const Primitive& state, const Index& cell, double time) const override {
    const std::array values = flow_values(cell_point(setting_.mesh, cell), time, setting_.gamma, state);
    ConservedVector rate{mass_(values), 0.0, 0.0, 0.0, energy_(values)};
    for (int d = 0; d < std::ssize(momentum_); ++d) {
      rate[FLUXLAB_MOMENTUM + d] = momentum_[d](values);
    }
    return rate;
  }

  [[nodiscard]] bool depends_on_time() const override { return uses("t"); }
  [[nodiscard]] double shortest_period() const override {
    return period_of(together(mass_, energy_, momentum_), setting_);
  }
  [[nodiscard]] bool depends_on_state() const override {
    return uses("rho") || uses("u") || uses("v") || uses("w") || uses("p");
  }

 private:
  [[nodiscard]] bool uses(const std::string& name) const {
    const auto in = [&](const Formula& formula) { return formula.uses(name); };
    return in(mass_) || in(energy_) || std::any_of(momentum_.begin(), momentum_.end(), in);
  }

  Setting setting_;
  Formula mass_;
  Formula energy_;
  Formulas momentum_;
};

}  // namespace expressions
