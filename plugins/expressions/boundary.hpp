#pragma once

#include <fluxlab/cell_places.hpp>
#include <fluxlab/general/boundary_condition.hpp>
#include <fluxlab/io/text_output.hpp>

#include "state_formulas.hpp"

namespace expressions {

class ExpressionBoundary final : public GeneralBoundaryCondition {
 public:
  static Description describe() {
    return {.name = "expression",
            .summary =
                "Your own state in the ghost cells, from formulas in their midpoints x, y, z, in t, and in the "
                "primitive variables of the cell at the boundary.",
            .parameters = {primitive_parameters(), constants_parameter()},
            .serves_mapped = true};
  }

  ExpressionBoundary(const Parameters& parameters, const Setting& setting)
      : geometry_(setting),
        law_(setting),
        names_(Names::Of::flow, parameters, setting),
        formulas_(parameters, law_.primitive_variables(), names_) {
    formulas_.refuse_axes_beyond(law_.dimension());
  }

  [[nodiscard]] BoundaryValues stated_values() const override { return BoundaryValues::midpoints; }
  [[nodiscard]] bool depends_on_time() const override { return formulas_.uses("t"); }
  [[nodiscard]] double shortest_period() const override { return formulas_.period(names_); }

  [[nodiscard]] CellValues state(const GeneralGhost& ghost) const override {
    const Vector point = cell_centroid(geometry_, ghost.cell);
    const CellValues state = formulas_(names_.values(point, ghost.time, ghost.nearest()));
    const CellValues conserved = law_.conserved(state);
    if (law_.is_admissible(state) &&
        std::all_of(conserved.begin(), conserved.end(), [](double value) { return std::isfinite(value); })) {
      return state;
    }
    throw std::domain_error("its formulas give " + state_text(state) + " in the ghost cell at " +
                            point_text(point, law_.dimension()) + ", t = " + number_text(ghost.time));
  }

 private:
  [[nodiscard]] std::string state_text(const CellValues& state) const {
    std::vector<std::string> parts;
    for (const NamedVariable& variable : law_.primitive_variables()) {
      const Eigen::Map<const Eigen::VectorXd> numbers(&state[variable.first], variable.size());
      const std::string size = variable.name == "velocity" ? "speed " : variable.name + " of size ";
      parts.push_back(variable.is_vector() ? size + number_text(numbers.norm())
                                           : variable.name + " " + number_text(numbers[0]));
    }
    return listed(parts);
  }

  Geometry geometry_;
  Law law_;
  Names names_;
  StateFormulas formulas_;
};

}  // namespace expressions
