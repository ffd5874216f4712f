// What a ConservationLaw tells the host of itself. It is no template, so it is compiled once for all laws of a library.
#pragma once

#include <fluxlab/general/equations_interface.hpp>
#include <fluxlab/general/formulas.hpp>
#include <span>
#include <string>
#include <vector>

namespace fluxlab::detail {

/// Scalars are 1 or their default, and vectors 0.
[[gnu::cold, gnu::noinline]] inline std::vector<double> default_state(std::span<const Variable> variables,
                                                                      int dimension) {
  std::vector<double> state;
  for (const Variable& variable : variables) {
    const double scalar = variable.default_value == nullptr ? 1.0 : std::stod(variable.default_value);
    for (int d = 0; d < variable.size_in(dimension); ++d) {
      state.push_back(variable.components == 0 ? scalar : 0.0);
    }
  }
  return state;
}

/// Owns what the traits point to.
class LawDeclaration {
 public:
  [[gnu::cold, gnu::noinline]] LawDeclaration(std::span<const Variable> conserved, std::span<const Variable> primitive,
                                              int dimension, std::vector<double> example, Advice advice)
      : conserved_(exported(conserved, dimension)),
        primitive_(exported(primitive, dimension)),
        example_(std::move(example)),
        advice_(std::move(advice)) {
    if (example_.size() != default_state(primitive, dimension).size()) {
      throw std::length_error("its example has another number of variables than it declares");
    }
  }

  /// Of a state near the example, in which no two quantities are equal by chance.
  [[nodiscard]] double odd_number(int v) const { return example_[v] + 0.01 / (v + 1.7); }

  /// Adds the next bounded quantity, from its value in the odd state. Without a name it has that of the primitive
  /// variable which it equals there.
  [[gnu::cold, gnu::noinline]] void add_bounded(double odd_value, bool is_strict, std::string_view given_name) {
    const std::int64_t number = ++(is_strict ? positive_count_ : nonnegative_count_);
    std::string name = "value " + std::to_string(number) + (is_strict ? " of positive()" : " of nonnegative()");
    int first = 0;
    for (const fluxlab_variable& variable : primitive_) {
      if (variable.components == 0 && odd_number(first) == odd_value) {
        name = variable.name;
      }
      first += std::max(1, static_cast<int>(variable.components));
    }
    bounded_names_.emplace_back(given_name.empty() ? name : given_name);
  }

  /// Without the operations and the flags.
  [[nodiscard, gnu::cold, gnu::noinline]] fluxlab_equations_traits traits() {
    for (const std::string& name : bounded_names_) {
      bounded_pointers_.push_back(name.c_str());
    }
    fluxlab_equations_traits traits{};
    traits.size = sizeof(traits);
    traits.count = std::ssize(example_);
    traits.conserved_count = std::ssize(conserved_);
    traits.conserved = conserved_.data();
    traits.primitive_count = std::ssize(primitive_);
    traits.primitive = primitive_.data();
    traits.positive_count = positive_count_;
    traits.nonnegative_count = nonnegative_count_;
    traits.bounded_names = bounded_pointers_.data();
    traits.example = example_.data();
    traits.upwind_flux = advice_.upwind_flux.c_str();
    traits.robust_fluxes = advice_.robust_fluxes.c_str();
    traits.signal_name = advice_.signal_name.c_str();
    traits.medium = advice_.medium.c_str();
    return traits;
  }

 private:
  static std::vector<fluxlab_variable> exported(std::span<const Variable> variables, int dimension) {
    std::vector<fluxlab_variable> list(variables.size());
    std::transform(variables.begin(), variables.end(), list.begin(), [dimension](const Variable& variable) {
      return fluxlab_variable{variable.name, variable.components_in(dimension), variable.default_value};
    });
    return list;
  }

  std::vector<fluxlab_variable> conserved_;
  std::vector<fluxlab_variable> primitive_;
  std::vector<double> example_;
  Advice advice_;
  std::int64_t positive_count_ = 0;
  std::int64_t nonnegative_count_ = 0;
  std::vector<std::string> bounded_names_;
  std::vector<const char*> bounded_pointers_;
};

}  // namespace fluxlab::detail
