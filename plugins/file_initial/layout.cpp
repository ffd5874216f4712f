#include "layout.hpp"

#include <fluxlab/general/cell_table.hpp>
#include <fluxlab/io/text_output.hpp>

namespace file_initial {
namespace {

std::string fault_of(const fluxlab::CellValues& state, const fluxlab::Law& law) {
  if (law.is_admissible(state)) {
    return "";
  }
  const fluxlab::CellValues bounded = law.evaluate(fluxlab::Operation::bounded, state);
  const std::int64_t positive = law.traits().positive_count;
  for (std::int64_t quantity = positive; quantity < bounded.size(); ++quantity) {
    if (!law.is_within_bound(quantity, bounded[quantity])) {
      return law.traits().bounded_names[quantity] + std::string(" must not be negative");
    }
  }
  std::string names;
  for (std::int64_t quantity = 0; quantity < positive; ++quantity) {
    names.append(quantity == 0 ? "" : " and ").append(law.traits().bounded_names[quantity]);
  }
  return names.empty() ? "every value must be finite" : names + " must be positive";
}

}  // namespace

Layout layout_of(const fluxlab::Law& law, double gamma) {
  Layout layout{{},
                [&law](const double* stored) { return fault_of(state_in(stored, law), law); },
                law.name() + " " + std::to_string(law.dimension()) + " " + fluxlab::number_text(gamma),
                fluxlab::free_name("volume", law.primitive_variables())};
  for (const fluxlab::NamedVariable& variable : law.primitive_variables()) {
    for (int axis = variable.is_vector() ? 0 : -1; axis < (variable.is_vector() ? 3 : 0); ++axis) {
      layout.columns.push_back({variable.name, axis, variable.components == law.dimension(), variable.default_value});
      layout.identity += " " + layout.columns.back().name();
    }
  }
  for (const fluxlab_value& value : law.parameter_values()) {
    for (const double number : std::span(value.numbers, value.number_count)) {
      layout.identity += " " + fluxlab::number_text(number);
    }
    for (const char* text : std::span(value.texts, value.text_count)) {
      layout.identity.append("\n").append(text);
    }
  }
  return layout;
}

fluxlab::CellValues state_in(const double* stored, const fluxlab::Law& law) {
  fluxlab::CellValues state = law.zeros();
  for (const fluxlab::NamedVariable& variable : law.primitive_variables()) {
    std::copy_n(stored, variable.size(), &state[variable.first]);
    stored += variable.is_vector() ? 3 : 1;
  }
  return state;
}

}  // namespace file_initial
