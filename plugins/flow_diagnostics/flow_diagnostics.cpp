// Diagnostics of the flow itself.
#include <Eigen/Geometry>
#include <fluxlab/general/neighbours.hpp>

#include "probe.hpp"
#include "variable_diagnostics.hpp"

namespace {

using namespace fluxlab;

/// The first of these primitive variables that the equations have.
NamedVariable needed_variable(const Setting& setting, const std::vector<std::string>& names) {
  const Law law(setting);
  for (const std::string& name : names) {
    if (const NamedVariable* const variable = find_variable(law.primitive_variables(), name)) {
      return *variable;
    }
  }
  throw std::invalid_argument("it needs a " + names.front() + ", which the equations '" + law.name() + "' do not have");
}

Vector read_vector(const NamedVariable& variable, const Variables& states, std::int64_t i) {
  Vector vector = Vector::Zero();
  for (int d = 0; d < variable.size(); ++d) {
    vector[d] = states[variable.first + d][i];
  }
  return vector;
}

class KineticEnergy final : public GeneralErrorFunctional {
 public:
  static Description describe() {
    return {.name = "kinetic_energy",
            .summary = "Diagnostic: the integral of rho |u|^2 / 2, with the depth for rho in water.",
            .serves_mapped = true};
  }

  explicit KineticEnergy(const Setting& setting)
      : velocity_(needed_variable(setting, {"velocity"})), density_(needed_variable(setting, {"density", "depth"})) {}

  [[nodiscard]] FunctionalTraits traits() const override { return {.compares = false, .reading = Reading::states}; }

  void evaluate(const GeneralFunctionalRow& row) const override {
    for (std::int64_t i = 0; i < row.count; ++i) {
      row.integrand[0][i] = 0.5 * row.state[density_.first][i] * read_vector(velocity_, row.state, i).squaredNorm();
    }
  }

 private:
  NamedVariable velocity_;
  NamedVariable density_;
};

class Enstrophy final : public GeneralErrorFunctional {
 public:
  static Description describe() {
    return {
        .name = "enstrophy",
        .summary =
            "Diagnostic: the integral of |curl u|^2 / 2, without the density. Differences are central, and one-sided "
            "at a solid or a side that is not periodic.",
        .serves_mapped = true};
  }

  explicit Enstrophy(const Setting& setting)
      : neighbours_(setting), velocity_(needed_variable(setting, {"velocity"})) {}

  [[nodiscard]] FunctionalTraits traits() const override { return {.compares = false, .reading = Reading::slopes}; }

  void evaluate(const GeneralFunctionalRow& row) const override {
    for_each_cell(row.box, [&](const Index& cell, std::int64_t i) {
      const Neighbours::Gradient gradient(neighbours_, row, cell, i);
      Vector curl = Vector::Zero();
      for (int d = 0; d < velocity_.size(); ++d) {
        curl += Vector(gradient.of(velocity_.first + d).data()).cross(Vector::Unit(d));
      }
      row.integrand[0][i] = 0.5 * curl.squaredNorm();
    });
  }

 private:
  Neighbours neighbours_;
  NamedVariable velocity_;
};

}  // namespace

FLUXLAB_LIBRARY(library) {
  using flow_diagnostics::Probe, flow_diagnostics::VariableDiagnostic;
  library.add_described<KineticEnergy, Enstrophy, Probe, flow_diagnostics::TotalEntropy>();
  library.add<Probe>(Probe::describe_for_euler());
  const auto add = [&](const std::string& name, const std::string& summary, Reduction reduction) {
    library.add<VariableDiagnostic>(VariableDiagnostic::describe(name, summary), reduction);
  };
  add("total_{conserved}", "the integral of the {conserved}.", Reduction::integral);
  add("least_{variable}", "the least {variable}.", Reduction::least);
  add("greatest_{variable}", "the greatest {variable}.", Reduction::greatest);
}
