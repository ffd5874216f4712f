#include "framework/loading/released_rows.hpp"

#include <algorithm>
#include <cstdint>
#include <fluxlab/plugin.hpp>

namespace fluxlab::host {
namespace {

using SlotRows = std::array<double*, FLUXLAB_SLOTS>;

/// In the order of the variables.
SlotRows rows_of_slots(const Arrays& slots, std::int64_t dimension, std::int64_t axis) {
  SlotRows rows{};
  std::copy_n(rotated(slots, static_cast<int>(axis)).slot, rows.size(), rows.begin());
  rows[dimension + 1] = slots.slot[FLUXLAB_ENERGY];
  return rows;
}

/// In doubles; the rows need not be of one array.
std::int64_t gap_after(const SlotRows& rows, std::int64_t variable) {
  return (reinterpret_cast<std::intptr_t>(rows[variable + 1]) - reinterpret_cast<std::intptr_t>(rows[variable])) /
         std::int64_t{sizeof(double)};
}

bool lie_evenly(const SlotRows& rows, std::int64_t dimension) {
  bool even = true;
  for (std::int64_t variable = 1; variable <= dimension; ++variable) {
    even = even && gap_after(rows, variable) == gap_after(rows, 0);
  }
  return even;
}

}  // namespace

fluxlab_bounds released_row(const Ranges& ranges) {
  const double* const speeds = ranges.greatest_wave_speed;
  return {sizeof(fluxlab_bounds),           ranges.least_bounded[0],    ranges.greatest_bounded[0],
          ranges.least_bounded[1],          ranges.greatest_bounded[1], ranges.greatest_signal_speed,
          {speeds[0], speeds[1], speeds[2]}};
}

fluxlab_sample released_row(const fluxlab_general_sample& sample) {
  return {sizeof(fluxlab_sample), sample.mesh, sample.box, sample.time, slots_of(sample.values)};
}

fluxlab_ghost_layer released_row(const fluxlab_general_ghosts& layer) {
  return {sizeof(fluxlab_ghost_layer),
          layer.axis,
          layer.side,
          layer.box,
          layer.time,
          slots_of(layer.mirror),
          slots_of(layer.nearest),
          slots_of(layer.exact),
          slots_of(layer.ghost),
          slots_of(layer.source),
          slots_of(layer.equilibrium),
          slots_of(layer.nearest_equilibrium),
          {layer.normal[0], layer.normal[1]}};
}

fluxlab_source_row released_row(const fluxlab_general_source_row& row) {
  return {sizeof(fluxlab_source_row), row.box, row.time, slots_of(row.state), slots_of(row.rate)};
}

fluxlab_functional_row released_row(const fluxlab_general_functional_row& row) {
  fluxlab_functional_row released{sizeof(released),        row.count, row.time, {}, slots_of(row.state),
                                  slots_of(row.reference), row.box,   {},       {}, {}};
  std::copy_n(row.integrand, FLUXLAB_MAX_INTEGRANDS, released.integrand);
  std::copy_n(row.periodic, 3, released.periodic);
  for (int face = 0; face < 6; ++face) {
    released.neighbour[face / 2][face % 2] = slots_of(row.neighbour[face / 2][face % 2]);
    released.flux[face / 2][face % 2] = slots_of(row.flux[face / 2][face % 2]);
  }
  return released;
}

fluxlab_block released_row(const fluxlab_general_block& block, double gamma, std::vector<Arrays>& scratch) {
  std::transform(block.scratch, block.scratch + scratch.size(), scratch.begin(),
                 [](const Variables& variables) { return slots_of(variables); });
  fluxlab_block released{sizeof(released),
                         block.dimension,
                         gamma,
                         block.box,
                         {},
                         block.time,
                         block.step,
                         {},
                         {},
                         slots_of(block.cells),
                         {},
                         scratch.data(),
                         block.parts,
                         block.stage_step};
  for (int axis = 0; axis < 3; ++axis) {
    released.width[axis] = block.width[axis];
    released.greatest_wave_speed[axis] = block.ranges->greatest_wave_speed[axis];
    released.stride[axis] = block.stride[axis];
    released.flux[axis] = slots_of(block.flux[axis]);
  }
  return released;
}

fluxlab_snapshot ReleasedReader::snapshot(const fluxlab_general_snapshot& snapshot) {
  return {sizeof(fluxlab_snapshot), snapshot.path,     snapshot.time, snapshot.step,
          snapshot.resolved_case,   snapshot.versions, &read,         this};
}

int ReleasedReader::read(void* self, const Box* box, const Arrays* values, fluxlab_error* error) {
  const ReleasedReader& own = *static_cast<const ReleasedReader*>(self);
  return detail::guarded(error, [&] {
    const std::int64_t count = std::max<std::int64_t>(cell_count(*box), 0);
    std::vector<double> room((own.dimension_ + 2) * count + 1);
    const Variables variables{room.data(), count, own.dimension_ + 2};
    detail::call_host(own.reader_->read, own.reader_->host, box, &variables);
    const Arrays read = slots_of(variables);
    for (int slot = 0; slot < FLUXLAB_SLOTS; ++slot) {
      if (values->slot[slot] != nullptr && read.slot[slot] != nullptr) {
        std::copy_n(read.slot[slot], count, values->slot[slot]);
      }
    }
  });
}

LentSlots::LentSlots(const Arrays& slots, std::int64_t dimension, std::int64_t axis, std::int64_t count)
    : rows_(rows_of_slots(slots, dimension, axis)), variables_{rows_[0], gap_after(rows_, 0), dimension + 2} {
  if (lie_evenly(rows_, dimension)) {
    return;
  }
  variables_.pitch = (count + FLUXLAB_ROW_PADDING - 1) / FLUXLAB_ROW_PADDING * FLUXLAB_ROW_PADDING;
  copy_.resize(variables_.count * variables_.pitch);
  variables_.first = copy_.data();
  for (std::int64_t variable = 0; variable < variables_.count; ++variable) {
    std::copy_n(rows_[variable], variables_.pitch, variables_[variable]);
  }
}

void LentSlots::give_back() const {
  for (std::int64_t variable = 0; variable < variables_.count && !copy_.empty(); ++variable) {
    std::copy_n(variables_[variable], variables_.pitch, rows_[variable]);
  }
}

std::int64_t LentSlots::axis_of(const Arrays& slots, std::int64_t dimension) {
  std::int64_t axis = dimension - 1;
  while (axis > 0 && !lie_evenly(rows_of_slots(slots, dimension, axis), dimension)) {
    --axis;
  }
  return axis;
}

}  // namespace fluxlab::host
