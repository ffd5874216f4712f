#include "formula.hpp"

#include <algorithm>
#include <numbers>

#include "variation.hpp"

namespace expressions {
namespace {

using fluxlab::InvalidParameter;

std::map<std::string, double, std::less<>> read_constants(const fluxlab::Parameters& parameters,
                                                          const std::vector<std::string>& variables) {
  std::map<std::string, double, std::less<>> constants{
      {"pi", std::numbers::pi}, {"_pi", std::numbers::pi}, {"_e", std::numbers::e}};
  const std::vector<double> values = parameters.reals("constants");
  auto value = values.begin();
  for (const std::string& name : parameters.texts("constants")) {
    if (!is_name(name)) {
      throw InvalidParameter(
          "constants", "has '" + name + "', which is not a name: use a letter, then letters, digits and underscores");
    }
    if (name == "pi" || std::count(variables.begin(), variables.end(), name) > 0) {
      throw InvalidParameter("constants", "may not redefine '" + name + "'");
    }
    constants[name] = *value++;
  }
  return constants;
}

/// `take(step, its three arguments)` gives a step's value. Returns all values, valid until this thread's next call.
template <class Number, class Take>
const Number* take_steps(const std::vector<Program::Step>& steps, std::span<const Number> variables, const Take& take) {
  thread_local std::vector<Number> storage;
  storage.resize(std::max(storage.size(), variables.size() + steps.size()));
  Number* const values = storage.data();
  Number* next = std::copy(variables.begin(), variables.end(), values);
  for (const Program::Step& step : steps) {
    const auto [a, b, c] = step.arguments;
    *next++ = take(step, values[a], values[b], values[c]);
  }
  return values;
}

template <class Number, class Take>
Number evaluate(const Program& program, std::span<const Number> variables, const Take& take) {
  return take_steps(program.steps, variables, take)[program.result];
}

constexpr auto value_of_step = [](const Program::Step& step, double a, double b, double c) {
  return step.operation == nullptr ? step.number : step.operation->value(a, b, c);
};

constexpr auto bounds_of_step = [](const Program::Step& step, const Bounds& a, const Bounds& b, const Bounds& c) {
  return step.operation == nullptr ? Bounds{step.number, step.number} : step.operation->apply(a, b, c);
};

}  // namespace

fluxlab::Parameter constants_parameter() {
  return {"constants", fluxlab::Type::constants, "names for numbers, as in { a = 0.2 }", "{}"};
}

Formula::Formula(const std::string& text, const std::string& parameter, std::vector<std::string> variables,
                 const fluxlab::Parameters& parameters)
    : variables_(std::move(variables)) {
  try {
    program_ = parse(text, variables_, read_constants(parameters, variables_));
  } catch (const std::invalid_argument& error) {
    throw InvalidParameter(parameter, error.what());
  }
}

double Formula::operator()(std::span<const double> values) const {
  if (program_.steps.size() == 1 && program_.steps.front().operation == nullptr) {
    return program_.steps.front().number;
  }
  return evaluate(program_, values, value_of_step);
}

Sloped Formula::sloped(double value) const {
  const auto take = [](const Program::Step& step, const Sloped& a, const Sloped& b, const Sloped& c) {
    if (step.operation == nullptr) {
      return Sloped{step.number};
    }
    const double result = step.operation->value(a.value, b.value, c.value);
    return Sloped{result, step.operation->slope(result, a, b, c)};
  };
  return evaluate<Sloped>(program_, std::array{Sloped{value, 1.0}}, take);
}

Bounds Formula::bounds(std::span<const Bounds> values) const { return evaluate(program_, values, bounds_of_step); }

double Formula::frequency(std::span<const Bounds> values) const {
  std::vector<Variation> variables;
  variables.reserve(values.size());
  for (std::size_t i = 0; i < values.size(); ++i) {
    variables.push_back(variables_[i] == "t" ? Variation{.range = values[i], .degree = 1, .slope = 1.0}
                                             : Variation{values[i]});
  }
  const auto found = evaluate<Variation>(
      program_, variables, [](const Program::Step& step, const Variation& a, const Variation& b, const Variation& c) {
        return step.operation == nullptr ? Variation{{step.number, step.number}}
                                         : variation_of(*step.operation, a, b, c);
      });
  return found.frequency;
}

bool Formula::uses(const std::string& variable) const {
  const auto found = std::find(variables_.begin(), variables_.end(), variable);
  return found != variables_.end() && program_.uses_variable[found - variables_.begin()];
}

JointFormulas::JointFormulas(const Formulas& formulas) {
  std::vector<const Program*> programs(formulas.size());
  std::transform(formulas.begin(), formulas.end(), programs.begin(), [](const Formula& one) { return &one.program(); });
  program_ = join(programs);
}

void JointFormulas::values(std::span<const double> variables, double* results) const {
  const double* const all = take_steps(program_.steps, variables, value_of_step);
  std::transform(program_.results.begin(), program_.results.end(), results, [all](std::size_t at) { return all[at]; });
}

std::vector<Bounds> JointFormulas::bounds(std::span<const Bounds> variables) const {
  const Bounds* const all = take_steps(program_.steps, variables, bounds_of_step);
  std::vector<Bounds> results(program_.results.size());
  std::transform(program_.results.begin(), program_.results.end(), results.begin(),
                 [all](std::size_t at) { return all[at]; });
  return results;
}

Formulas component_formulas(const std::string& parameter, const std::vector<std::string>& variables,
                            const fluxlab::Parameters& parameters, std::int64_t dimension) {
  Formulas formulas;
  for (const std::string& text : parameters.texts(parameter)) {
    if (std::ssize(formulas) < dimension) {
      formulas.emplace_back(text, parameter, variables, parameters);
    } else if (text != "0" && text != "0.0") {
      throw InvalidParameter(parameter,
                             "has more components than the " + std::to_string(dimension) + "D mesh has axes");
    }
  }
  return formulas;
}

}  // namespace expressions
