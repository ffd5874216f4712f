#pragma once

#include <fluxlab/general/neighbours.hpp>

namespace system_problems {

using namespace fluxlab;

class MagneticDivergence final : public GeneralErrorFunctional {
 public:
  static Description describe() {
    return {.name = "magnetic_divergence",
            .summary =
                "Diagnostic: the integral of |div B|. Differences are central, and one-sided at a solid or a side that "
                "is not "
                "periodic.",
            .equations = "mhd",
            .serves_mapped = true};
  }

  explicit MagneticDivergence(const Setting& setting) : neighbours_(setting) {
    const Law plasma(setting);
    const NamedVariable* const field = find_variable(plasma.primitive_variables(), "magnetic");
    if (field == nullptr || field->components < plasma.dimension()) {
      throw std::invalid_argument("it needs a vector 'magnetic', which the equations '" + plasma.name() + "' lack");
    }
    first_ = field->first;
  }

  [[nodiscard]] FunctionalTraits traits() const override { return {.compares = false, .reading = Reading::slopes}; }

  void evaluate(const GeneralFunctionalRow& row) const override {
    for_each_cell(row.box, [&](const Index& cell, std::int64_t i) {
      const Neighbours::Gradient gradient(neighbours_, row, cell, i);
      double divergence = 0.0;
      for (int axis = 0; axis < neighbours_.geometry().mesh().dimension; ++axis) {
        divergence += gradient.of(first_ + axis)[axis];
      }
      row.integrand[0][i] = std::abs(divergence);
    });
  }

 private:
  Neighbours neighbours_;
  int first_ = 0;  // of the field's components in a state
};

}  // namespace system_problems
