// The host's view of each kind of plugin. Traits are read and checked once, when the instance is made.
#pragma once

#include "framework/loading/equations.hpp"
#include "framework/loading/integrator.hpp"

namespace fluxlab::host {

class Flux : public Handle<fluxlab_flux_functions> {
 public:
  using Handle::Handle;
  static constexpr Kind kind = Kind::flux;

  void compute(const fluxlab_general_faces& row) const {
    if (is_general()) {
      call(functions().general_compute, &row);
    } else {
      compute(released_row(row, gamma()));
    }
  }
  /// Only for the default equations.
  void compute(const fluxlab_face_row& row) const {
    is_general() ? compute_lent(row) : call(functions().compute, &row);
  }
  /// Whether it has the next.
  [[nodiscard]] bool turns_states() const { return !is_general() && functions().compute_across != nullptr; }
  void compute_across(const fluxlab_general_faces& row, const std::array<const double*, 2>& normal) const {
    const fluxlab_face_row slots = released_row(row, gamma());
    call(functions().compute_across, &slots, normal.data());
  }
  [[nodiscard]] double step_limit(const Ranges& ranges) const { return ask_step_limit(ranges); }
  [[nodiscard]] fluxlab_stability stability() const { return ask(functions().stability); }

 private:
  void compute_lent(const fluxlab_face_row& row) const;
};

class Reconstructor : public Handle<fluxlab_reconstruction_functions> {
 public:
  Reconstructor(Choice choice, const Setting& setting);
  static constexpr Kind kind = Kind::reconstruction;

  [[nodiscard]] int reach() const { return piecewise_constant() ? 1 : static_cast<int>(traits_.reach); }
  [[nodiscard]] bool piecewise_constant() const { return traits_.piecewise_constant != 0; }
  void reconstruct(const fluxlab_general_stencil& row) const { apply(row, false); }
  void edges(const fluxlab_general_stencil& row) const { apply(row, true); }
  /// These two only for the default equations.
  void reconstruct(const fluxlab_stencil_row& row) const { apply(row, false); }
  void edges(const fluxlab_stencil_row& row) const { apply(row, true); }
  [[nodiscard]] const fluxlab_reconstruction_traits& traits() const { return traits_; }
  [[nodiscard]] fluxlab_stability stability() const { return ask(functions().stability); }

 private:
  [[nodiscard]] std::int64_t stencil_size(bool by_cell) const;
  void apply(const fluxlab_general_stencil& row, bool by_cell) const;
  void apply(const fluxlab_stencil_row& row, bool by_cell) const;

  fluxlab_reconstruction_traits traits_ = ask(functions().traits);
};

class Initial : public Handle<fluxlab_initial_functions> {
 public:
  Initial(Choice choice, const Setting& setting);
  static constexpr Kind kind = Kind::initial;

  [[nodiscard]] const fluxlab_problem& problem() const { return problem_; }
  [[nodiscard]] bool has_exact_solution() const { return problem_.has_exact_solution != 0; }
  [[nodiscard]] bool has_midpoints() const {
    return has_either(&fluxlab_initial_functions::general_midpoints, &fluxlab_initial_functions::midpoints);
  }
  void prepare(const Setting& setting);
  /// Conserved variables.
  void averages(const Mesh& mesh, const Box& box, double time, const Variables& values) const;
  /// Primitive variables.
  void midpoints(const Mesh& mesh, const Box& box, double time, const Variables& values) const;

 private:
  fluxlab_problem problem_ = ask(functions().problem);
};

class Boundary : public Handle<fluxlab_boundary_functions> {
 public:
  using Handle::Handle;
  static constexpr Kind kind = Kind::boundary;

