#pragma once

#include "names.hpp"

namespace expressions {

/// A parameter for each primitive variable.
inline Parameter primitive_parameters() {
  return {"{primitive}", Type::expression, "the {primitive}; of a vector, the components that are not given are 0"};
}

/// A formula for each number of a state, from the parameters that are named as its variables.
class StateFormulas {
 public:
  StateFormulas(const Parameters& given, const std::vector<NamedVariable>& variables, const Names& names)
      : formulas_(read(given, variables, names)), joint_(formulas_) {}

  [[nodiscard]] const Formula& operator[](std::size_t number) const { return formulas_[number]; }

  CellValues operator()(std::span<const double> values) const {
    CellValues state = CellValues::filled(std::ssize(formulas_), 0.0);
    joint_.values(values, state.data());
    return state;
  }

  [[nodiscard]] std::vector<Bounds> bounds(std::span<const Bounds> values) const { return joint_.bounds(values); }

  [[nodiscard]] bool uses(const std::string& name) const {
    return std::any_of(formulas_.begin(), formulas_.end(), [&](const Formula& formula) { return formula.uses(name); });
  }

  /// Evaluating y at 0 on a 1D mesh would hide a wrong mesh; refusing it also tells a study its dimension.
  void refuse_axes_beyond(std::int64_t dimension) const {
    for (auto axis = dimension; axis < 3; ++axis) {
      if (const std::string name(1, "xyz"[axis]); uses(name)) {
        throw std::invalid_argument("its formulas use " + name + ", but the mesh is " + std::to_string(dimension) +
                                    "D");
      }
    }
  }

  /// The shortest in time, as a source or a boundary tells it to the host.
  [[nodiscard]] double period(const Names& names) const {
    const std::vector<Bounds> values = names.widest_bounds();
    double frequency = 0.0;
    for (const Formula& formula : formulas_) {
      frequency = std::max(frequency, formula.frequency(values));
    }
    return frequency > 0.0 ? 2.0 * std::numbers::pi / frequency : HUGE_VAL;
  }

 private:
  static Formulas read(const Parameters& given, const std::vector<NamedVariable>& variables, const Names& names) {
    Formulas all;
    for (const NamedVariable& variable : variables) {
      Formulas own = variable.is_vector() ? component_formulas(variable.name, names.all(), given, variable.size())
                                          : Formulas{{given.text(variable.name), variable.name, names.all(), given}};
      own.resize(variable.size(), {"0", variable.name, names.all(), given});
      all.insert(all.end(), own.begin(), own.end());
    }
    return all;
  }

  Formulas formulas_;
  JointFormulas joint_;
};

/// "a, b and c".
inline std::string listed(const std::vector<std::string>& items) {
  std::string text;
  for (std::size_t k = 0; k < items.size(); ++k) {
    const char* const joint = k + 1 == items.size() ? " and " : ", ";
    text += (k > 0 ? joint : "") + items[k];
  }
  return text;
}

}  // namespace expressions
