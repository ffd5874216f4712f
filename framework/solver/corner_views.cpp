#include "framework/solver/corner_views.hpp"

#include "framework/mesh/boxes.hpp"

namespace fluxlab::host {
namespace {

Box faces_of(Box cells, int axis) {
  ++cells.count[axis];
  return cells;
}

}  // namespace

CornerViews::CornerViews(const Scheme& scheme) : scheme_(&scheme) {
  for (const Direction& direction : directions_along(scheme.dimension(), 2, 3)) {
    corners_.push_back({direction});
  }
}

void CornerViews::read_views(const Box& block, const Patch& patch, const std::function<void(std::size_t)>& show) {
  const std::size_t orders = scheme_->dimension() == 3 ? 2 : 1;
  for (std::size_t view = 0; view < orders * scheme_->dimension(); ++view) {
    show(view);
    for (Corner& corner : corners_) {
      corner.ghosts = beyond(from_origin(block), corner.direction, scheme_->reach());
      const std::int64_t count = cell_count(corner.ghosts);
      const Variables seen =
          corner.seen[view % orders == 0 ? view / orders : 3].reset_rows(patch.shown().count(), count);
      patch.shown().read(corner.ghosts, seen);
      if (view % orders == 1) {
        take_mean(std::array{corner.seen[view / orders].arrays(), seen}, count, scheme_->method.marks_cells());
      }
    }
  }
}

void CornerViews::choose_parts(const Box& block, std::int64_t rows) {
  parts_.clear();
  for (const Corner& corner : corners_) {
    bool differs = false;
    for (int axis = 1; axis < scheme_->dimension(); ++axis) {
      for (std::int64_t row = 0; row < rows; ++row) {
        differs = differs ||
                  !same_bits(corner.seen[0].arrays()[row], corner.seen[axis].arrays()[row], cell_count(corner.ghosts));
      }
    }
    if (differs) {
      parts_.push_back({rim(from_origin(block), corner.direction, scheme_->reach())});
    }
  }
}

void CornerViews::turn_to(int axis, const Patch& patch) const {
  for (const Corner& corner : corners_) {
    patch.shown().write(corner.ghosts, corner.seen[axis].arrays());
  }
  patch.pad_rows();
}

void CornerViews::keep(int axis, const Outputs& outputs, Part& part) {
  if (!outputs.fluxes.empty()) {
    const Box faces = faces_of(part.cells, axis);
    outputs.fluxes[axis].read(faces, part.fluxes[axis].reset_rows(outputs.fluxes[axis].count(), cell_count(faces)));
  }
  if (outputs.further != nullptr) {
    outputs.further->read(part.cells, part.further[axis].reset_rows(outputs.further->count(), cell_count(part.cells)));
  }
}

void CornerViews::merge(const Outputs& outputs, const Part& part) const {
  for (int axis = 0; axis < std::ssize(outputs.fluxes); ++axis) {
    outputs.fluxes[axis].write(faces_of(part.cells, axis), part.fluxes[axis].arrays());
  }
  if (outputs.further != nullptr) {
    const std::array all{part.further[0].arrays(), part.further[1].arrays(), part.further[2].arrays()};
    take_mean(std::span(all).first(scheme_->dimension()), cell_count(part.cells), scheme_->method.marks_cells());
    outputs.further->write(part.cells, all[0]);
  }
}

void CornerViews::evaluate(const Box& block, const Patch& patch, const Outputs& outputs,
                           const std::function<void(std::size_t)>& show,
                           const std::function<void(const Box&, bool)>& call) {
  read_views(block, patch, show);
  choose_parts(block, patch.shown().count());
  const int last = scheme_->dimension() - 1;
  for (int axis = 0; axis < last && !parts_.empty(); ++axis) {
    turn_to(axis, patch);
    for (Part& part : parts_) {
      call(part.cells, false);
      keep(axis, outputs, part);
    }
  }
  turn_to(last, patch);
  call(from_origin(block), true);
  for (Part& part : parts_) {
    keep(last, outputs, part);
  }
  for (const Part& part : parts_) {  // only now, since parts may overlap
    merge(outputs, part);
  }
}

}  // namespace fluxlab::host