  [[nodiscard]] bool periodic() const { return traits_.periodic != 0; }
  [[nodiscard]] bool needs_exact_solution() const { return traits_.needs_exact_solution != 0; }
  [[nodiscard]] bool needs_sources() const { return traits_.needs_sources != 0; }
  [[nodiscard]] bool is_wall() const { return traits_.wall != 0; }
  /// Whether its states could shorten the step.
  [[nodiscard]] bool is_active() const { return traits_.passive == 0 && !periodic(); }
  [[nodiscard]] bool depends_on_time() const { return is_active() && traits_.steady == 0; }
  [[nodiscard]] double shortest_period() const { return traits_.shortest_period; }
  [[nodiscard]] bool gives_midpoints() const { return traits_.values == FLUXLAB_MIDPOINT_VALUES; }
  /// The exact solution and the equilibrium reach a boundary as averages already.
  [[nodiscard]] bool may_give_midpoints_unstated() const {
    return traits_.values == FLUXLAB_UNSTATED_VALUES && is_active() && !is_wall() && !needs_exact_solution() &&
           !needs_sources();
  }
  void fill(const fluxlab_general_ghosts& layer) const {
    call_either(&fluxlab_boundary_functions::general_fill, &fluxlab_boundary_functions::fill, layer);
  }
  [[nodiscard]] double step_limit(const Ranges& ranges, double time) const { return ask_step_limit(ranges, time); }

 private:
  fluxlab_boundary_traits traits_ = ask(functions().traits);
};

class Source : public Handle<fluxlab_source_functions> {
 public:
  Source(Choice choice, const Setting& setting);
  static constexpr Kind kind = Kind::source;

  [[nodiscard]] bool depends_on_time() const { return traits_.steady == 0; }
  [[nodiscard]] double shortest_period() const { return traits_.shortest_period; }
  [[nodiscard]] bool depends_on_state() const { return traits_.ignores_state == 0; }
  void add(const fluxlab_general_source_row& row) const {
    call_either(&fluxlab_source_functions::general_add, &fluxlab_source_functions::add, row);
  }
  [[nodiscard]] double step_limit(const Ranges& ranges, double time) const { return ask_step_limit(ranges, time); }

  [[nodiscard]] bool is_balanced() const { return traits_.balanced != 0; }
  void prepare(const fluxlab_general_reader& initial);
  /// Conserved variables.
  void equilibrium(const Mesh& mesh, const Box& box, bool point_values, const Variables& values) const;

 private:
  fluxlab_source_traits traits_ = ask(functions().traits);
};

class Functional : public Handle<fluxlab_functional_functions> {
 public:
  Functional(Choice choice, const Setting& setting);
  static constexpr Kind kind = Kind::functional;

  [[nodiscard]] const fluxlab_functional_traits& traits() const { return traits_; }
  [[nodiscard]] bool compares() const { return traits_.input == FLUXLAB_COMPARISON; }
  void evaluate(const fluxlab_general_functional_row& row) const {
    call_either(&fluxlab_functional_functions::general_evaluate, &fluxlab_functional_functions::evaluate, row);
  }
  [[nodiscard]] double finish(const std::array<double, FLUXLAB_MAX_INTEGRANDS>& totals) const;

 private:
  fluxlab_functional_traits traits_ = ask(functions().traits);
};

/// For the ABI's lists of names.
std::vector<const char*> pointers_to(const std::vector<std::string>& texts);

class Writer : public Handle<fluxlab_writer_functions> {
 public:
  Writer(Choice choice, const Setting& setting);
  static constexpr Kind kind = Kind::writer;

  [[nodiscard]] std::string field_suffix() const { return buffer_text(traits_.field_suffix); }
  [[nodiscard]] std::string series_name() const { return buffer_text(traits_.series_name); }
  [[nodiscard]] bool needs_diagnostics() const { return traits_.needs_diagnostics != 0; }
  void write_field(const fluxlab_general_snapshot& snapshot) const;
  void write_series(const fluxlab_series& series) const { call(functions().write_series, &series); }
  void write_named_fields(const fluxlab_named_fields& fields) const { call(functions().write_named_fields, &fields); }
  /// Throws InputError unless it can write fields of these names, or solutions if there are none.
  void check_names(const std::vector<std::string>& names) const;

 private:
  fluxlab_writer_traits traits_ = ask(functions().traits);
};

}  // namespace fluxlab::host
