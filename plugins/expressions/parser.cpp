// Recursive descent, with one function for each level of precedence, the loosest first. Libraries for formulas read
// a < x < b as (a < x) < b, and cannot bound a formula over a box.
#include "parser.hpp"

#include <charconv>
#include <stdexcept>
#include <system_error>

namespace expressions {
namespace {

bool is_digit(char letter) { return letter >= '0' && letter <= '9'; }
bool is_in_name(char letter) {
  return is_digit(letter) || letter == '_' || (letter >= 'a' && letter <= 'z') || (letter >= 'A' && letter <= 'Z');
}

// NOLINTBEGIN(misc-no-recursion): the depth is limited
class Parser {
 public:
  Parser(std::string_view text, const std::vector<std::string>& variables,
         const std::map<std::string, double, std::less<>>& constants)
      : text_(text), variables_(&variables), constants_(&constants) {
    program_.uses_variable.resize(variables.size());
  }

  Program whole() {
    program_.result = choice();
    if (next() != '\0' || position_ < text_.size()) {
      refuse_next("an operator");
    }
    return program_;
  }

 private:
  using Value = std::size_t;
  using Symbols = std::initializer_list<std::string_view>;
  using Level = Value (Parser::*)();

  Value choice() {
    const Value condition = either();
    if (take({"?"}).empty()) {
      return condition;
    }
    const Value first = nested(&Parser::choice);
    expect(":");
    return emit("?", condition, first, nested(&Parser::choice));
  }

  Value either() { return from_the_left({"||"}, &Parser::both); }
  Value both() { return from_the_left({"&&"}, &Parser::comparisons); }
  Value sum() { return from_the_left({"+", "-"}, &Parser::product); }
  Value product() { return from_the_left({"*", "/"}, &Parser::signed_power); }

  Value signed_power() {
    if (const std::string_view sign = take({"+", "-", "!"}); !sign.empty()) {
      const Value operand = nested(&Parser::signed_power);
      if (sign == "!" && (next() == '<' || next() == '>')) {
        throw std::invalid_argument("has ! before a comparison; write !(a < b)");
      }
      return sign == "+" ? operand : emit(sign == "-" ? "-x" : "!", operand);
    }
    const Value base = operand();
    return take({"^", "**"}).empty() ? base : emit("pow", base, nested(&Parser::signed_power));
  }

  Value operand() {
    if (!take({"("}).empty()) {
      const Value inside = bracketed();
      expect(")");
      return inside;
    }
    if (is_digit(next()) || next() == '.') {
      return literal();
    }
    const std::size_t start = position_;
    while (position_ < text_.size() && is_in_name(text_[position_])) {
      ++position_;
    }
    const std::string name(text_.substr(start, position_ - start));
    if (name.empty()) {
      refuse_next("a number, a name or a bracket");
    }
    return take({"("}).empty() ? named(name) : call(name);
  }

  Value literal() {
    double value = 0.0;
    const auto [end, error] = std::from_chars(text_.data() + position_, text_.data() + text_.size(), value);
    if (error != std::errc()) {
      refuse("it has a malformed or too large number at position " + std::to_string(position_));
    }
    position_ = end - text_.data();
    return number(value);
  }

  Value named(const std::string& name) {
    if (const auto found = std::find(variables_->begin(), variables_->end(), name); found != variables_->end()) {
      program_.uses_variable[found - variables_->begin()] = true;
      return found - variables_->begin();
    }
    if (const auto found = constants_->find(name); found != constants_->end()) {
      return number(found->second);
    }
    refuse(find_operation(name) != nullptr ? "\"" + name + "\" needs brackets around its argument"
                                           : "\"" + name.substr(0, 60) + "\" is unknown");
  }

  Value call(const std::string& name) {
    const Operation* operation = find_operation(name == "sum" || name == "avg" ? "+" : name);
    if (operation == nullptr) {
      refuse("\"" + name.substr(0, 60) + "\" is not a function");
    }
    std::vector<Value> arguments{bracketed()};
    while (!take({","}).empty()) {
      arguments.push_back(bracketed());
    }
    expect(")");
    if (operation->name == "+" || name == "min" || name == "max") {
      Value result = arguments.front();
      for (std::size_t i = 1; i < arguments.size(); ++i) {
        result = emit(operation->name, result, arguments[i]);
      }
      return name == "avg" ? emit("/", result, number(static_cast<double>(arguments.size()))) : result;
    }
    if (std::ssize(arguments) != operation->argument_count) {
      throw std::invalid_argument("gives " + name + " " + std::to_string(arguments.size()) + " arguments instead of " +
                                  std::to_string(operation->argument_count) + "; write decimals with a point");
    }
    return emit(name, arguments.front(), arguments.back());
  }

