#include "operations.hpp"

#include <array>
#include <vector>

namespace expressions {
namespace {

using namespace bounds;
using In = const Bounds&;

/// A function of one argument. `Spread` gives its bounds from the argument's, and from its values at their ends.
template <class Function, class Spread>
Operation unary(std::string_view name, Function /*function*/, Spread /*spread*/) {
  return {name, 1, [](double a, double, double) -> double { return Function{}(a); },
          [](In a, In, In) { return Spread{}(a, hull({Function{}(a.least), Function{}(a.greatest)})); }};
}

template <class Function>
Operation monotone(std::string_view name, Function function) {
  return unary(name, function, [](In, In ends) { return ends; });
}

template <class Function>
Operation staircase(std::string_view name, Function function) {
  return unary(name, function, [](In, In ends) { return Bounds{ends.least, ends.greatest, 0, true}; });
}

/// Monotone in the size of its argument, or on the positive numbers where it is defined.
template <class Function>
Operation rising_from_zero(std::string_view name, Function function) {
  return unary(name, function, [](In a, In) {
    const Bounds size = magnitude(a);
    return hull({Function{}(size.least), Function{}(size.greatest)});
  });
}

template <class Function, class Spread>
Operation binary(std::string_view name, Function /*function*/, Spread /*spread*/) {
  return {name, 2, [](double a, double b, double) { return static_cast<double>(Function{}(a, b)); },
          [](In a, In b, In) -> Bounds { return Spread{}(a, b); }};
}

template <class Function>
Operation monotone_in_both(std::string_view name, Function function) {
  return binary(name, function, [](In a, In b) { return corners(a, b, Function{}); });
}

template <class Function>
Operation ordering(std::string_view name, Function function) {
  return binary(name, function, [](In a, In b) {
    const bool near = Function{}(a.greatest, b.least);
    const bool far = Function{}(a.least, b.greatest);
    return truth(near && far, !near && !far);
  });
}

Bounds equality(In a, In b) {
  return truth(a.greatest == b.least && a.least == b.greatest, a.greatest < b.least || a.least > b.greatest);
}

Bounds negation(In a) { return truth(a.is_zero(), !a.holds_zero()); }

/// With the sign of the divisor, so that it continues a pattern through 0.
double modulo(double a, double b) {
  const double rest = std::fmod(a, b);
  return std::copysign(rest != 0.0 && (rest < 0.0) != (b < 0.0) ? rest + b : rest, b);
}

Bounds modulo_bounds(In a, In b) {
  const Bounds ratio = quotient(a, b);
  if (std::floor(ratio.least) == std::floor(ratio.greatest)) {
    return corners(a, b, [&](double x, double y) { return x - std::floor(ratio.least) * y; });
  }
  return {std::min(b.least, 0.0), std::max(b.greatest, 0.0), 0, true};
}

Bounds angle_bounds(In y, In x) {
  if (y.holds_zero() && x.least <= 0.0) {
    return {-std::numbers::pi, std::numbers::pi};
  }
  return corners(y, x, [](double a, double b) { return std::atan2(a, b); });
}

std::vector<Operation> operators() {
  const auto raise = [](double a, double b) { return b == 2.0 ? a * a : std::pow(a, b); };
  return {
      monotone_in_both("+", [](double a, double b) { return a + b; }),
      monotone_in_both("-", [](double a, double b) { return a - b; }),
      monotone("-x", [](double a) { return -a; }),
      binary(
          "*", [](double a, double b) { return a * b; }, [](In a, In b) { return product(a, b); }),
      binary(
          "/", [](double a, double b) { return a / b; }, [](In a, In b) { return quotient(a, b); }),
      binary("pow", raise, [](In a, In b) { return power(a, b); }),
      ordering("<", [](double a, double b) { return a < b; }),
      ordering("<=", [](double a, double b) { return a <= b; }),
      ordering(">", [](double a, double b) { return a > b; }),
      ordering(">=", [](double a, double b) { return a >= b; }),
      binary(
          "==", [](double a, double b) { return a == b; }, [](In a, In b) { return equality(a, b); }),
      binary(
          "!=", [](double a, double b) { return a != b; }, [](In a, In b) { return negation(equality(a, b)); }),
      unary(
          "!", [](double a) { return a == 0.0 ? 1.0 : 0.0; }, [](In a, In) { return negation(a); }),
      binary(
          "&&", [](double a, double b) { return a != 0.0 && b != 0.0; },
          [](In a, In b) { return truth(!a.holds_zero() && !b.holds_zero(), a.is_zero() || b.is_zero()); }),
      binary(
          "||", [](double a, double b) { return a != 0.0 || b != 0.0; },
          [](In a, In b) { return truth(!a.holds_zero() || !b.holds_zero(), a.is_zero() && b.is_zero()); }),
      {"?", 3, [](double condition, double a, double b) { return condition != 0.0 ? a : b; },
       [](In, In a, In b) { return Bounds{std::min(a.least, b.least), std::max(a.greatest, b.greatest), 0, true}; }}};
}

/// As in NumPy, rint takes a half to the even number, and no function hides a NaN that NumPy's would pass on.
std::vector<Operation> functions() {
  constexpr double pi = std::numbers::pi;
  return {
      unary(
          "sin", [](double a) { return std::sin(a); }, [](In a, In ends) { return wave(a, ends, 0.5 * pi); }),
      unary(
          "cos", [](double a) { return std::cos(a); }, [](In a, In ends) { return wave(a, ends, 0.0); }),
      unary(
          "tan", [](double a) { return std::tan(a); },
          [](In a, In ends) { return passes(a, 0.5 * pi, pi) ? anything : ends; }),
      monotone("asin", [](double a) { return std::asin(a); }),
      monotone("acos", [](double a) { return std::acos(a); }),
      monotone("atan", [](double a) { return std::atan(a); }),
      binary(
          "atan2", [](double y, double x) { return std::atan2(y, x); }, [](In y, In x) { return angle_bounds(y, x); }),
      monotone("sinh", [](double a) { return std::sinh(a); }),
      rising_from_zero("cosh", [](double a) { return std::cosh(a); }),
      monotone("tanh", [](double a) { return std::tanh(a); }),
      monotone("asinh", [](double a) { return std::asinh(a); }),
      monotone("acosh", [](double a) { return std::acosh(a); }),
      monotone("atanh", [](double a) { return std::atanh(a); }),
      monotone("exp", [](double a) { return std::exp(a); }),
      rising_from_zero("log", [](double a) { return std::log(a); }),
      rising_from_zero("ln", [](double a) { return std::log(a); }),
      rising_from_zero("log2", [](double a) { return std::log2(a); }),
      rising_from_zero("log10", [](double a) { return std::log10(a); }),
      rising_from_zero("sqrt", [](double a) { return std::sqrt(a); }),
      monotone("cbrt", [](double a) { return std::cbrt(a); }),
      monotone("erf", [](double a) { return std::erf(a); }),
      monotone("erfc", [](double a) { return std::erfc(a); }),
      rising_from_zero("abs", [](double a) { return std::abs(a); }),
      staircase("sign", [](double a) { return std::isnan(a) ? a : static_cast<double>(int{a > 0.0} - int{a < 0.0}); }),
      staircase("floor", [](double a) { return std::floor(a); }),
      staircase("ceil", [](double a) { return std::ceil(a); }),
      staircase("round", [](double a) { return std::round(a); }),
      staircase("rint", [](double a) { return std::rint(a); }),
      binary(
          "mod", [](double a, double b) { return modulo(a, b); }, [](In a, In b) { return modulo_bounds(a, b); }),
      binary(
          "hypot", [](double a, double b) { return std::hypot(a, b); },
          [](In a, In b) {
            return corners(magnitude(a), magnitude(b), [](double x, double y) { return std::hypot(x, y); });
          }),
      monotone_in_both("min", [](double a, double b) { return std::isnan(b) ? b : std::min(a, b); }),
      monotone_in_both("max", [](double a, double b) { return std::isnan(b) ? b : std::max(a, b); })};
}

}  // namespace

Bounds Operation::apply(const Bounds& a, const Bounds& b, const Bounds& c) const {
  const unsigned axes = a.axes | b.axes | c.axes;
  if (axes == 0) {
    const double exact = value(a.least, b.least, c.least);
    return {exact, exact};
  }
  if (argument_count == 3 && (a.is_zero() || !a.holds_zero())) {
    return a.is_zero() ? c : b;
  }
  const Bounds found = bounds(a, b, c);
  if (found.least == found.greatest) {
    return {found.least, found.greatest};
  }
  return {found.least, found.greatest, axes, found.jumps || a.jumps || b.jumps || c.jumps};
}

const Operation* find_operation(std::string_view name) {
  static const std::array tables{operators(), functions()};
  for (const std::vector<Operation>& table : tables) {
    const auto found = std::find_if(table.begin(), table.end(), [&](const Operation& one) { return one.name == name; });
    if (found != table.end()) {
      return &*found;
    }
  }
  return nullptr;
}

}  // namespace expressions
