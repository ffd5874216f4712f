#include "framework/solver/ghost_layer.hpp"

#include <fluxlab/componentwise.hpp>
#include <fluxlab/errors.hpp>

#include "framework/solver/ghost_average.hpp"
#include "framework/solver/kernels.hpp"
#include "framework/solver/sources.hpp"

namespace fluxlab::host {
namespace {

/// One state as arrays.
class SingleCell {
 public:
  SingleCell(const CellState& state, int dimension) : arrays_(strided_arrays(values_.data(), 1, dimension)) {
    store_cell(state, arrays_, 0);
  }
  SingleCell(const SingleCell&) = delete;
  SingleCell& operator=(const SingleCell&) = delete;
  ~SingleCell() = default;
  [[nodiscard]] const Arrays& arrays() const { return arrays_; }

 private:
  std::array<double, FLUXLAB_SLOTS> values_{};
  Arrays arrays_;
};

/// Each variable by its own amount, so that their ratios change too.
CellState nudged(CellState state) {
  constexpr double nudge = 1e-7;
  for (double& component : state.velocity) {
    component += nudge * (std::abs(component) + std::sqrt(state.pressure / state.density));
  }
  state.density *= 1.0 + 2.0 * nudge;
  state.pressure *= 1.0 + 5.0 * nudge;
  return state;
}

bool same_state(const CellState& a, const CellState& b) {
  return a.density == b.density && a.velocity == b.velocity && a.pressure == b.pressure;
}

}  // namespace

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

void GhostFiller::fill_unknowns(const GhostLayer& layer) {
  fill(layer);
  if (scheme_->boundary(layer.axis, layer.side).gives_midpoints() && scheme_->needs_ghost_averages() &&
      !scheme_->holds_equilibrium) {
    take_averages(layer);
  }
}

void GhostFiller::take_averages(const GhostLayer& layer) const {
  for_each_cell(layer.box, [&](const Index& cell, std::int64_t position) { take_average(layer, cell, position); });
}

/// Asks the boundary for the ghost cells around this one, with the same cells inside.
void GhostFiller::take_average(const GhostLayer& layer, const Index& cell, std::int64_t position) const {
  const int dimension = scheme_->dimension();
  const auto ask = [&](const Index& at, const Arrays& mirror, const Arrays& nearest) -> std::optional<CellState> {
    const SingleCell ghost({}, dimension);
    const Box box{{at[0], at[1], at[2]}, {1, 1, 1}};
    try {
      scheme_->boundary(layer.axis, layer.side)
          .fill({sizeof(fluxlab_ghost_layer),
                 layer.axis,
                 layer.side,
                 box,
                 layer.time,
                 mirror,
                 nearest,
                 {},
                 ghost.arrays(),
                 {},
                 {},
                 {}});
    } catch (const RunError&) {
      return std::nullopt;  // the scheme itself may never need that cell
    }
    return load_cell<State>(ghost.arrays(), 0);
  };
  const CellState here = load_cell<State>(layer.ghost, position);
  const Arrays mirror = advanced(layer.mirror, position);
  const Arrays nearest = advanced(layer.nearest, position);
  std::optional<CellState> response;
  const auto prescribed = [&](const Index& at) -> std::optional<CellState> {
    const std::optional<CellState> there = ask(at, mirror, nearest);
    if (!there || same_state(*there, here)) {
      return there;
    }
    if (!response) {
      response = ask(cell, SingleCell(nudged(load_cell<State>(mirror, 0)), dimension).arrays(),
                     SingleCell(nudged(load_cell<State>(nearest, 0)), dimension).arrays());
    }
    // A variable that responds to the cells inside is made from averages, and so counts as one.
    return componentwise([](double own, double moved, double other) { return moved == own ? other : own; }, here,
                         response.value_or(here), response ? *there : here);
  };
  const Gas gas(scheme_->setting.gamma);
  CellVector excess{};
  for (int axis = 0; axis < dimension; ++axis) {
    // Only cells that a boundary must expect: its own layers, and along the side none farther out than this one.
    const std::int64_t cells = scheme_->setting.mesh.cells[axis];
    const std::int64_t outside = layer.side == 0 ? -FLUXLAB_MAX_GHOST_CELLS : cells;
    const GhostLine line =
        axis == layer.axis ? GhostLine{axis, outside, outside + FLUXLAB_MAX_GHOST_CELLS - 1}
                           : GhostLine{axis, std::min<std::int64_t>(cell[axis], 0), std::max(cell[axis], cells - 1)};
    excess += ghost_excess(cell, here, line, std::cref(prescribed), gas);
  }
  if (excess.mass != 0.0 || excess.momentum != std::array<double, 3>{} || excess.energy != 0.0) {
    const CellState average = gas.primitive(gas.conserved(here) + excess);
    store_cell(is_positive(average) ? average : here, layer.ghost, position);
  }
}

}  // namespace fluxlab::host