  Value from_the_left(Symbols symbols, Level tighter) {
    Value result = (this->*tighter)();
    for (std::string_view symbol = take(symbols); !symbol.empty(); symbol = take(symbols)) {
      result = emit(symbol, result, (this->*tighter)());
    }
    return result;
  }

  /// As in Python, all six are of one level and form a chain: a < b == c is a < b && b == c.
  Value comparisons() {
    const Symbols symbols{"==", "!=", "<=", ">=", "<", ">"};
    Value left = sum();
    Value result = left;
    bool first = true;
    for (std::string_view symbol = take(symbols); !symbol.empty(); symbol = take(symbols), first = false) {
      const Value right = sum();
      const Value link = emit(symbol, left, right);
      result = first ? link : emit("&&", result, link);
      left = right;
    }
    return result;
  }

  Value bracketed() {
    if (constexpr int deepest = 200; ++brackets_ > deepest) {
      throw std::invalid_argument("is nested deeper than the limit of " + std::to_string(deepest) + " brackets");
    }
    const Value inside = choice();
    --brackets_;
    return inside;
  }

  Value nested(Level level) {
    if (constexpr int deepest = 2500; ++depth_ > deepest) {
      throw std::invalid_argument("is nested deeper than the limit of " + std::to_string(deepest) + " operators");
    }
    const Value inside = (this->*level)();
    --depth_;
    return inside;
  }

  Value number(double value) { return add({.number = value}); }
  Value emit(std::string_view name, Value a) { return emit(name, a, a, a); }
  Value emit(std::string_view name, Value a, Value b) {
    // As a square, its bounds are not negative.
    return name == "*" && a == b ? emit("pow", a, number(2.0), a) : emit(name, a, b, a);
  }
  Value emit(std::string_view name, Value a, Value b, Value c) { return add({find_operation(name), {a, b, c}}); }

  /// A step that occurs twice is taken once.
  Value add(const Program::Step& step) {
    std::vector<Program::Step>& steps = program_.steps;
    const std::size_t index = std::find(steps.begin(), steps.end(), step) - steps.begin();
    if (index == steps.size()) {
      steps.push_back(step);
    }
    return variables_->size() + index;
  }

  /// The next character that is no space; 0 at the end.
  char next() {
    position_ = std::min(text_.find_first_not_of(" \t\r\n\f\v", position_), text_.size());
    return position_ < text_.size() ? text_[position_] : '\0';
  }

  /// The first of the symbols that comes next, or nothing.
  std::string_view take(Symbols symbols) {
    next();
    for (const std::string_view symbol : symbols) {
      if (text_.substr(position_).starts_with(symbol)) {
        position_ += symbol.size();
        return symbol;
      }
    }
    return {};
  }

  void expect(std::string_view symbol) {
    if (take({symbol}).empty()) {
      refuse_next("\"" + std::string(symbol) + "\"");
    }
  }

  [[noreturn]] void refuse_next(const std::string& expected) {
    const char found = next();
    const std::string place = "at position " + std::to_string(position_);
    if (position_ == text_.size()) {
      refuse("it ends where " + expected + " should follow");
    }
    if (found == ',') {
      throw std::invalid_argument("has a comma outside a function's brackets; write decimals with a point");
    }
    if (found == '=') {
      throw std::invalid_argument("has a single =; compare with ==, and give only the right-hand side of an equation");
    }
    if (static_cast<unsigned char>(found) > '~' || static_cast<unsigned char>(found) < ' ') {
      throw std::invalid_argument("has a character that no formula uses, " + place + "; write pi, * and - in ASCII");
    }
    refuse("it has \"" + std::string(1, found) + "\" " + place + ", where " + expected + " should be" +
           (found == '%' ? "; write mod(a, b)" : ""));
  }

  [[noreturn]] void refuse(const std::string& cause) const {
    std::string names;
    for (const std::string& name : *variables_) {
      names += name + ", ";
    }
    throw std::invalid_argument("is not a valid formula: " + cause + ". It may use " + names +
                                "pi and the names in `constants`; a product needs *");
  }

  std::string_view text_;
  const std::vector<std::string>* variables_;
  const std::map<std::string, double, std::less<>>* constants_;
  std::size_t position_ = 0;
  int brackets_ = 0;
  int depth_ = 0;
  Program program_;
};
// NOLINTEND(misc-no-recursion)

}  // namespace

bool is_name(std::string_view text) {
  return !text.empty() && !is_digit(text.front()) && std::all_of(text.begin(), text.end(), is_in_name);
}

Program parse(std::string_view text, const std::vector<std::string>& variables,
              const std::map<std::string, double, std::less<>>& constants) {
  if (constexpr std::size_t longest = 10000; text.size() > longest) {
    throw std::invalid_argument("is longer than the limit of " + std::to_string(longest) + " characters");
  }
  return Parser(text, variables, constants).whole();
}

}  // namespace expressions
