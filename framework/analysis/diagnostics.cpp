#include "framework/analysis/diagnostics.hpp"

#include <iterator>
#include <map>

#include "framework/analysis/comparison.hpp"
#include "framework/analysis/point_diagnostics.hpp"
#include "framework/analysis/reducer.hpp"
#include "framework/system/log.hpp"
#include "framework/text/lists.hpp"

namespace fluxlab::host {
namespace {

constexpr std::size_t leading_columns = 2;

std::vector<double> column_of(const std::vector<double>& rows, std::size_t width, std::size_t column) {
  std::vector<double> values;
  for (std::size_t at = column; at < rows.size(); at += width) {
    values.push_back(rows[at]);
  }
  return values;
}

std::size_t row_width(const Diagnostics& diagnostics) {
  return leading_columns + diagnostics.functionals.size() * (diagnostics.also_normalized ? 2 : 1);
}

/// The indices of functionals that get the same rows, and so are measured in one pass.
std::vector<std::vector<std::size_t>> in_passes(const std::vector<Functional>& functionals, const Scheme& scheme) {
  std::map<std::pair<bool, std::int64_t>, std::vector<std::size_t>> shared;
  std::vector<std::vector<std::size_t>> passes;
  for (std::size_t index = 0; index < functionals.size(); ++index) {
    const Functional& functional = functionals[index];
    const std::int64_t reading = scheme.has_own_numbers() && !functional.compares() ? functional.traits().reading : 0;
    (reading == FLUXLAB_READS_POINT ? passes.emplace_back() : shared[{functional.compares(), reading}])
        .push_back(index);
  }
  for (const auto& [kind, indices] : shared) {
    passes.push_back(indices);
  }
  return passes;
}

void observe_averages(Solver& solver, const std::vector<const Functional*>& functionals, double time,
                      double step_length, Reducer& reducer) {
  const Scheme& scheme = solver.scheme();
  if (scheme.has_own_numbers()) {
    std::vector<std::string> labels(functionals.size());
    std::ranges::transform(functionals, labels.begin(), &Functional::label);
    log_note("these diagnostics see only the cells' averages, not what the " + scheme.method.plugin().title() +
             " holds within them: " + joined(labels));
  }
  solver.observe(time, step_length, [&](fluxlab_general_functional_row& row, int thread) {
    reducer.add(row, stretches_of(scheme.geometry(), row.box), thread);
  });
}

/// Collective. For one pass of diagnostics; the result is laid out as that of `compare`.
std::vector<double> measure_pass(Solver& solver, const std::vector<const Functional*>& functionals, double time,
                                 double step_length, bool also_normalized) {
  const Scheme& scheme = solver.scheme();
  const fluxlab_functional_traits& traits = functionals.front()->traits();
  Reducer reducer(functionals, solver.threads());
  if (scheme.has_own_numbers() && traits.reading != FLUXLAB_READS_AVERAGES) {
    observe_points(solver, traits, time, reducer);
  } else {
    observe_averages(solver, functionals, time, step_length, reducer);
  }
  std::vector<double> values = reducer.finish(cell_weight(scheme.setting.mesh, scheme.geometry(), false));
  if (also_normalized) {
    std::ranges::copy(reducer.finish(cell_weight(scheme.setting.mesh, scheme.geometry(), true)),
                      std::back_inserter(values));
  }
  return values;
}

}  // namespace

std::vector<std::string> Diagnostics::column_names() const {
  std::vector<std::string> names{"step", "time"};
  for (const Functional& functional : functionals) {
    names.push_back(functional.label());
  }
  return names;
}

bool Diagnostics::is_due(const std::vector<double>& rows, std::int64_t step, bool at_end) const {
  if (functionals.empty() || rows.empty()) {
    return !functionals.empty();
  }
  const double last = rows[rows.size() - row_width(*this)];
  const double gap = at_end ? 1.0 : std::max(static_cast<double>(stride), std::floor(growth * last));
  return static_cast<double>(step) >= last + gap;
}

void Diagnostics::sample(std::vector<double>& rows, Solver& solver, const Scheme& scheme, std::int64_t step,
                         double time, double step_length) const {
  Reference exact{.mesh = scheme.setting.mesh, .exact = &scheme.initial};
  for (int axis = 0; axis < scheme.dimension(); ++axis) {
    exact.mesh.cells[axis] *= refinement;
  }
  std::vector<double> row{static_cast<double>(step), time};
  row.resize(row_width(*this));
  for (const std::vector<std::size_t>& indices : in_passes(functionals, scheme)) {
    std::vector<const Functional*> pass(indices.size());
    std::ranges::transform(indices, pass.begin(), [&](std::size_t index) { return &functionals[index]; });
    const std::vector<double> values =
        pass.front()->compares() ? compare(scheme, solver.field(), time, exact, pass, solver.threads(), also_normalized)
                                 : measure_pass(solver, pass, time, step_length, also_normalized);
    for (std::size_t at = 0; at < values.size(); ++at) {
      row[leading_columns + at / pass.size() * functionals.size() + indices[at % pass.size()]] = values[at];
    }
  }
  rows.insert(rows.end(), row.begin(), row.end());
}

Node Diagnostics::summarise(const std::vector<double>& rows, bool series, bool normalized) const {
  const std::size_t width = row_width(*this);
  const std::size_t first = leading_columns + (normalized ? functionals.size() : 0);
  const std::vector<double> times = column_of(rows, width, 1);
  Node summary = Node::table();
  for (std::size_t index = 0; index < functionals.size(); ++index) {
    const Functional& functional = functionals[index];
    const std::vector<double> values = column_of(rows, width, first + index);
    Node& entry = summary.entry(functional.label());
    entry = Node::table({{"plugin", functional.plugin().description.name},
                         {"over_time", time_reduction_name(functional)},
                         {"value", reduce_over_time(functional, times, values)},
                         {"last", values.back()}});
    if (series) {
      entry.entry("times") = Node::list(times);
      entry.entry("values") = Node::list(values);
    }
  }
  return summary;
}

}  // namespace fluxlab::host
