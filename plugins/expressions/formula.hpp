#pragma once

#include <fluxlab/parameters.hpp>
#include <memory>
#include <mutex>
#include <optional>

namespace expressions {

/// The parameter `constants`, which every plugin here has.
fluxlab::Parameter constants_parameter();

/// One formula from a parameter, evaluated by muParser. Thread-safe.
class Formula {
 public:
  /// Throws InvalidParameter. The formula may use `variables`, the plugin's constants, and pi.
  Formula(std::string text, std::string parameter, std::vector<std::string> variables,
          const fluxlab::Parameters& parameters);
  Formula(const Formula&) = delete;
  Formula& operator=(const Formula&) = delete;
  ~Formula();

  /// In the order of the variables.
  double operator()(std::span<const double> values) const;

  [[nodiscard]] bool uses(const std::string& variable) const;

 private:
  struct Parser;
  /// A parser keeps its variables and stack in itself, so each thread borrows one.
  struct alignas(64) Slot {
    std::mutex in_use;
    std::unique_ptr<Parser> parser;
  };

  [[nodiscard]] std::unique_ptr<Parser> make_parser() const;
  void check_text() const;
  void check_constants() const;

  std::string text_;
  std::string parameter_;
  std::vector<std::string> variables_;
  std::vector<std::string> constant_names_;
  std::vector<double> constant_values_;
  std::vector<std::string> used_;
  std::optional<double> fixed_value_;
  mutable std::vector<Slot> slots_;
};

using Formulas = std::vector<std::unique_ptr<Formula>>;

/// The formulas of a list that has at most one per axis.
Formulas component_formulas(const std::string& parameter, const std::vector<std::string>& variables,
                            const fluxlab::Parameters& parameters, std::int64_t dimension);

}  // namespace expressions
