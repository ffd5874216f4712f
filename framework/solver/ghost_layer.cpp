#include "framework/solver/ghost_layer.hpp"

#include "framework/solver/kernels.hpp"
#include "framework/solver/sources.hpp"

namespace fluxlab::host {

/// An atmosphere may end just beyond the mesh; cells past its top take `otherwise`.
Arrays GhostFiller::primitive_equilibrium(const Box& box, CellArrays& room, const Arrays& otherwise) const {
  const Arrays values = room.reset(scheme_->dimension(), cell_count(box));
  scheme_->balanced_source()->equilibrium(scheme_->setting.mesh, box, scheme_->point_values(), values);
  kernels_for(scheme_->dimension()).to_primitive(values, values, cell_count(box), scheme_->setting.gamma);
  for (std::int64_t i = 0; i < cell_count(box); ++i) {
    const bool positive = values.slot[FLUXLAB_DENSITY][i] > 0.0 && values.slot[FLUXLAB_PRESSURE][i] > 0.0;
    if (!positive) {
      copy_cells(advanced(otherwise, i), advanced(values, i), 1);
    }
  }
  return values;
}

void GhostFiller::fill(const GhostLayer& layer) {
  const Mesh& mesh = scheme_->setting.mesh;
  const Boundary& boundary = scheme_->boundary(layer.axis, layer.side);
  const std::int64_t count = cell_count(layer.box);
  if (scheme_->holds_equilibrium && !boundary.is_wall()) {
    copy_cells(primitive_equilibrium(layer.box, equilibrium_, layer.nearest), layer.ghost, count);
    return;
  }
  fluxlab_ghost_layer request{sizeof(request), layer.axis, layer.side,  layer.box, layer.time, layer.mirror,
                              layer.nearest,   {},         layer.ghost, {},        {},         {}};
  if (boundary.needs_exact_solution()) {
    request.exact = exact_.reset(mesh.dimension, count);
    if (scheme_->point_values()) {
      scheme_->initial.midpoints(mesh, layer.box, layer.time, request.exact);
    } else {
      scheme_->initial.averages(mesh, layer.box, layer.time, request.exact);
      kernels_for(mesh.dimension).to_primitive(request.exact, request.exact, count, scheme_->setting.gamma);
    }
  }
  if (boundary.needs_sources()) {
    Box inside = layer.box;
    inside.first[layer.axis] = layer.side == 0 ? 0 : mesh.cells[layer.axis] - 1;
    request.source = source_.reset(mesh.dimension, count);
    write_source_rates(*scheme_, inside, layer.time, layer.nearest, request.source);
    if (scheme_->balanced_source() != nullptr) {
      request.nearest_equilibrium = primitive_equilibrium(inside, nearest_equilibrium_, layer.nearest);
      request.equilibrium = primitive_equilibrium(layer.box, equilibrium_, request.nearest_equilibrium);
    }
  }
  boundary.fill(request);
}

}  // namespace fluxlab::host
