// Totals and extremes, for any equations.
#pragma once

#include <fluxlab/general/error_functional.hpp>
#include <numeric>

namespace flow_diagnostics {

using namespace fluxlab;

class VariableDiagnostic final : public GeneralErrorFunctional {
 public:
  static Description describe(const std::string& name, const std::string& summary) {
    return {
        .name = name,
        .summary = "Diagnostic: " + summary,
        .parameters = {{"component", Type::choice, "of a vector: its size, or one component", "size", "size|x|y|z"}},
        .serves_mapped = true};
  }

  VariableDiagnostic(const Parameters& parameters, const Setting& setting, Reduction reduction)
      : law_(setting), reduction_(reduction) {
    const std::string name = parameters.text("variable");
    const NamedVariable* const primitive =
        reduction == Reduction::integral ? nullptr : find_variable(law_.primitive_variables(), name);
    is_conserved_ = primitive == nullptr;
    variable_ = is_conserved_ ? *find_variable(law_.conserved_variables(), name) : *primitive;
    if (const std::string component = parameters.text("component"); component != "size") {
      if (component.front() - 'x' >= variable_.components) {
        throw InvalidParameter("component", "is " + component + ", which '" + name + "' does not have");
      }
      variable_ = {name, variable_.first + (component.front() - 'x')};
    }
  }

  [[nodiscard]] FunctionalTraits traits() const override {
    return is_total()
               ? FunctionalTraits{false, std::vector(variable_.size(), reduction_), Reduction::last, Reading::states}
               : FunctionalTraits{false, {reduction_}, reduction_, Reading::states};
  }

  void evaluate(const GeneralFunctionalRow& row) const override {
    RowValues values(row.state, row.count);
    if (is_conserved_) {
      law_.to_conserved(row.count, values.arrays(), values.arrays());
    }
    if (is_total() || !variable_.is_vector()) {
      for (int d = 0; d < variable_.size(); ++d) {
        std::copy_n(values[variable_.first + d], row.count, row.integrand[d]);
      }
      return;
    }
    for (std::int64_t i = 0; i < row.count; ++i) {
      row.integrand[0][i] = size_of(read_cell(values.arrays(), i).data() + variable_.first);
    }
  }

  [[nodiscard]] double finish(std::span<const double> totals) const override {
    return is_total() && variable_.is_vector() ? size_of(totals.data()) : totals[0];
  }

 private:
  [[nodiscard]] bool is_total() const { return reduction_ == Reduction::integral; }
  [[nodiscard]] double size_of(const double* vector) const {
    return std::sqrt(std::inner_product(vector, vector + variable_.components, vector, 0.0));
  }

  Law law_;
  Reduction reduction_;
  bool is_conserved_ = false;
  NamedVariable variable_;
};

class TotalEntropy final : public GeneralErrorFunctional {
 public:
  static Description describe() {
    return {.name = "total_entropy",
            .summary = "Diagnostic: the total of the equations' convex entropy, which shocks make fall.",
            .serves_mapped = true};
  }

  explicit TotalEntropy(const Setting& setting) : law_(setting) { law_.require(Operation::entropy, "an entropy"); }

  [[nodiscard]] FunctionalTraits traits() const override { return {.compares = false, .reading = Reading::states}; }

  void evaluate(const GeneralFunctionalRow& row) const override {
    std::copy_n(RowValues(row.state, row.count).evaluated(law_, Operation::entropy)[0], row.count, row.integrand[0]);
  }

 private:
  Law law_;
};

}  // namespace flow_diagnostics
