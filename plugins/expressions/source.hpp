#pragma once

#include <fluxlab/general/source_term.hpp>

#include "state_formulas.hpp"

namespace expressions {

class ExpressionSource final : public GeneralSourceTerm {
 public:
  static Description describe() {
    return {.name = "expression",
            .summary =
                "Your own source, from formulas in x, y, z, t and the primitive variables. It is taken at the cells' "
                "midpoints, which is second order.",
            .parameters = {{"{conserved}", Type::expression,
                            "the source of {conserved}; of a vector, the components that are not given are 0", "0"},
                           constants_parameter()},
            .serves_mapped = true};
  }

  ExpressionSource(const Parameters& parameters, const Setting& setting)
      : geometry_(setting),
        names_(Names::Of::flow, parameters, setting),
        formulas_(parameters, Law(setting).conserved_variables(), names_) {
    for (auto axis = setting.mesh.dimension; axis < 3; ++axis) {
      if (const std::string& name = names_.all().at(axis); formulas_.uses(name)) {
        add_warning("its formulas use " + name + ", which is 0 on this " + std::to_string(setting.mesh.dimension) +
                    "D mesh");
      }
    }
  }

  [[nodiscard]] CellValues rate(const CellValues& state, const Index& cell, double time) const override {
    return formulas_(names_.values(cell_centroid(geometry_, cell), time, state));
  }

  [[nodiscard]] bool depends_on_time() const override { return formulas_.uses("t"); }
  [[nodiscard]] double shortest_period() const override { return formulas_.period(names_); }
  [[nodiscard]] bool depends_on_state() const override {
    const std::span<const std::string> flow = names_.of_flow();
    return std::any_of(flow.begin(), flow.end(), [this](const std::string& name) { return formulas_.uses(name); });
  }

 private:
  Geometry geometry_;
  Names names_;
  StateFormulas formulas_;
};

}  // namespace expressions
