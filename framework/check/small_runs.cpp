#include "framework/check/small_runs.hpp"

#include <fmt/format.h>

#include <cmath>

#include "framework/config/overlay.hpp"
#include "framework/config/toml.hpp"
#include "framework/stepping/stepper.hpp"

namespace fluxlab::host {
namespace {

void disturb_field(Field& field, const std::function<void(const Index&, CellValues&)>& disturb) {
  const Box box = whole_box(field.mesh());
  std::vector<CellValues> cells = cells_of(field);
  const AuditedLaw law(field.equations());
  const CellArrays changed = field.fetch(box);
  for_each_cell(box, [&](const Index& cell, std::int64_t i) {
    disturb(cell, cells[i]);
    write_cell(law.narrowed(cells[i], Form::conserved), changed.arrays(), i);
  });
  field.write(box, changed.arrays());
}

}  // namespace

std::vector<CellValues> cells_of(const Field& field) {
  const Box box = whole_box(field.mesh());
  const CellArrays fetched = field.fetch(box);
  const AuditedLaw law(field.equations());
  std::vector<CellValues> cells(cell_count(box));
  for (std::int64_t i = 0; i < std::ssize(cells); ++i) {
    cells[i] = law.widened(read_cell(fetched.arrays(), i), Form::conserved);
  }
  return cells;
}

CellArrays all_rows_of(const Field& field) { return field.fetch_rows(whole_box(field.mesh()), 0, field.rows()); }

Case small_case(const Subject& subject, const std::string& tables) {
  Node input = subject.settings;
  input.entry(kind_name(subject.choice.plugin->kind)) = subject.choice.values;
  input.entry("equations") = subject.equations.values;
  return case_of(std::move(input), tables, *subject.registry);
}

Case case_of(Node input, const std::string& tables, const Registry& registry) {
  Mistakes mistakes;
  lay_over(input, parse_toml({"output = []\ntime.max_steps = 1000000\n" + tables}, "the audit's case", mistakes),
           mistakes);
  std::optional<Case> resolved = resolve_case(input, registry, mistakes);
  mistakes.throw_if_any();
  return std::move(resolved).value();  // NOLINT(bugprone-unchecked-optional-access): it is there if nothing threw
}

std::string riemann_table(const AuditedLaw& law, const StatePair& pair, double position) {
  return fmt::format("initial = {{ name = 'riemann', position = {}, left = {}, right = {} }}\n", position,
                     to_toml_value(law.table(pair.left)), to_toml_value(law.table(pair.right)));
}

std::string tube_tables(const AuditedLaw& law, const StatePair& pair, int cells, double distance) {
  constexpr std::array further_axes{"", ", 1", ", 1, 1"};
  const double speed = law.speed(pair);
  return riemann_table(law, pair) + fmt::format("mesh.cells = [{}{}]\ntime.end = {:e}\n", cells,
                                                further_axes.at(law.dimension() - 1),
                                                distance / (speed > 0.0 ? speed : 1.0));
}

std::string periodic_tables(Node formulas) {
  formulas.entry("name") = "expression";
  return fmt::format("initial = {}\nboundary = 'periodic'\n", to_toml_value(formulas));
}

StatePair pair_1d(const std::array<double, 3>& left, const std::array<double, 3>& right) {
  return {{left[0], left[1], 0.0, 0.0, left[2]}, {right[0], right[1], 0.0, 0.0, right[2]}};
}

void run_and_look(const Case& small, const SmallRun& how, const std::function<void(Solver&)>& look) {
  Solver solver(small.scheme, how.threads);
  Stepper stepper(small, solver);
  stepper.start();
  if (how.disturb) {
    disturb_field(solver.field(), how.disturb);
    solver.adopt_field();
  }
  std::optional<Failure> failure = failure_of([&] {
    for (RunState state; state.time < small.time.end && state.step < how.most_steps;) {
      stepper.step_towards(small.time.end, state);
    }
  });
  if (failure) {
    failure->advice.clear();  // it is meant for a user's own run
    throw_failure(*failure);
  }
  look(solver);
}

std::vector<CellValues> run_small(const Case& small, const SmallRun& how) {
  std::vector<CellValues> cells;
  run_and_look(small, how, [&](Solver& solver) { cells = cells_of(solver.field()); });
  return cells;
}

CellArrays run_for_all_rows(const Case& small, const SmallRun& how) {
  CellArrays rows;
  run_and_look(small, how, [&](Solver& solver) { rows = all_rows_of(solver.field()); });
  return rows;
}

}  // namespace fluxlab::host
