#include "framework/solver/midpoint_sweep.hpp"

#include <fluxlab/general/constants.hpp>

#include "framework/solver/load_row.hpp"

namespace fluxlab::host {
namespace {

/// How many rows a layer has, without ghosts.
std::int64_t rows_in_layer(const Field& field) { return field.mesh().dimension == 3 ? field.largest_block()[1] : 1; }

bool same_rows(const Block& block, std::int64_t j) {
  return same_bits(block.row(j, 0).first, block.row(j - 1, 0).first, block.row_size());
}

void copy_row_before(const Block& block, std::int64_t j) {
  std::copy_n(block.row(j - 1, 0).first, block.row_size(), block.row(j, 0).first);
}

}  // namespace

MidpointSweep::MidpointSweep(const Scheme& scheme, const Field& field)
    : BlockSweep(scheme, field),
      reach_(scheme.reach()),
      is_constant_(scheme.reconstruction.piecewise_constant()),
      layer_rows_(rows_in_layer(field) + (scheme.dimension() == 3 ? 2 * reach_ : 0)),
      ring_(scheme.equations(), field.largest_block()[0], (2 * reach_ + 1) * layer_rows_),
      ring_starts_(field.largest_block()[scheme.dimension() == 3 ? 2 : 1] + std::int64_t{2} * reach_),
      states_(scheme.equations(), field.largest_block()[0], 4 + rows_in_layer(field)),
      left_(states_[0]),
      right_(states_[1]),
      upper_(states_[2]),
      flux_storage_(scheme.equations(), field.largest_block()[0], 4 + rows_in_layer(field)),
      x_fluxes_(flux_storage_[0]),
      above_{Variables(), flux_storage_[1], flux_storage_[2]},
      below_row_(flux_storage_[3]) {
  for (std::int64_t j = 0; j < rows_in_layer(field); ++j) {
    below_layer_.push_back(flux_storage_[4 + j]);
  }
  for (std::int64_t j = 0; j <= rows_in_layer(field); ++j) {
    kept_edges_.push_back(states_[3 + j]);
  }
  stencil_.size = sizeof(stencil_);
  stencil_.cells = stencil_cells_.data();
}

void MidpointSweep::begin(const Block& block, const Ghosts& ghosts, const Stage& stage, int ring_layers) {
  for (std::int64_t layer = 0; layer < std::ssize(ring_starts_); ++layer) {
    ring_starts_[layer] = layer < ring_layers ? layer * layer_rows_ : ring_starts_[layer - ring_layers];
  }
  meet(block.box, ghosts, stage);
  block_ = &block;
  equal_rows_ = 0;
  ghosts_ = &ghosts;
  stage_ = &stage;
  stencil_.ranges = stage.ranges;
  for (int axis = 0; axis < scheme().dimension(); ++axis) {
    faces_[axis] = face_row(block.box, axis, stage);
  }
}

template <int D>
Variables MidpointSweep::primitive_row(std::int64_t j, std::int64_t k) const {
  return ring_[D == 3 ? ring_starts_[k + reach_] + j + reach_ : ring_starts_[j + reach_]];
}

/// The primitive variables some cells along the axis from row (j, k).
template <int D, int Axis>
Variables MidpointSweep::shifted_row(std::int64_t j, std::int64_t k, int shift) const {
  const Variables row = primitive_row<D>(j + (Axis == 1 ? shift : 0), k + (Axis == 2 ? shift : 0));
  return row.from(Axis == 0 ? shift : 0);
}

template <int D>
void MidpointSweep::load_layer(std::int64_t outer) {
  const auto load = [&](std::int64_t j, std::int64_t k) {
    const Variables row = primitive_row<D>(j, k);
    pad_after(row, load_row(*block_, *ghosts_, reach_, j, k, equations(), row));
  };
  if constexpr (D == 3) {
    const std::int64_t margin = outer >= 0 && outer < block_->box.count[2] ? reach_ : 0;
    for (std::int64_t j = -margin; j < block_->box.count[1] + margin; ++j) {
      load(j, outer);
    }
  } else {
    load(outer, 0);
  }
}

/// Of the faces below row (j, k) along the axis; along x, of all the row's faces.
template <int D, int Axis>
[[gnu::always_inline]] inline void MidpointSweep::compute_fluxes(std::int64_t j, std::int64_t k, Variables target) {
  fluxlab_general_faces& faces = faces_[Axis];
  faces.flux = target;
  if (!is_constant_) {
    compute_reconstructed_fluxes<D, Axis>(j, k);
    return;
  }
  faces.left = shifted_row<D, Axis>(j, k, -1);
  faces.right = primitive_row<D>(j, k);
  compute_flux(faces, {0, j, k});
}

/// Points the stencil at the rows that lie from `lowest` to `highest` cells along the axis from row (j, k).
template <int D, int Axis>
void MidpointSweep::aim_stencil(std::int64_t j, std::int64_t k, int lowest, int highest) {
  for (int shift = lowest; shift <= highest; ++shift) {
    stencil_cells_[shift - lowest] = shifted_row<D, Axis>(j, k, shift);
  }
}

/// Sets the states of the faces below row (j, k). A reconstruction that has edges sees each cell once: a row's upper
/// edges are kept for the faces above it, which come next along that axis.
template <int D, int Axis>
void MidpointSweep::reconstruct(std::int64_t j, std::int64_t k) {
  const Reconstructor& reconstruction = scheme().reconstruction;
  fluxlab_general_faces& faces = faces_[Axis];
  const auto find_edges = [&](int shift, Variables upper) {
    aim_stencil<D, Axis>(j, k, shift + 1 - reach_, shift + reach_ - 1);
    stencil_.left = upper;
    Index first{0, j, k};
    first[Axis] += shift;
    reconstruct_row(stencil_, true, first);
  };
  stencil_.axis = Axis;
  stencil_.count = faces.count;
  stencil_.right = faces.right = right_;
  if (reconstruction.traits().has_edges == 0) {
    aim_stencil<D, Axis>(j, k, -reach_, reach_ - 1);
    stencil_.left = faces.left = left_;
    reconstruct_row(stencil_, false, {0, j, k});
  } else if constexpr (Axis == 0) {
    ++stencil_.count;
    find_edges(-1, left_);
    faces.left = left_;
    faces.right = right_.from(1);
  } else {
    Variables& kept = kept_edges_[Axis == 2 ? j + 1 : 0];
    if ((Axis == 1 ? j : k) == 0) {
      find_edges(-1, kept);
    }
    find_edges(0, upper_);
    faces.left = kept;
    std::swap(kept, upper_);
  }
}

template <int D, int Axis>
void MidpointSweep::compute_reconstructed_fluxes(std::int64_t j, std::int64_t k) {
  const fluxlab_general_faces& faces = faces_[Axis];
  reconstruct<D, Axis>(j, k);
  if (stage_->exposure[Axis] == 0.0) {
    compute_flux(faces, {0, j, k});
    return;
  }
  const fluxlab_fall_back row = fall_back_row(block_->box, {0, j, k}, faces, shifted_row<D, Axis>(j, k, -1),
                                              primitive_row<D>(j, k), stage_->exposure[Axis]);
  equations().restore(row, fall_backs().states);
  compute_flux(faces, {0, j, k});
  guard_flux(row, {0, j, k});
}

/// Computes the fluxes below row (j, k), which lie above the row being visited, and keeps them for the next.
template <int D, int Axis>
void MidpointSweep::step_up(std::int64_t j, std::int64_t k, Variables& below, RowFluxes& fluxes) {
  compute_fluxes<D, Axis>(j, k, above_[Axis]);
  fluxes[Axis][0] = below;
  fluxes[Axis][1] = above_[Axis];
  std::swap(below, above_[Axis]);
}

template <int D, class Visitor>
void MidpointSweep::visit_layer(std::int64_t outer, RowFluxes& fluxes, const Visitor& visitor) {
  load_layer<D>(outer + reach_);
  if constexpr (D == 2) {
    compute_fluxes<D, 0>(outer, 0, x_fluxes_);
    step_up<D, 1>(outer + 1, 0, below_layer_[0], fluxes);
    visitor(outer, 0);
  } else {
    compute_fluxes<D, 1>(0, outer, below_row_);
    for (std::int64_t j = 0; j < block_->box.count[1]; ++j) {
      compute_fluxes<D, 0>(j, outer, x_fluxes_);
      step_up<D, 1>(j + 1, outer, below_row_, fluxes);
      step_up<D, 2>(j, outer + 1, below_layer_[j], fluxes);
      visitor(j, outer);
    }
  }
}

/// Calls visitor(j, k) with `fluxes` set, unless shortcut(layer) has dealt with the layer. A row is read before the
/// visitor sees it or any row after it.
template <int D, class Visitor, class Shortcut>
void MidpointSweep::visit_rows(RowFluxes& fluxes, const Visitor& visitor, const Shortcut& shortcut) {
  fluxes[0][0] = x_fluxes_;
  fluxes[0][1] = x_fluxes_.from(1);
  if constexpr (D == 1) {
    load_layer<D>(0);
    compute_fluxes<D, 0>(0, 0, x_fluxes_);
    visitor(0, 0);
  } else {
    for (std::int64_t outer = -reach_; outer < reach_; ++outer) {
      load_layer<D>(outer);
    }
    for (std::int64_t j = 0; j < (D == 3 ? block_->box.count[1] : 1); ++j) {
      compute_fluxes<D, D - 1>(j, 0, below_layer_[j]);
    }
    for (std::int64_t outer = 0; outer < block_->box.count[D - 1]; ++outer) {
      if (!shortcut(outer)) {
        visit_layer<D>(outer, fluxes, visitor);
      }
    }
  }
}

/// In 2D, bit for bit and with its ghost cells. Neither row may have been updated yet.
bool MidpointSweep::equals_row_before(std::int64_t j) const {
  const std::int64_t rows = block_->box.count[1];
  bool equal = j < rows && same_rows(*block_, j);
  for (std::int64_t ghost = j; equal && ghost < reach_ * rows; ghost += rows) {
    for (const Variables& side : ghosts_->sides[0]) {
      for (std::int64_t variable = 0; variable < side.count; ++variable) {
        equal = equal && same_bits(side[variable] + ghost, side[variable] + ghost - 1, 1);
      }
    }
  }
  return equal;
}

/// If the stencils of rows j and j - 1 hold nothing but copies of one row, so do the ring and what is kept, and
/// row j's result is that of the row before. Riemann problems have wide zones that do not vary along y.
bool MidpointSweep::repeat_row(std::int64_t j, const BlockCopies& block) {
  const StagePlan& plan = *stage_->plan;
  equal_rows_ = equals_row_before(j + reach_) ? equal_rows_ + 1 : 0;
  const FallBacks before = std::exchange(before_last_row_, fall_backs());
  if (equal_rows_ <= std::int64_t{2} * reach_ ||
      !std::all_of(plan.read.begin(), plan.read.end(), [&](int copy) { return same_rows(*block.copies[copy], j); })) {
    return false;
  }
  copy_row_before(*block_, j);
  for (const int copy : plan.written) {
    copy_row_before(*block.copies[copy], j);
  }
  fall_backs().states += fall_backs().states - before.states;
  fall_backs().fluxes += fall_backs().fluxes - before.fluxes;
  return true;
}

void MidpointSweep::advance(const BlockCopies& block, const Ghosts& ghosts, const Stage& stage, Surveyor& surveyor) {
  begin(*block.cells, ghosts, stage, 2 * reach_);
  const Box& box = block_->box;
  const bool has_sources = scheme().has_sources();
  with_constant<1, 3>(scheme().dimension(), [&]<int D>(std::integral_constant<int, D>) {
    RowUpdate update{};
    visit_rows<D>(
        update.flux,
        [&](std::int64_t j, std::int64_t k) {
          if (has_sources) {
            update.source = source_rates(box, j, k, stage, primitive_row<D>(j, k));
          }
          update.metrics = metrics_from({0, j, k});
          update_row(block, j, k, D == 3 ? (reach_ + 1) * box.count[1] : reach_ + 2, stage, update, surveyor);
        },
        [&](std::int64_t j) { return D == 2 && stage.skips_repeats && repeat_row(j, block); });
  });
}

void MidpointSweep::observe(const Block& block, const Ghosts& ghosts, const Stage& stage, const RowObserver& observer) {
  begin(block, ghosts, stage, 2 * reach_ + 1);  // the row below is shown too
  with_constant<1, 3>(scheme().dimension(), [&]<int D>(std::integral_constant<int, D>) {
    fluxlab_general_functional_row row = observed_row(block.box, stage.time);
    visit_rows<D>(
        row.flux,
        [&](std::int64_t j, std::int64_t k) {
          row.box = row_of(block.box, j, k);
          row.state = primitive_row<D>(j, k);
          for (int face = 0; face < 2 * D; ++face) {
            Index shift{};
            shift[face / 2] = face % 2 == 0 ? -1 : 1;
            row.neighbour[face / 2][face % 2] = primitive_row<D>(j + shift[1], k + shift[2]).from(shift[0]);
          }
          observer(row);
        },
        [](std::int64_t /*layer*/) { return false; });
  });
}

}  // namespace fluxlab::host
