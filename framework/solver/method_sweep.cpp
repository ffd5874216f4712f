#include "framework/solver/method_sweep.hpp"

#include <fluxlab/errors.hpp>

#include "framework/mesh/boxes.hpp"

namespace fluxlab::host {

namespace {

/// The cells, the fluxes by axis, the method's scratch arrays, and the sources' rates.
std::int64_t array_count(const Scheme& scheme) {
  return 1 + scheme.dimension() + scheme.method.traits().scratch_count +
         (scheme.has_sources() ? PatchSources::array_count(scheme) : 0);
}

}  // namespace

MethodSweep::MethodSweep(const Scheme& scheme, const Field& field)
    : BlockSweep(scheme, field),
      PartsServer(scheme.flux, scheme.reconstruction, scheme.method.second_flux()),
      arrays_(PatchArray::make(scheme.equations(), field.largest_block(), scheme.reach(), array_count(scheme))),
      patch_(scheme, arrays_.front()),
      fluxes_(std::span(arrays_).subspan(1, scheme.dimension())) {
  for (std::int64_t index = 0; index < scheme.method.traits().scratch_count; ++index) {
    scratch_.push_back(arrays_[1 + scheme.dimension() + index].at({}));
  }
  if (scheme.has_sources()) {
    sources_.emplace(scheme, field, std::span(arrays_).last(PatchSources::array_count(scheme)));
  }
}

double MethodSweep::bytes(const Scheme& scheme, const Index& largest_block) {
  auto cells = static_cast<double>(Rows::room_before + padded(largest_block[0]) + Rows::room_after);
  for (int axis = 1; axis < scheme.dimension(); ++axis) {
    cells *= static_cast<double>(largest_block[axis]) + 2.0 * scheme.reach();
  }
  const auto arrays = static_cast<double>(array_count(scheme));
  return arrays * cells * scheme.equations().count() * sizeof(double);
}

void MethodSweep::call_method(const Block& block, const Ghosts& ghosts, const Stage& stage) {
  box_ = block.box;
  stage_ = &stage;
  patch_.load(block, ghosts, stage.time);
  if (sources_) {
    sources_->prepare(box_, stage, patch_);
  }
  auto request = sized<fluxlab_general_block>();
  request.dimension = scheme().dimension();
  request.ranges = stage.ranges;
  request.stage_step = stage.stage_step;
  request.box = box_;
  request.time = stage.time;
  request.step = stage.step;
  request.cells = patch_.cells().at({});
  request.scratch = scratch_.data();
  request.parts = parts();
  for (int axis = 0; axis < 3; ++axis) {
    request.width[axis] = cell_width(scheme().setting.mesh, axis);
    request.stride[axis] = patch_.cells().stride()[axis];
  }
  for (int axis = 0; axis < scheme().dimension(); ++axis) {
    request.flux[axis] = fluxes_[axis].at({});
    faces_[axis] = face_row(box_, axis, stage);
  }
  scheme().method.fluxes(request);
}

std::pair<Variables, Variables> MethodSweep::cells_beside(int axis, const Index& face) const {
  const Variables above = patch_.cells().at(face);
  return {above.from(-patch_.cells().stride()[axis]), above};
}

void MethodSweep::restore(const fluxlab_general_faces& row, const Index& first) {
  const int axis = static_cast<int>(row.axis);
  bool inside = axis >= 0 && axis < scheme().dimension();
  for (int along = 0; along < 3 && inside; ++along) {
    const std::int64_t ghosts = along < scheme().dimension() ? scheme().reach() : 0;
    const std::int64_t last = first[along] + (along == 0 ? row.count - FLUXLAB_ROW_PADDING : 0);
    inside = first[along] - (along == axis ? 1 : 0) >= -ghosts && last < box_.count[along] + ghosts;
  }
  if (!inside) {
    throw RunError("it asked to restore the states of faces beyond its reach");
  }
  if (scheme().guards()) {
    const auto [left, right] = cells_beside(axis, first);
    equations().restore(fall_back_row(box_, first, row, left, right, 0.0), fall_backs().states);
  }
}

void MethodSweep::guard(int axis, const Index& first) {
  if (stage_->exposure[axis] == 0.0) {
    return;
  }
  fluxlab_general_faces& faces = faces_[axis];
  faces.flux = fluxes_[axis].at(first);
  const auto [left, right] = cells_beside(axis, first);
  equations().guard(fall_back_row(box_, first, faces, left, right, stage_->exposure[axis]), fall_backs().fluxes);
}

void MethodSweep::finish_row(std::int64_t j, std::int64_t k, RowFluxes& fluxes) {
  for (int axis = 0; axis < scheme().dimension(); ++axis) {
    const Index lower{0, j, k};
    Index upper = lower;
    ++upper[axis];
    if (lower[axis] == 0) {
      guard(axis, lower);
    }
    if (axis > 0) {
      guard(axis, upper);
    }
    fluxes[axis][0] = fluxes_[axis].at(lower);
    fluxes[axis][1] = fluxes_[axis].at(upper);
  }
}

void MethodSweep::advance(const BlockCopies& block, const Ghosts& ghosts, const Stage& stage, Surveyor& surveyor) {
  call_method(*block.cells, ghosts, stage);
  RowUpdate update{};
  for (std::int64_t k = 0; k < box_.count[2]; ++k) {
    for (std::int64_t j = 0; j < box_.count[1]; ++j) {
      finish_row(j, k, update.flux);
      if (sources_) {
        update.source = sources_->rates(box_, j, k, stage, patch_, update);
      }
      update_row(block, j, k, 2, stage, update, surveyor);
    }
  }
}

void MethodSweep::observe(const Block& block, const Ghosts& ghosts, const Stage& stage, const RowObserver& observer) {
  call_method(block, ghosts, stage);
  std::vector<std::pair<Index, fluxlab_general_functional_row>> rows;
  for_each_row({{0, 0, 0}, {box_.count[0], box_.count[1], box_.count[2]}}, [&](const Index& first) {
    fluxlab_general_functional_row& row = rows.emplace_back(first, observed_row(box_, stage.time)).second;
    finish_row(first[1], first[2], row.flux);
  });
  if (sources_) {
    patch_.load(block, ghosts, stage.time);  // they may have moved the cells
  }
  for (auto& [first, row] : rows) {
    row.box = row_of(box_, first[1], first[2]);
    row.state = patch_.cells().at(first);
    for (int face = 0; face < 2 * scheme().dimension(); ++face) {
      Index neighbour = first;
      neighbour[face / 2] += face % 2 == 0 ? -1 : 1;
      row.neighbour[face / 2][face % 2] = patch_.cells().at(neighbour);
    }
    observer(row);
  }
}

}  // namespace fluxlab::host
