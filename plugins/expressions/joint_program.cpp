#include "joint_program.hpp"

#include <bit>
#include <cstdint>
#include <tuple>

namespace expressions {
namespace {

class Joiner {
 public:
  void add(const Program& program) {
    variable_count_ = program.uses_variable.size();
    std::vector<Value> values(variable_count_);
    for (std::size_t i = 0; i < variable_count_; ++i) {
      values[i].place = i;
    }
    for (const Program::Step& step : program.steps) {
      const auto [a, b, c] = step.arguments;
      values.push_back(step.operation == nullptr ? Value{.is_number = true, .number = step.number}
                                                 : apply(*step.operation, values[a], values[b], values[c]));
    }
    joint_.results.push_back(place_of(values[program.result]));
  }

  [[nodiscard]] const JointProgram& joint() const { return joint_; }

 private:
  /// A number gets a step only once another step needs it.
  struct Value {
    bool is_number = false;
    double number = 0.0;
    std::size_t place = 0;
  };

  Value apply(const Operation& operation, const Value& a, const Value& b, const Value& c) {
    if (a.is_number && b.is_number && c.is_number) {
      return {.is_number = true, .number = operation.value(a.number, b.number, c.number)};
    }
    return {.place = place_of(Program::Step{&operation, {place_of(a), place_of(b), place_of(c)}})};
  }

  std::size_t place_of(const Value& value) {
    return value.is_number ? place_of(Program::Step{.number = value.number}) : value.place;
  }

  std::size_t place_of(const Program::Step& step) {
    const auto [found, is_new] =
        places_.try_emplace({step.operation, step.arguments, std::bit_cast<std::uint64_t>(step.number)},
                            variable_count_ + joint_.steps.size());
    if (is_new) {
      joint_.steps.push_back(step);
    }
    return found->second;
  }

  std::size_t variable_count_ = 0;
  JointProgram joint_;
  /// By a number's bits, as 0 is not -0.
  std::map<std::tuple<const Operation*, std::array<std::size_t, 3>, std::uint64_t>, std::size_t> places_;
};

}  // namespace

JointProgram join(std::span<const Program* const> programs) {
  Joiner joiner;
  for (const Program* program : programs) {
    joiner.add(*program);
  }
  return joiner.joint();
}

}  // namespace expressions
