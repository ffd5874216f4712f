// Declaring a plugin and its parameters, and reading the values that the host has checked.
#pragma once

#include <fluxlab/abi.h>

#include <cstdint>
#include <span>
#include <stdexcept>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace fluxlab {

enum class Type : std::uint8_t {
  real = FLUXLAB_REAL,
  integer = FLUXLAB_INTEGER,
  boolean = FLUXLAB_BOOLEAN,
  text = FLUXLAB_TEXT,
  choice = FLUXLAB_CHOICE,
  path = FLUXLAB_PATH,
  reals = FLUXLAB_REALS,
  integers = FLUXLAB_INTEGERS,
  state = FLUXLAB_STATE,
  expression = FLUXLAB_EXPRESSION,
  expressions = FLUXLAB_EXPRESSIONS,
  constants = FLUXLAB_CONSTANTS,
  rows = FLUXLAB_ROWS,
  flux = FLUXLAB_FLUX_PLUGIN,
};

struct Parameter {
  std::string name{};
  Type type = Type::real;
  std::string meaning{};
  std::string default_value{};  ///< spelled as after --set KEY=; without one the parameter is required
  std::string range{};          ///< an interval such as "(0, 1]", or choices as "a|b"
  bool optional = false;        ///< may be left out though it has no default
};

struct Description {
  std::string name{};
  std::string summary{};
  std::string citation{};
  std::vector<Parameter> parameters{};
  std::string claims{};             ///< a flux's properties that `fluxlab check` must confirm, separated by spaces
  std::string version{};            ///< by default the version of the CMake project
  std::string equations{};          ///< for the interfaces in general/: "any", or names separated by spaces
  std::string equation_defaults{};  ///< of an initial condition: for its equations' parameters, as "{ gamma = 2 }"
  bool serves_mapped = false;       ///< it takes places from the setting's Geometry, or needs none
  std::string geometry_defaults{};  ///< of an initial condition: as "{ solid = [...], map = ... }"
};

/// Throw this from a constructor, and the user is shown the parameter's file and line.
class InvalidParameter : public std::runtime_error {
 public:
  InvalidParameter(std::string parameter, const std::string& message)
      : std::runtime_error(message), parameter_(std::move(parameter)) {}
  [[nodiscard]] const std::string& parameter() const { return parameter_; }

 private:
  std::string parameter_;
};

/// Valid during the constructor only: copy what you need. Inlining its readers would only lengthen the build.
class Parameters {
 public:
  explicit Parameters(std::span<const fluxlab_value> values) : values_(values) {}

  [[nodiscard]] bool has(std::string_view name) const {
    const fluxlab_value& value = find(name);
    return value.number_count + value.text_count > 0;
  }
  [[nodiscard, gnu::noinline]] double real(std::string_view name) const { return only(reals(name), name); }
  [[nodiscard]] std::int64_t integer(std::string_view name) const { return static_cast<std::int64_t>(real(name)); }
  [[nodiscard]] bool boolean(std::string_view name) const { return real(name) != 0.0; }
  /// A text, choice, path or expression.
  [[nodiscard, gnu::noinline]] std::string text(std::string_view name) const { return only(texts(name), name); }

  /// A list of numbers, or the values of constants.
  [[nodiscard, gnu::noinline]] std::vector<double> reals(std::string_view name) const {
    const fluxlab_value& value = find(name);
    return {value.numbers, value.numbers + value.number_count};
  }
  /// A list of lists of numbers.
  [[nodiscard]] std::vector<std::vector<double>> rows(std::string_view name) const {
    const std::vector<double> numbers = reals(name);
    std::vector<std::vector<double>> rows;
    for (auto next = numbers.begin(); next != numbers.end(); next += std::ssize(rows.back()) + 1) {
      if (*next < 0.0 || *next >= static_cast<double>(numbers.end() - next)) {
        throw std::logic_error("it reads '" + std::string(name) + "', which is of another type");
      }
      rows.emplace_back(next + 1, next + 1 + static_cast<std::ptrdiff_t>(*next));
    }
    return rows;
  }
  /// A list of expressions, or the names of constants.
  [[nodiscard, gnu::noinline]] std::vector<std::string> texts(std::string_view name) const {
    const fluxlab_value& value = find(name);
    return {value.texts, value.texts + value.text_count};
  }

 private:
  [[nodiscard, gnu::noinline]] const fluxlab_value& find(std::string_view name) const {
    for (const fluxlab_value& value : values_) {
      if (name == value.name) {
        return value;
      }
    }
    throw std::logic_error("it reads the parameter '" + std::string(name) + "', which it does not declare");
  }

  template <class Item>
  static Item only(const std::vector<Item>& items, std::string_view name) {
    if (items.size() != 1) {
      throw std::logic_error("it reads '" + std::string(name) + "', which is left out or of another type");
    }
    return items.front();
  }

  std::span<const fluxlab_value> values_;
};

}  // namespace fluxlab
