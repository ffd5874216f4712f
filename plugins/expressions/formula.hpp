#pragma once

#include <fluxlab/parameters.hpp>

#include "joint_program.hpp"

namespace expressions {

/// The parameter `constants`, which every plugin here has.
fluxlab::Parameter constants_parameter();

/// One formula from a parameter, evaluated in the order in which it is written. Thread-safe.
class Formula {
 public:
  /// Throws InvalidParameter. The formula may use `variables`, the plugin's constants, and pi.
  Formula(const std::string& text, const std::string& parameter, std::vector<std::string> variables,
          const fluxlab::Parameters& parameters);

  /// In the order of the variables.
  double operator()(std::span<const double> values) const;
  /// Of a formula in one variable.
  [[nodiscard]] Sloped sloped(double value) const;
  [[nodiscard]] Bounds bounds(std::span<const Bounds> values) const;

  [[nodiscard]] const Program& program() const { return program_; }
  [[nodiscard]] bool uses(const std::string& variable) const;

  /// The greatest angular frequency in t that matters, about, while the variables stay within these bounds. Infinity
  /// if the formula may jump or peak in time.
  [[nodiscard]] double frequency(std::span<const Bounds> values) const;

 private:
  std::vector<std::string> variables_;
  Program program_;
};

using Formulas = std::vector<Formula>;

/// Formulas in the same variables, evaluated together, as those of one state have much in common. Thread-safe.
class JointFormulas {
 public:
  explicit JointFormulas(const Formulas& formulas);

  /// Writes one result for each formula.
  void values(std::span<const double> variables, double* results) const;
  [[nodiscard]] std::vector<Bounds> bounds(std::span<const Bounds> variables) const;

 private:
  JointProgram program_;
};

/// The formulas of a list that has at most one per axis.
Formulas component_formulas(const std::string& parameter, const std::vector<std::string>& variables,
                            const fluxlab::Parameters& parameters, std::int64_t dimension);

}  // namespace expressions
