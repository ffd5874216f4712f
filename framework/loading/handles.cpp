#include "framework/loading/handles.hpp"

#include <fmt/format.h>

#include <cmath>
#include <fluxlab/errors.hpp>

#include "framework/system/failure.hpp"

namespace fluxlab::host {

double checked_step_limit(const Instance& instance, double step) {
  if (std::isnan(step) || step < 0.0) {
    throw_failure({.message = fmt::format("the {} limits the time step to {}", instance.plugin().title(), step)});
  }
  return step;
}

Reconstructor::Reconstructor(Choice choice, const Setting& setting) : Handle(std::move(choice), setting) {
  if (traits_.reach < 1 || traits_.reach > FLUXLAB_MAX_GHOST_CELLS) {
    refuse(fmt::format("its reach is {}, and must be 1 to {}", traits_.reach, FLUXLAB_MAX_GHOST_CELLS));
  }
  if (traits_.has_edges != 0 && functions().edges == nullptr) {
    refuse("it promises edges but has no function for them");
  }
}

void Reconstructor::edges(const fluxlab_stencil_row& row) const {
  if (traits_.has_edges == 0) {
    throw RunError(fmt::format("it asked for edges, which the {} does not have", plugin().title()));
  }
  call(functions().edges, &row);
}

Initial::Initial(Choice choice, const Setting& setting) : Handle(std::move(choice), setting) {
  if (has_exact_solution() && functions().midpoints == nullptr) {
    refuse("it promises an exact solution but has no function for midpoints");
  }
}

void Initial::prepare(const Setting& setting) {
  if (functions().prepare != nullptr) {
    call_during_setup(functions().prepare, &setting);
  }
}

void Initial::averages(const Mesh& mesh, const Box& box, double time, const Arrays& values) const {
  const fluxlab_sample sample{sizeof(fluxlab_sample), mesh, box, time, values};
  call(functions().averages, &sample);
}

void Initial::midpoints(const Mesh& mesh, const Box& box, double time, const Arrays& values) const {
  const fluxlab_sample sample{sizeof(fluxlab_sample), mesh, box, time, values};
  call(functions().midpoints, &sample);
}

Source::Source(Choice choice, const Setting& setting) : Handle(std::move(choice), setting) {
  if (is_balanced() && functions().equilibrium == nullptr) {
    refuse("it promises to be balanced but has no function for its equilibrium");
  }
}

void Source::prepare(const fluxlab_initial_data& initial) {
  if (functions().prepare != nullptr) {
    call_during_setup(functions().prepare, &initial);
  }
}

void Source::equilibrium(const Mesh& mesh, const Box& box, bool point_values, const Arrays& values) const {
  const fluxlab_sample sample{sizeof(fluxlab_sample), mesh, box, 0.0, values};
  call(functions().equilibrium, &sample, std::int64_t{point_values ? 1 : 0});
}

Functional::Functional(Choice choice, const Setting& setting) : Handle(std::move(choice), setting) {
  bool valid = traits_.integrand_count >= 1 && traits_.integrand_count <= FLUXLAB_MAX_INTEGRANDS &&
               (compares() || traits_.input == FLUXLAB_CELLS) && traits_.over_time >= 0 &&
               traits_.over_time <= FLUXLAB_DRIFT;
  for (std::int64_t k = 0; valid && k < traits_.integrand_count; ++k) {
    valid = traits_.over_space[k] >= 0 && traits_.over_space[k] <= FLUXLAB_LEAST;
  }
  if (!valid) {
    refuse(fmt::format("it needs 1 to {} integrands, each reduced over space by integral, greatest or least",
                       FLUXLAB_MAX_INTEGRANDS));
  }
}

double Functional::finish(const std::array<double, FLUXLAB_MAX_INTEGRANDS>& totals) const {
  double value = totals[0];
  if (functions().finish != nullptr) {
    call(functions().finish, totals.data(), &value);
  }
  return value;
}

std::vector<const char*> pointers_to(const std::vector<std::string>& texts) {
  std::vector<const char*> pointers(texts.size());
  std::transform(texts.begin(), texts.end(), pointers.begin(), [](const std::string& text) { return text.c_str(); });
  return pointers;
}

Writer::Writer(Choice choice, const Setting& setting) : Handle(std::move(choice), setting) {
  if ((field_suffix() + series_name()).find('/') != std::string::npos || series_name().starts_with('.')) {
    refuse("its files must have plain names, inside the output folder");
  }
  if ((!field_suffix().empty() && functions().write_field == nullptr) ||
      (!series_name().empty() && functions().write_series == nullptr) ||
      (traits_.writes_named_fields != 0 && functions().write_named_fields == nullptr)) {
    refuse("it names a file but has no function to write it");
  }
}

void Writer::check_names(const std::vector<std::string>& names) const {
  if (!names.empty() && (traits_.writes_named_fields == 0 || field_suffix().empty())) {
    refuse("it writes only single solutions, and no statistics");
  }
  if (functions().check_names != nullptr) {
    const std::vector<const char*> pointers = pointers_to(names);
    auto fields = sized<fluxlab_named_fields>();
    fields.count = std::ssize(names);
    fields.names = pointers.data();
    call_during_setup(functions().check_names, &fields);
  }
}

}  // namespace fluxlab::host
