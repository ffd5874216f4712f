#include "framework/solver/sweep.hpp"

#include <fluxlab/gas.hpp>

namespace fluxlab::host {
namespace {

// A scratch row has room for ghosts before it, and after it for one more face, ghosts and padding.
constexpr std::int64_t room_before = FLUXLAB_ROW_PADDING;
constexpr std::int64_t room_after = std::int64_t{2} * FLUXLAB_ROW_PADDING;

/// Swaps the pointers so that the first velocity is the one along the axis.
template <int D, int Axis>
Arrays rotated(double* row, std::int64_t pitch) {
  Arrays arrays = strided_arrays(row, pitch, D);
  std::swap(arrays.slot[FLUXLAB_VELOCITY], arrays.slot[FLUXLAB_VELOCITY + Axis]);
  return arrays;
}

}  // namespace

Sweep::Sweep(const Scheme& scheme, const Field& field)
    : scheme_(&scheme), kernels_(&kernels_for(scheme.dimension())), reach_(scheme.reconstruction.reach()) {
  const int dimension = scheme.dimension();
  Index largest{1, 1, 1};
  for (const Block& block : field.blocks()) {
    for (int axis = 0; axis < 3; ++axis) {
      largest[axis] = std::max(largest[axis], block.box.count[axis]);
    }
  }
  pitch_ = room_before + padded(largest[0]) + room_after;
  row_size_ = (dimension + 2) * pitch_;
  const std::int64_t ghost_rows = std::int64_t{2} * reach_;
  layer_rows_ = dimension == 3 ? largest[1] + ghost_rows : 1;
  outer_fluxes_.resize(dimension == 3 ? largest[1] : 1);

  const std::array singles{&x_flux_, &spare_flux_, &middle_flux_, &middle_spare_, &left_, &right_, &source_};
  const std::int64_t ring_layers = ghost_rows + 1;
  const std::int64_t size = (ring_layers * layer_rows_ + std::ssize(outer_fluxes_) + std::ssize(singles)) * row_size_;
  storage_ = AlignedArray(size + room_before);
  std::fill_n(storage_.data(), size + room_before, 1.0);
  double* next = storage_.data() + room_before;
  ring_ = next;
  layers_.resize(largest[dimension == 3 ? 2 : 1] + ghost_rows);
  next += ring_layers * layer_rows_ * row_size_;
  for (double*& row : outer_fluxes_) {
    row = std::exchange(next, next + row_size_);
  }
  for (double** row : singles) {
    *row = std::exchange(next, next + row_size_);
  }
}

void Sweep::begin(const Block& block, const Ghosts& ghosts, const Stage& stage, int ring_layers) {
  for (std::int64_t layer = 0; layer < std::ssize(layers_); ++layer) {
    layers_[layer] = layer < ring_layers ? ring_ + layer * layer_rows_ * row_size_ : layers_[layer - ring_layers];
  }
  block_ = &block;
  equal_rows_ = 0;
  ghosts_ = &ghosts;
  stage_ = &stage;
  for (int axis = 0; axis < scheme_->dimension(); ++axis) {
    faces_[axis] = {sizeof(fluxlab_face_row),
                    block.box.count[0] + (axis == 0 ? 1 : 0),
                    block.dimension,
                    axis,
                    scheme_->setting.gamma,
                    cell_width(scheme_->setting.mesh, axis),
                    stage.wave_speed[axis],
                    {},
                    {},
                    {}};
  }
}

template <int D>
double* Sweep::primitive_row(std::int64_t j, std::int64_t k) const {
  return D == 3 ? layers_[k + reach_] + (j + reach_) * row_size_ : layers_[j + reach_];
}

template <int D>
void Sweep::load_row(std::int64_t j, std::int64_t k) {
  const std::int64_t* const count = block_->box.count;
  double* const row = primitive_row<D>(j, k);
  std::int64_t filled = count[0];
  if (const bool beyond_y = j < 0 || j >= count[1]; beyond_y || k < 0 || k >= count[2]) {
    const int axis = beyond_y ? 1 : 2;
    const std::int64_t along = beyond_y ? j : k;
    const std::int64_t layer = along < 0 ? -1 - along : along - count[axis];
    const std::int64_t offset = layer * face_cells(block_->box, axis) + (beyond_y ? k : j) * count[0];
    copy_cells(shifted((*ghosts_)[axis][along < 0 ? 0 : 1], offset), strided_arrays(row, pitch_, D), count[0]);
  } else {
    kernels_->to_primitive(block_->row(j, k), strided_arrays(row, pitch_, D), count[0], scheme_->setting.gamma);
    for (std::int64_t layer = 0; layer < reach_; ++layer) {
      const std::int64_t ghost = (layer * count[2] + k) * count[1] + j;
      for (int variable = 0; variable < D + 2; ++variable) {
        row[variable * pitch_ - 1 - layer] = (*ghosts_)[0][0].slot[slot_of(variable, D)][ghost];
        row[variable * pitch_ + count[0] + layer] = (*ghosts_)[0][1].slot[slot_of(variable, D)][ghost];
      }
    }
    filled += reach_;
  }
  // Padding that repeats the last state is admissible, and its faces take a flux's cheapest path.
  for (int variable = 0; variable < D + 2; ++variable) {
    double* const padding = row + variable * pitch_ + filled;
    std::fill_n(padding, FLUXLAB_ROW_PADDING, double{padding[-1]});
  }
}

template <int D>
void Sweep::load_layer(std::int64_t outer) {
  if constexpr (D == 3) {
    const std::int64_t margin = outer >= 0 && outer < block_->box.count[2] ? reach_ : 0;
    for (std::int64_t j = -margin; j < block_->box.count[1] + margin; ++j) {
      load_row<D>(j, outer);
    }
  } else {
    load_row<D>(outer, 0);
  }
}

/// Of the faces below row (j, k) along the axis; along x, of all the row's faces.
template <int D, int Axis>
void Sweep::compute_fluxes(std::int64_t j, std::int64_t k, double* target) {
  fluxlab_face_row& faces = faces_[Axis];
  faces.flux = rotated<D, Axis>(target, pitch_);
  if (!scheme_->reconstruction.piecewise_constant()) {
    compute_reconstructed_fluxes<D, Axis>(j, k);
    return;
  }
  faces.left = rotated<D, Axis>(primitive_row<D>(j - int{Axis == 1}, k - int{Axis == 2}) - int{Axis == 0}, pitch_);
  faces.right = rotated<D, Axis>(primitive_row<D>(j, k), pitch_);
  scheme_->flux.compute(faces);
}

template <int D, int Axis>
void Sweep::compute_reconstructed_fluxes(std::int64_t j, std::int64_t k) {
  fluxlab_face_row& faces = faces_[Axis];
  faces.left = rotated<D, Axis>(left_, pitch_);
  faces.right = rotated<D, Axis>(right_, pitch_);
  fluxlab_stencil_row stencil{sizeof(stencil), faces.count, D, faces.gamma, {}, faces.left, faces.right};
  for (int shift = -reach_; shift < reach_; ++shift) {
    double* const row = primitive_row<D>(j + (Axis == 1 ? shift : 0), k + (Axis == 2 ? shift : 0));
    stencil.cells[shift + reach_] = rotated<D, Axis>(row + (Axis == 0 ? shift : 0), pitch_);
  }
  scheme_->reconstruction.reconstruct(stencil);
  if (stage_->exposure[Axis] == 0.0) {
    scheme_->flux.compute(faces);
    return;
  }
  const bool counts_lower_face = block_->box.first[Axis] == 0 && !scheme_->boundary(Axis, 0).periodic();
  CountedFaces counted{0, faces.count};
  if (!counts_lower_face && (Axis == 0 || (Axis == 1 ? j : k) == 0)) {
    counted.first = Axis == 0 ? 1 : faces.count;
  }
  const Arrays& left_cells = stencil.cells[reach_ - 1];
  const Arrays& right_cells = stencil.cells[reach_];
  fall_backs_.states += kernels_->restore_states(faces, left_cells, right_cells, counted);
  scheme_->flux.compute(faces);
  fall_backs_.fluxes += kernels_->protect_fluxes(faces, left_cells, right_cells, stage_->exposure[Axis], counted);
}

/// Computes the fluxes below row (j, k), which lie above the row being visited, and keeps them for the next.
template <int D, int Axis>
void Sweep::step_up(std::int64_t j, std::int64_t k, double*& below, double*& above, RowFluxes& fluxes) {
  compute_fluxes<D, Axis>(j, k, above);
  fluxes[Axis][0] = strided_arrays(below, pitch_, D);
  fluxes[Axis][1] = strided_arrays(above, pitch_, D);
  std::swap(below, above);
}

/// A layer is a row in 2D and a plane in 3D.
template <int D, class Visitor>
void Sweep::visit_layer(std::int64_t outer, RowFluxes& fluxes, const Visitor& visitor) {
  load_layer<D>(outer + reach_);
  if constexpr (D == 2) {
    compute_fluxes<D, 0>(outer, 0, x_flux_);
    step_up<D, 1>(outer + 1, 0, outer_fluxes_[0], spare_flux_, fluxes);
    visitor(outer, 0);
  } else {
    compute_fluxes<D, 1>(0, outer, middle_flux_);
    for (std::int64_t j = 0; j < block_->box.count[1]; ++j) {
      compute_fluxes<D, 0>(j, outer, x_flux_);
      step_up<D, 1>(j + 1, outer, middle_flux_, middle_spare_, fluxes);
      step_up<D, 2>(j, outer + 1, outer_fluxes_[j], spare_flux_, fluxes);
      visitor(j, outer);
    }
  }
}

/// Calls visitor(j, k) with `fluxes` set, unless shortcut(layer) has dealt with the layer. A row is read before the
/// visitor sees it or any row after it.
template <int D, class Visitor, class Shortcut>
void Sweep::visit_rows(RowFluxes& fluxes, const Visitor& visitor, const Shortcut& shortcut) {
  fluxes[0][0] = strided_arrays(x_flux_, pitch_, D);
  fluxes[0][1] = strided_arrays(x_flux_ + 1, pitch_, D);
  if constexpr (D == 1) {
    load_row<D>(0, 0);
    compute_fluxes<D, 0>(0, 0, x_flux_);
    visitor(0, 0);
  } else {
    for (std::int64_t outer = -reach_; outer < reach_; ++outer) {
      load_layer<D>(outer);
    }
    for (std::int64_t j = 0; j < (D == 3 ? block_->box.count[1] : 1); ++j) {
      compute_fluxes<D, D - 1>(j, 0, outer_fluxes_[j]);
    }
    for (std::int64_t outer = 0; outer < block_->box.count[D - 1]; ++outer) {
      if (!shortcut(outer)) {
        visit_layer<D>(outer, fluxes, visitor);
      }
    }
  }
}

/// In 2D, bit for bit and with its ghost cells. Neither row may have been updated yet.
bool Sweep::equals_row_before(std::int64_t j) const {
  const std::int64_t rows = block_->box.count[1];
  bool equal = j < rows && same_bits(block_->row(j, 0).slot[0], block_->row(j - 1, 0).slot[0], 4 * block_->pitch);
  for (std::int64_t ghost = j; equal && ghost < reach_ * rows; ghost += rows) {
    for (const Arrays& side : (*ghosts_)[0]) {
      equal = equal && std::all_of(std::begin(side.slot), std::end(side.slot), [&](const double* values) {
                return values == nullptr || same_bits(values + ghost, values + ghost - 1, 1);
              });
    }
  }
  return equal;
}

/// If the stencils of rows j and j - 1 hold nothing but copies of one row, so do the ring and the kept fluxes, and
/// row j's result is that of the row before. Riemann problems have wide zones that do not vary along y.
bool Sweep::repeat_row(std::int64_t j, const Block& start) {
  const std::int64_t size = 4 * block_->pitch;
  equal_rows_ = equals_row_before(j + reach_) ? equal_rows_ + 1 : 0;
  const FallBacks before = std::exchange(before_last_row_, fall_backs_);
  if (equal_rows_ <= std::int64_t{2} * reach_ ||
      (stage_->constants.start_weight != 0.0 &&
       !same_bits(start.row(j, 0).slot[0], start.row(j - 1, 0).slot[0], size))) {
    return false;
  }
  if (stage_->saves_start) {
    std::copy_n(block_->row(j, 0).slot[0], size, start.row(j, 0).slot[0]);
  }
  std::copy_n(block_->row(j - 1, 0).slot[0], size, block_->row(j, 0).slot[0]);
  fall_backs_.states += fall_backs_.states - before.states;
  fall_backs_.fluxes += fall_backs_.fluxes - before.fluxes;
  return true;
}

Box Sweep::row_box(std::int64_t j, std::int64_t k) const {
  const Box& box = block_->box;
  return {{box.first[0], box.first[1] + j, box.first[2] + k}, {box.count[0], 1, 1}};
}

Arrays Sweep::source_rates(const Arrays& state, std::int64_t j, std::int64_t k) {
  std::fill_n(source_, row_size_ - room_before, 0.0);
  const fluxlab_source_row row{sizeof(row), row_box(j, k), stage_->time, state,
                               strided_arrays(source_, pitch_, block_->dimension)};
  for (const Source& source : scheme_->sources) {
    source.add(row);
  }
  return row.rate;
}

void Sweep::advance(const Block& block, const Block& start, const Ghosts& ghosts, const Stage& stage,
                    LaneExtremes& extremes) {
  begin(block, ghosts, stage, 2 * reach_);
  with_dimension(block.dimension, [&]<int D>(std::integral_constant<int, D>) {
    RowUpdate update{};
    update.count = block.box.count[0];
    visit_rows<D>(
        update.flux,
        [&](std::int64_t j, std::int64_t k) {
          update.state = block.row(j, k);
          update.start = start.row(j, k);
          const std::int64_t rows_ahead = D == 3 ? (reach_ + 1) * block.box.count[1] : reach_ + 2;
          const std::int64_t row_size = (D + 2) * block.pitch;
          update.upcoming = block.values +
                            std::min((k * block.box.count[1] + j + rows_ahead) * row_size, block.field_left - row_size);
          update.upcoming_start = &start == &block ? nullptr : start.values + (update.upcoming - block.values);
          if (stage.saves_start) {
            std::copy_n(update.state.slot[0], row_size, update.start.slot[0]);
          }
          if (!scheme_->sources.empty()) {
            update.source = source_rates(strided_arrays(primitive_row<D>(j, k), pitch_, D), j, k);
          }
          kernels_->update(stage.constants, update, extremes);
        },
        [&](std::int64_t j) { return D == 2 && stage.skips_repeats && repeat_row(j, start); });
  });
}

void Sweep::observe(const Block& block, const Ghosts& ghosts, const Stage& stage,
                    const std::function<void(fluxlab_functional_row&)>& observer) {
  begin(block, ghosts, stage, 2 * reach_ + 1);  // the row below is shown too
  with_dimension(block.dimension, [&]<int D>(std::integral_constant<int, D>) {
    auto row = sized<fluxlab_functional_row>();
    row.count = block.box.count[0];
    row.time = stage.time;
    visit_rows<D>(
        row.flux,
        [&](std::int64_t j, std::int64_t k) {
          row.box = row_box(j, k);
          row.state = strided_arrays(primitive_row<D>(j, k), pitch_, D);
          for (int face = 0; face < 2 * D; ++face) {
            Index shift{};
            shift[face / 2] = face % 2 == 0 ? -1 : 1;
            row.neighbour[face / 2][face % 2] =
                strided_arrays(primitive_row<D>(j + shift[1], k + shift[2]) + shift[0], pitch_, D);
            row.periodic[face / 2] = scheme_->boundary(face / 2, 0).periodic() ? 1 : 0;
          }
          observer(row);
        },
        [](std::int64_t /*layer*/) { return false; });
  });
}

}  // namespace fluxlab::host
