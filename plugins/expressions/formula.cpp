#include "formula.hpp"

#include <muParser.h>

#include <algorithm>
#include <atomic>
#include <numbers>

namespace expressions {

using fluxlab::InvalidParameter;

struct Formula::Parser {
  mu::Parser parser;
  std::vector<double> variables;
};

fluxlab::Parameter constants_parameter() {
  return {"constants", fluxlab::Type::constants, "names for numbers, as in { a = 0.2 }", "{}"};
}

Formula::Formula(std::string text, std::string parameter, std::vector<std::string> variables,
                 const fluxlab::Parameters& parameters)
    : text_(std::move(text)),
      parameter_(std::move(parameter)),
      variables_(std::move(variables)),
      constant_names_(parameters.texts("constants")),
      constant_values_(parameters.reals("constants")),
      slots_(256) {
  check_text();
  check_constants();
  // A formula may span lines in a TOML string.
  std::replace_if(
      text_.begin(), text_.end(), [](char letter) { return letter == '\n' || letter == '\t'; }, ' ');
  try {
    const std::unique_ptr<Parser> trial = make_parser();
    const double value = trial->parser.Eval();
    if (trial->parser.GetNumResults() != 1) {
      throw InvalidParameter(parameter_, "has a comma outside a function's brackets; write decimals with a point");
    }
    for (const auto& variable : trial->parser.GetUsedVar()) {
      used_.push_back(variable.first);
    }
    fixed_value_ = used_.empty() ? std::optional(value) : std::nullopt;
  } catch (const mu::ParserError& error) {
    std::string names;
    for (const std::string& name : variables_) {
      names += name + ", ";
    }
    throw InvalidParameter(parameter_, "is not a valid formula: " + error.GetMsg().substr(0, 200) + " It may use " +
                                           names + "pi and the names in `constants`; a product needs *");
  }
}

Formula::~Formula() = default;

void Formula::check_text() const {
  constexpr std::size_t longest = 10000;
  constexpr int deepest = 200;
  if (text_.size() > longest) {
    throw InvalidParameter(parameter_, "is longer than the limit of " + std::to_string(longest) + " characters");
  }
  if (text_.find("**") != std::string::npos) {
    throw InvalidParameter(parameter_, "has **; write a power as x^2");
  }
  int depth = 0;
  for (std::size_t i = 0; i < text_.size(); ++i) {
    depth += int{text_[i] == '('} - int{text_[i] == ')'};
    if (depth > deepest) {
      throw InvalidParameter(parameter_, "is nested deeper than the limit of " + std::to_string(deepest) + " brackets");
    }
    if (static_cast<unsigned char>(text_[i]) > '~' || text_[i] == '"') {
      throw InvalidParameter(parameter_, "has a character that no formula uses, at position " + std::to_string(i) +
                                             "; write pi, * and - in ASCII");
    }
    // muParser would assign to the variable, and say nothing.
    const bool comparison =
        (i > 0 && std::string_view("<>!=").find(text_[i - 1]) != std::string_view::npos) || text_[i + 1] == '=';
    if (text_[i] == '=' && !comparison) {
      throw InvalidParameter(parameter_,
                             "has a single =; compare with ==, and give only the right-hand side of an equation");
    }
  }
}

void Formula::check_constants() const {
  for (const std::string& name : constant_names_) {
    try {
      mu::Parser parser;
      parser.DefineConst(name, 0.0);
      if (name == "pi" || parser.GetFunDef().contains(name) ||
          std::count(variables_.begin(), variables_.end(), name) > 0) {
        throw InvalidParameter("constants", "may not redefine '" + name + "'");
      }
    } catch (const mu::ParserError&) {
      throw InvalidParameter(
          "constants", "has '" + name + "', which is not a name: use a letter, then letters, digits and underscores");
    }
  }
}

std::unique_ptr<Formula::Parser> Formula::make_parser() const {
  static std::mutex construction;  // muParser's constructor touches a shared locale
  const std::scoped_lock lock(construction);
  auto made = std::make_unique<Parser>();
  made->variables.resize(variables_.size());
  for (std::size_t i = 0; i < variables_.size(); ++i) {
    made->parser.DefineVar(variables_[i], &made->variables[i]);
  }
  // muParser's own _pi has only 13 digits.
  made->parser.DefineConst("_pi", std::numbers::pi);
  made->parser.DefineConst("pi", std::numbers::pi);
  for (std::size_t i = 0; i < constant_names_.size(); ++i) {
    made->parser.DefineConst(constant_names_[i], constant_values_[i]);
  }
  // Its optimiser regroups terms, so that x and y would be rounded differently in a symmetric formula.
  made->parser.EnableOptimizer(false);
  made->parser.SetExpr(text_);
  return made;
}

double Formula::operator()(std::span<const double> values) const {
  if (fixed_value_) {
    return *fixed_value_;
  }
  static std::atomic<std::size_t> threads_seen{0};
  thread_local const std::size_t thread = threads_seen++;
  Slot& slot = slots_[thread % slots_.size()];
  const std::scoped_lock lock(slot.in_use);
  try {
    if (!slot.parser) {
      slot.parser = make_parser();
    }
    std::copy(values.begin(), values.end(), slot.parser->variables.begin());
    return slot.parser->parser.Eval();
  } catch (const mu::ParserError& error) {
    throw std::runtime_error(parameter_ + ": " + error.GetMsg());
  }
}

bool Formula::uses(const std::string& variable) const { return std::count(used_.begin(), used_.end(), variable) > 0; }

Formulas component_formulas(const std::string& parameter, const std::vector<std::string>& variables,
                            const fluxlab::Parameters& parameters, std::int64_t dimension) {
  Formulas formulas;
  for (const std::string& text : parameters.texts(parameter)) {
    if (std::ssize(formulas) < dimension) {
      formulas.push_back(std::make_unique<Formula>(text, parameter, variables, parameters));
    } else if (text != "0" && text != "0.0") {
      throw InvalidParameter(parameter,
                             "has more components than the " + std::to_string(dimension) + "D mesh has axes");
    }
  }
  return formulas;
}

}  // namespace expressions
