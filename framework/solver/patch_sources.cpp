#include "framework/solver/patch_sources.hpp"

#include <algorithm>
#include <cmath>

#include "framework/mesh/boxes.hpp"
#include "framework/solver/sources.hpp"

namespace fluxlab::host {
namespace {

Box in_mesh(const Box& block, Box row) {
  for (int axis = 0; axis < 3; ++axis) {
    row.first[axis] += block.first[axis];
  }
  return row;
}

Index first_of(const Box& box) { return {box.first[0], box.first[1], box.first[2]}; }

}  // namespace

PatchSources::PatchSources(const Scheme& scheme, const Field& field, std::span<const PatchArray> arrays)
    : scheme_(&scheme),
      by_sources_(kernel_for(0)),
      by_fluxes_(kernel_for(scheme.dimension(), scheme.geometry().is_mapped())),
      cell_rates_(arrays.front()),
      conserved_(arrays.back()),
      states_(scheme.equations(), field.largest_block()[0] + std::int64_t{2} * scheme.reach()),
      change_(scheme.equations(), field.largest_block()[0]),
      row_rates_(scheme.equations(), field.largest_block()[0] + std::int64_t{2} * scheme.reach()) {}

void PatchSources::evaluate(const Box& block, const Box& row, double time, const Stage& stage, const Variables& states,
                            const Variables& rates) const {
  if (scheme_->sources.empty()) {  // these rows are padded, so the equations' own source needs no copies of them
    scheme_->equations().evaluate(Operation::source, row.count[0], states, rates, {0, stage.greatest_speed()});
  } else {
    write_source_rates(*scheme_, in_mesh(block, row), time, states, rates, stage.greatest_speed());
  }
}

void PatchSources::prepare(const Box& block, const Stage& stage, Patch& patch) {
  if (scheme_->method.makes_whole_step()) {
    for (const Box& row : patch.rows()) {
      const Variables cells = patch.cells().at(first_of(row));
      evaluate(block, row, stage.time, stage, cells, row_rates_.arrays());
      change_states(cells, 0.5 * stage.step, row_rates_.arrays(), row.count[0]);
      copy_cells(states_.arrays(), cells, row.count[0]);
    }
    patch.refresh_walls();
  } else if (scheme_->averages_sources()) {
    Box near = from_origin(block);
    for (int axis = 0; axis < scheme_->dimension(); ++axis) {
      // A block of one cell at a wall has its second differences from the next two.
      const std::int64_t margin = block.count[axis] == 1 ? 2 : 1;
      const Line& line = patch.surroundings().line(axis);
      near = with_range(near, axis, std::max(-margin, line.lower), std::min(block.count[axis] + margin, line.upper));
    }
    for (const Box& row : patch.rows()) {
      scheme_->equations().to_conserved(row.count[0], patch.cells().at(first_of(row)), conserved_.at(first_of(row)));
      if (const Box part = intersection(row, near); cell_count(part) > 0) {
        evaluate(block, part, stage.time, stage, patch.cells().at(first_of(part)), cell_rates_.at(first_of(part)));
      }
    }
  }
}

/// Where a change would not leave an admissible state, the cell keeps its own: the source then has a lower order there.
void PatchSources::move_states(const Variables& cells, std::int64_t count, double time, UpdateKernel kernel,
                               const double* inverse_width, RowUpdate& row) const {
  const Equations& equations = scheme_->equations();
  const Variables states = states_.arrays();
  equations.to_conserved(count, cells, states);
  row.count = count;
  row.variables = states.count;
  row.pitch = states.pitch;
  row.upcoming = row.copies[0] = states.first;
  row.upcoming_other = nullptr;
  const Combination forward{.target = 0, .step_weight = time, .term_count = 0, .terms = {}};
  StageConstants unit_step{
      .inverse_width = {}, .step = 1.0, .step_per_width = {}, .combinations = &forward, .combination_count = 1};
  std::copy_n(inverse_width, 3, unit_step.step_per_width);
  kernel(unit_step, row);
  equations.to_primitive(count, states, states);
  equations.keep_admissible(count, states, cells);
}

void PatchSources::change_states(const Variables& cells, double factor, const Variables& change,
                                 std::int64_t count) const {
  constexpr std::array<double, 3> unused{};
  RowUpdate row{};
  row.source = change;
  move_states(cells, count, factor, by_sources_, unused.data(), row);
}

void PatchSources::flow_half_step(const Variables& cells, std::int64_t count, const Stage& stage,
                                  const RowUpdate& update) const {
  RowUpdate row = update;
  row.source = {};
  move_states(cells, count, 0.5 * stage.step, by_fluxes_, stage.constants.inverse_width, row);
}

Variables PatchSources::rates(const Box& block, std::int64_t j, std::int64_t k, const Stage& stage, const Patch& patch,
                              const RowUpdate& update) {
  const Box row{{0, j, k}, {block.count[0], 1, 1}};
  const Variables cells = patch.cells().at(first_of(row));
  const auto evaluate_at = [&](double time, const Variables& states) {
    evaluate(block, row, time, stage, states, row_rates_.arrays());
  };
  if (scheme_->method.makes_whole_step()) {
    flow_half_step(cells, row.count[0], stage, update);
    evaluate_at(stage.time + 0.5 * stage.step, states_.arrays());
  } else if (scheme_->averages_sources()) {
    find_excess(patch.surroundings(), row, conserved_);
    change_states(cells, -1.0, change_.arrays(), row.count[0]);
    evaluate_at(stage.time, states_.arrays());
    add_curvature(patch.surroundings(), row);
  } else {
    evaluate_at(stage.time, cells);
  }
  return row_rates_.arrays();
}

/// The second differences over 24. At a boundary they are those of the next cell inside, which costs no order in the
/// mean: ghost cells need not continue the flow smoothly, and have no sources of their own.
void PatchSources::find_excess(const Surroundings& surroundings, const Box& row, const PatchArray& values) const {
  const Variables cells = values.at(first_of(row));
  const Variables excess = change_.arrays();
  for (std::int64_t variable = 0; variable < excess.count; ++variable) {
    std::fill_n(excess[variable], row.count[0], 0.0);
  }
  for (int axis = 0; axis < scheme_->dimension(); ++axis) {
    const Line& line = surroundings.line(axis);
    const std::int64_t stride = values.stride()[axis];
    for (std::int64_t i = 0; i < row.count[0] && line.upper - line.lower >= 3; ++i) {
      const std::int64_t place = axis == 0 ? i : row.first[axis];
      const std::int64_t middle = i + (std::clamp(place, line.lower + 1, line.upper - 2) - place) * stride;
      for (std::int64_t variable = 0; variable < excess.count; ++variable) {
        const double* const value = cells[variable] + middle;
        excess[variable][i] += (value[-stride] + value[stride]) - 2.0 * value[0];
      }
    }
  }
  for (std::int64_t variable = 0; variable < excess.count; ++variable) {
    std::for_each_n(excess[variable], row.count[0], [](double& sum) { sum /= 24.0; });
  }
}

/// At most half the rate itself, so that a source with a jump keeps its sign: heating must not cool the cell beside it.
void PatchSources::add_curvature(const Surroundings& surroundings, const Box& row) const {
  find_excess(surroundings, row, cell_rates_);
  const Variables rates = row_rates_.arrays();
  for (std::int64_t variable = 0; variable < rates.count; ++variable) {
    std::transform(
        rates[variable], rates[variable] + row.count[0], change_.arrays()[variable], rates[variable],
        [](double rate, double more) { return rate + std::clamp(more, -0.5 * std::abs(rate), 0.5 * std::abs(rate)); });
  }
}

}  // namespace fluxlab::host
