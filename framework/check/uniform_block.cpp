#include "framework/check/uniform_block.hpp"

#include <cmath>

namespace fluxlab::host {
namespace {

double not_written(std::int64_t /*row*/) { return NAN; }
double all_zero(std::int64_t /*row*/) { return 0.0; }

}  // namespace

UniformBlock::UniformBlock(const Scheme& scheme, const StateSpace& law, const Ranges& ranges)
    : PartsServer(scheme.flux, scheme.reconstruction, scheme.method.second_flux()),
      scheme_(&scheme),
      conserved_(law.narrowed(law.conserved(law.typical()), Form::conserved)),
      size_(stream_size(law)) {
  constexpr std::array<std::int64_t, 3> counts{11, 3, 2};
  double rate = 0.0;
  for (int axis = 0; axis < 3; ++axis) {
    const bool is_used = axis < scheme.dimension();
    // Along x the margin is also the room for the padding.
    const std::int64_t ghosts = axis == 0 ? FLUXLAB_MAX_GHOST_CELLS + FLUXLAB_ROW_PADDING : scheme.reach();
    const std::int64_t margin = is_used ? ghosts : 0;
    block_.box.count[axis] = is_used ? counts.at(axis) : 1;
    block_.width[axis] = cell_width(scheme.setting.mesh, axis);
    block_.stride[axis] = length_;
    origin_ += margin * length_;
    length_ = padded(length_ * (block_.box.count[axis] + 2 * margin));
    rate += is_used ? ranges.greatest_wave_speed[axis] / block_.width[axis] : 0.0;
  }
  block_.dimension = scheme.dimension();
  block_.step = block_.stage_step = 0.01 / (rate > 0.0 ? rate : 1.0);
  block_.ranges = &ranges;
  block_.parts = parts();

  const ElementProbe probe(scheme, law, 1);
  const CellArrays values = probe.states(scheme.method.point_count(),
                                         [&](std::int64_t, std::int64_t) { return law.conserved(law.typical()); });
  const CellArrays unknowns = probe.project(values.arrays());
  const CellValues primitive = law.narrowed(law.typical());
  block_.cells = add_arrays(primitive.size(), [&](std::int64_t v) { return primitive[v]; });
  block_.unknowns = add_arrays(unknowns.arrays().count, [&](std::int64_t row) { return unknowns.arrays()[row][0]; });
  for (int axis = 0; axis < scheme.dimension(); ++axis) {
    block_.flux[axis] = add_arrays(primitive.size(), not_written);
  }
  while (std::ssize(scratch_) < scheme.method.traits().scratch_count) {
    scratch_.push_back(add_arrays(primitive.size(), [&](std::int64_t v) { return primitive[v]; }));
  }
  block_.scratch = scratch_.data();
  if (scheme.method.marks_cells()) {
    block_.marks = add_arrays(1, all_zero).first;
    block_.new_marks = add_arrays(1, all_zero).first;
  }
}

Variables UniformBlock::add_arrays(std::int64_t rows, const std::function<double(std::int64_t)>& value) {
  const Variables arrays = arrays_.emplace_back(CellArrays::with_rows(rows, length_)).arrays();
  for (std::int64_t row = 0; row < rows; ++row) {
    std::fill_n(arrays[row], length_, value(row));
  }
  return arrays.from(origin_);
}

void UniformBlock::compute(double source_rate) {
  const std::int64_t n = conserved_.size();
  block_.own = add_arrays(scheme_->method.own_count(), not_written);
  block_.sources = block_.average_sources = {};
  if (source_rate != 0.0) {
    block_.sources = add_arrays(scheme_->method.point_count() * n,
                                [&](std::int64_t row) { return source_rate * conserved_[row % n]; });
    block_.average_sources = add_arrays(n, not_written);
  }
  scheme_->method.fluxes(scheme_->method.works_in_place() ? block_in_place() : block_);
}

/// All cells are alike, so the same ones serve for every row and side.
fluxlab_general_block UniformBlock::block_in_place() {
  in_place_.unknowns = block_.unknowns;
  for (auto& sides : in_place_.beyond) {
    sides[0] = sides[1] = block_.unknowns;
  }
  in_place_.rates = add_arrays(block_.own.count, not_written);
  in_place_.marks = block_.new_marks;
  fluxlab_general_block block = block_;
  block.in_place = &in_place_;
  block.unknowns = block.own = {};
  block.marks = block.new_marks = nullptr;
  return block;
}

void UniformBlock::finish_rows(std::int64_t j, std::int64_t k) {
  const std::int64_t* const count = block_.box.count;
  for (std::int64_t row = 0; row < in_place_.rates.count && j >= 0 && j < count[1] && k >= 0 && k < count[2]; ++row) {
    std::copy_n(in_place_.rates[row], count[0], block_.own[row] + j * block_.stride[1] + k * block_.stride[2]);
    std::fill_n(in_place_.rates[row], count[0], NAN);
  }
}

double UniformBlock::distance(const Variables& arrays, const std::function<double(std::int64_t)>& value) const {
  double greatest = 0.0;
  for_each_cell(block_.box, [&](const Index& cell, std::int64_t /*position*/) {
    for (std::int64_t row = 0; row < arrays.count; ++row) {
      const double found = arrays[row][cell[0] + cell[1] * block_.stride[1] + cell[2] * block_.stride[2]];
      greatest = std::isnan(found) ? HUGE_VAL : std::max(greatest, std::abs(found - value(row)));
    }
  });
  return greatest / size_;
}

double UniformBlock::own_change() const { return block_.step * distance(block_.own, all_zero); }

double UniformBlock::source_defect(double source_rate) const {
  return distance(block_.average_sources, [&](std::int64_t v) { return source_rate * conserved_[v]; });
}

}  // namespace fluxlab::host
