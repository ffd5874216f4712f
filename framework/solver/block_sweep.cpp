#include "framework/solver/block_sweep.hpp"

#include "framework/solver/sources.hpp"

namespace fluxlab::host {
namespace {

/// Replaces the row's sources by its whole rate less the drift, which cancel exactly on the equilibrium.
void take_net_rates(const RowUpdate& update, const Variables& drift, const StageConstants& constants, int dimension) {
  for (std::int64_t variable = 0; variable < drift.count; ++variable) {
    double* const rates = update.source[variable];
    for (std::int64_t i = 0; i < update.count; ++i) {
      rates[i] = (rates[i] - outflow_rate(update, constants, dimension, variable, i)) - drift[variable][i];
    }
  }
}

/// Points at row (j, k) in the copies that the stage uses, and at memory `rows_ahead` of it.
void aim_update(const BlockCopies& block, std::int64_t j, std::int64_t k, std::int64_t first_row,
                std::int64_t rows_ahead, const Stage& stage, RowUpdate& update) {
  const Block& state = *block.copies[0];
  const std::int64_t row_size = state.row_size();
  const std::int64_t start = (k * state.box.count[1] + j) * row_size;
  const std::int64_t offset = start + first_row * state.pitch;
  const std::int64_t upcoming =
      std::min(start + rows_ahead * row_size, state.field_left - row_size) + first_row * state.pitch;
  update.count = state.box.count[0];
  update.pitch = state.pitch;
  update.copies[0] = state.values + offset;
  update.upcoming = state.values + upcoming;
  update.upcoming_other = nullptr;
  for (const std::vector<int>* used : {&stage.plan->written, &stage.plan->read}) {
    for (const int copy : *used) {
      update.copies[copy] = block.copies[copy]->values + offset;
      update.upcoming_other = block.copies[copy]->values + upcoming;
    }
  }
}

}  // namespace

void apply_rates(const BlockCopies& block, std::int64_t j, std::int64_t k, std::int64_t first_row,
                 const Variables& rates, const Stage& stage) {
  static const UpdateKernel kernel = kernel_for(0);
  RowUpdate update{};
  aim_update(block, j, k, first_row, 1, stage, update);
  update.variables = rates.count;
  update.source = rates;
  for (std::int64_t row = 0; row < rates.count && block.drift != nullptr; ++row) {
    std::transform(rates[row], rates[row] + update.count, block.drift->row(j, k)[first_row + row], rates[row],
                   std::minus());
  }
  if (update.count == update.pitch && update.count == rates.pitch) {  // without gaps they are one long row
    update.count *= std::exchange(update.variables, 1);
  }
  kernel(stage.constants, update);
}

BlockSweep::BlockSweep(const Scheme& scheme, const Field& field)
    : scheme_(&scheme),
      equations_(&scheme.equations()),
      update_(kernel_for(scheme.dimension(), scheme.geometry().is_mapped())),
      rates_(scheme.equations(), field.largest_block()[0]) {
  if (scheme.geometry().is_mapped()) {
    mapped_.emplace(scheme, field.largest_block()[0]);
  }
}

void BlockSweep::meet(const Box& block, const Ghosts& ghosts, const Stage& stage) {
  surroundings_ = ghosts.surroundings;
  if (mapped_) {
    mapped_->meet(*stage.metrics->of(block), *surroundings_);
  }
}

fluxlab_general_faces BlockSweep::face_row(const Box& block, int axis, const Stage& stage) const {
  return {sizeof(fluxlab_general_faces),
          block.count[0] + (axis == 0 ? 1 : 0),
          axis,
          cell_width(scheme_->setting.mesh, axis),
          stage.ranges->greatest_wave_speed[axis],
          stage.step,
          {},
          {},
          {}};
}

/// A face between two blocks is computed in both, and counted in one: a block counts the upper face of each of its
/// cells, and a lower face that lies on a boundary.
fluxlab_fall_back BlockSweep::fall_back_row(const Box& block, const Index& first, const fluxlab_general_faces& faces,
                                            const Variables& left, const Variables& right, double exposure) const {
  const int axis = static_cast<int>(faces.axis);
  const bool counts_lower_face = surroundings_->touches_end(axis, 0);
  const auto lowest = [&](int along) { return along == axis && !counts_lower_face ? 1 : 0; };
  const auto end = [&](int along) { return block.count[along] + (along == axis ? 1 : 0); };
  for (int along = 1; along < 3; ++along) {
    if (first[along] < lowest(along) || first[along] >= end(along)) {
      return {sizeof(fluxlab_fall_back), &faces, left, right, exposure, 0, 0};
    }
  }
  return {sizeof(fluxlab_fall_back),
          &faces,
          left,
          right,
          exposure,
          lowest(0) - first[0],
          std::min(faces.count, end(0) - first[0])};
}

Variables BlockSweep::source_rates(const Box& block, std::int64_t j, std::int64_t k, const Stage& stage,
                                   const Variables& state) {
  write_source_rates(*scheme_, row_of(block, j, k), stage.time, state, rates_.arrays(), stage.greatest_speed());
  return rates_.arrays();
}

void BlockSweep::update_row(const BlockCopies& block, std::int64_t j, std::int64_t k, std::int64_t rows_ahead,
                            const Stage& stage, RowUpdate& update, Surveyor& surveyor) const {
  const Block& state = *block.copies[0];
  aim_update(block, j, k, 0, rows_ahead, stage, update);
  update.variables = state.variables;
  if (block.drift == nullptr) {
    update_(stage.constants, update);
  } else {
    take_net_rates(update, block.drift->row(j, k), stage.constants, scheme_->dimension());
    StageConstants rates_only = stage.constants;
    std::fill_n(rates_only.step_per_width, 3, 0.0);
    update_(rates_only, update);
  }
  // A loop of its own, while the row is still in the first cache level: short loops overlap their divisions.
  surveyor.add({update.copies[0], state.pitch, state.variables}, update.count, update.upcoming + 2 * state.pitch,
               mapped_ ? &update.metrics : nullptr);
}

fluxlab_general_functional_row BlockSweep::observed_row(const Box& block, double time) const {
  auto row = sized<fluxlab_general_functional_row>();
  row.count = block.count[0];
  row.time = time;
  for (int axis = 0; axis < scheme_->dimension(); ++axis) {
    row.periodic[axis] = scheme_->boundary(axis, 0).periodic() ? 1 : 0;
  }
  return row;
}

}  // namespace fluxlab::host
