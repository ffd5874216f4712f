#include "framework/loading/equations.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <fluxlab/io/text.hpp>
#include <set>

#include "framework/loading/declaration.hpp"
#include "framework/text/lists.hpp"

namespace fluxlab::host {
namespace {

constexpr std::size_t longest_remark = 1024;

/// "a, b and c".
std::string listed(std::vector<std::string> words) {
  const std::string last = words.back();
  words.pop_back();
  return words.empty() ? last : joined(words) + " and " + last;
}

}  // namespace

Equations::Equations(Choice choice, double gamma, const Mesh& mesh, Shape shape)
    : geometry_(std::move(shape), mesh),
      setting_{sizeof(Setting), choice.plugin->description.name == default_equations ? gamma : NAN, mesh, nullptr,
               geometry_.exported()},
      handle_(std::move(choice), setting_),
      values_(handle_.choice()) {
  handle_.call_during_setup(handle_.functions().traits, mesh.dimension, &traits_);
  exported_ = {{sizeof(fluxlab_equations), handle_.plugin().description.name.c_str(), mesh.dimension, &traits_,
                &handle_.functions(), handle_.self(), std::ssize(values_.all()), values_.all().data()},
               this};
  setting_.equations = &exported_;
  check_traits();
  attach(exported_);
  check_variables(conserved_variables());
  check_variables(primitive_variables());
  const auto has_five_slots = [&](const std::vector<NamedVariable>& variables) {
    return variables.size() == 3 && variables[1].components == dimension() && count() == dimension() + 2;
  };
  if (are_default() && !(has_five_slots(conserved_variables()) && has_five_slots(primitive_variables()))) {
    handle_.refuse("equations of this name need a scalar, a vector and a scalar, as other plugins expect; rename them");
  }
}

void Equations::check_traits() const {
  constexpr std::uint64_t required = (std::uint64_t{2} << unsigned{FLUXLAB_RUSANOV}) - 1;
  if (traits_.count < 1 || traits_.count > FLUXLAB_MAX_VARIABLES || traits_.positive_count < 0 ||
      traits_.nonnegative_count < 0 || traits_.positive_count + traits_.nonnegative_count > FLUXLAB_MAX_BOUNDED) {
    handle_.refuse(fmt::format("it may have 1 to {} variables, and up to {} bounded quantities", FLUXLAB_MAX_VARIABLES,
                               FLUXLAB_MAX_BOUNDED));
  }
  const std::initializer_list<const void*> pointers{traits_.conserved,   traits_.primitive,     traits_.example,
                                                    traits_.upwind_flux, traits_.robust_fluxes, traits_.signal_name,
                                                    traits_.medium};
  if (std::ranges::count(pointers, nullptr) > 0 || traits_.conserved_count < 1 || traits_.primitive_count < 1 ||
      (traits_.positive_count + traits_.nonnegative_count > 0 && traits_.bounded_names == nullptr) ||
      (traits_.operations & required) != required) {
    handle_.refuse("its traits leave out something that is required");
  }
}

void Equations::check_variables(const std::vector<NamedVariable>& variables) const {
  // These are columns of every result, or names in every formula.
  std::set<std::string> taken{"x", "y", "z", "t", "name", "label"};
  for (const NamedVariable& variable : variables) {
    if (variable.components != 0 && variable.components != dimension() && variable.components != 3) {
      handle_.refuse(fmt::format("its vector '{}' must have a component per axis, or three", variable.name));
    }
    std::vector<std::string> names = component_names({&variable, 1});
    names.resize(variable.components);
    names.push_back(variable.name);
    if (!is_identifier(variable.name) ||
        !std::ranges::all_of(names, [&](const std::string& name) { return taken.insert(lower_case(name)).second; })) {
      handle_.refuse(fmt::format("the name '{}' of a variable is taken, or is not of letters, digits and underscores",
                                 variable.name));
    }
  }
  if (variables.back().first + variables.back().size() != count()) {
    handle_.refuse("its variables do not add up to their count");
  }
}

EquationsPointer Equations::on(const Mesh& mesh, Shape shape) const {
  return make_equations(handle_.choice(), setting_.gamma, mesh, std::move(shape));
}

EquationsPointer Equations::without_parameters() const {
  auto bare = std::make_shared<Equations>(handle_.choice(), setting_.gamma, setting_.mesh, geometry_.shape());
  bare->traits_.operations = 0;
  bare->setting_.gamma = NAN;
  return bare;
}

void Equations::keep_admissible(std::int64_t count, const Variables& changed, const Variables& original) const {
  const fluxlab_general_faces both{sizeof(both), count, 0, 0.0, 0.0, 0.0, changed, changed, {}};
  std::int64_t uncounted = 0;
  restore({sizeof(fluxlab_fall_back), &both, original, original, 0.0, 0, 0}, uncounted);
}

double Equations::collision_speed(const Ranges& ranges, int axis) const {
  double speed = 0.0;
  if (exported_.functions->collision_speed != nullptr) {
    handle_.call(exported_.functions->collision_speed, &ranges, std::int64_t{axis}, &speed);
  }
  return speed;
}

std::vector<Parameter> Equations::state_keys() const {
  std::vector<Parameter> keys;
  for (const NamedVariable& variable : primitive_variables()) {
    Parameter& key = keys.emplace_back(Parameter{variable.name, variable.is_vector() ? Type::reals : Type::real,
                                                 "the " + variable.name + (variable.is_vector() ? "'s components" : ""),
                                                 variable.default_value});
    for (int quantity = 0; quantity < bounded_count(); ++quantity) {
      if (variable.name == traits_.bounded_names[quantity]) {
        key.range = quantity < traits_.positive_count ? "(0, inf)" : "[0, inf)";
      }
    }
  }
  return keys;
}

std::string Equations::describe(const CellValues& state) const {
  std::vector<std::string> parts;
  for (const NamedVariable& variable : primitive_variables()) {
    std::vector<std::string> numbers(variable.size());
    for (int d = 0; d < variable.size(); ++d) {
      numbers[d] = fmt::format("{:.6g}", state[variable.first + d]);
    }
    parts.push_back(variable.name + " " + (variable.is_vector() ? "(" + joined(numbers) + ")" : numbers.front()));
  }
  return joined(parts);
}

std::string Equations::requirement() const {
  if (bounded_count() == 0) {
    return "every variable and wave speed must be finite";
  }
  const char* const* const names = traits_.bounded_names;
  std::vector<std::string> parts;
  if (traits_.positive_count > 0) {
    parts.push_back(listed({names, names + traits_.positive_count}) + " must be positive and finite");
  }
  if (traits_.nonnegative_count > 0) {
    parts.push_back(listed({names + traits_.positive_count, names + bounded_count()}) +
                    " must be finite and not negative");
  }
  return joined(parts, ", and ");
}

std::string Equations::cause(const CellValues& state) const {
  std::array<char, longest_remark> text{};
  if (exported_.functions->cause != nullptr) {
    handle_.call(exported_.functions->cause, state.data(), text.data(), text.size());
  }
  return buffer_text(text);
}

std::string Equations::caution(const Ranges& ranges) const {
  std::array<char, longest_remark> text{};
  if (exported_.functions->caution != nullptr) {
    handle_.call(exported_.functions->caution, &ranges, text.data(), text.size());
  }
  return buffer_text(text);
}

EquationsPointer make_equations(Choice choice, double gamma, const Mesh& mesh, Shape shape) {
  return std::make_shared<const Equations>(std::move(choice), gamma, mesh, std::move(shape));
}

EquationsPointer make_default_equations(const Registry& registry, double gamma, const Mesh& mesh) {
  Mistakes mistakes;
  Choice choice = choose_equations(default_equations, registry, mistakes);
  mistakes.throw_if_any();
  return make_equations(std::move(choice), gamma, mesh);
}

}  // namespace fluxlab::host
