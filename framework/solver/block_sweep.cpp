#include "framework/solver/block_sweep.hpp"

#include "framework/solver/sources.hpp"

namespace fluxlab::host {
namespace {

/// Replaces the row's sources by its whole rate less the drift. The terms are grouped as in the update that measured
/// the drift, so the two cancel exactly on the equilibrium.
void take_net_rates(const RowUpdate& update, const Arrays& drift, const StageConstants& constants,
                    std::int64_t dimension) {
  for (std::int64_t variable = 0; variable < dimension + 2; ++variable) {
    const int slot = slot_of(variable, dimension);
    double* const rates = update.source.slot[slot];
    for (std::int64_t i = 0; i < update.count; ++i) {
      double outflow = 0.0;
      for (int axis = 0; axis < dimension; ++axis) {
        outflow +=
            constants.inverse_width[axis] * (update.flux[axis][1].slot[slot][i] - update.flux[axis][0].slot[slot][i]);
      }
      rates[i] = (rates[i] - outflow) - drift.slot[slot][i];
    }
  }
}

}  // namespace

BlockSweep::BlockSweep(const Scheme& scheme, const Field& field)
    : scheme_(&scheme),
      kernels_(&kernels_for(scheme.dimension())),
      rates_(scheme.dimension(), field.largest_block()[0]) {}

fluxlab_face_row BlockSweep::face_row(const Box& block, int axis, const Stage& stage) const {
  return {sizeof(fluxlab_face_row),
          block.count[0] + (axis == 0 ? 1 : 0),
          scheme_->dimension(),
          axis,
          scheme_->setting.gamma,
          cell_width(scheme_->setting.mesh, axis),
          stage.wave_speed[axis],
          {},
          {},
          {},
          stage.step};
}

/// A block counts the upper face of each of its cells, and a lower face that lies on a boundary.
CountedFaces BlockSweep::counted_faces(const Box& block, int axis, const Index& first, std::int64_t count) const {
  const bool counts_lower_face = block.first[axis] == 0 && !scheme_->boundary(axis, 0).periodic();
  const auto lowest = [&](int along) { return along == axis && !counts_lower_face ? 1 : 0; };
  const auto end = [&](int along) { return block.count[along] + (along == axis ? 1 : 0); };
  for (int along = 1; along < 3; ++along) {
    if (first[along] < lowest(along) || first[along] >= end(along)) {
      return {0, 0};
    }
  }
  return {lowest(0) - first[0], std::min(count, end(0) - first[0])};
}

Arrays BlockSweep::source_rates(const Box& block, std::int64_t j, std::int64_t k, double time, const Arrays& state) {
  write_source_rates(*scheme_, row_of(block, j, k), time, state, rates_.arrays());
  return rates_.arrays();
}

void BlockSweep::update_row(const BlockCopies& block, std::int64_t j, std::int64_t k, std::int64_t rows_ahead,
                            const Stage& stage, RowUpdate& update, LaneExtremes& extremes) const {
  const Block& state = *block.copies[0];
  const std::int64_t row_size = (state.dimension + 2) * state.pitch;
  const std::int64_t offset = (k * state.box.count[1] + j) * row_size;
  const std::int64_t upcoming = std::min(offset + rows_ahead * row_size, state.field_left - row_size);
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
  if (block.drift == nullptr) {
    kernels_->update(stage.constants, update, extremes);
    return;
  }
  take_net_rates(update, block.drift->row(j, k), stage.constants, state.dimension);
  StageConstants rates_only = stage.constants;
  std::fill_n(rates_only.step_per_width, 3, 0.0);
  kernels_->update(rates_only, update, extremes);
}

fluxlab_functional_row BlockSweep::observed_row(const Box& block, double time) const {
  auto row = sized<fluxlab_functional_row>();
  row.count = block.count[0];
  row.time = time;
  for (int axis = 0; axis < scheme_->dimension(); ++axis) {
    row.periodic[axis] = scheme_->boundary(axis, 0).periodic() ? 1 : 0;
  }
  return row;
}

}  // namespace fluxlab::host
