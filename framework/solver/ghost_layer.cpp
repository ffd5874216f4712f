#include "framework/solver/ghost_layer.hpp"

#include "framework/solver/ghost_average.hpp"
#include "framework/solver/mapped_mesh.hpp"
#include "framework/solver/sampling.hpp"
#include "framework/solver/sources.hpp"
#include "framework/system/failure.hpp"

namespace fluxlab::host {
namespace {

Variables as_cell(CellValues& state) { return {state.data(), 1, state.size()}; }

/// Each variable by its own amount, so that their ratios change too.
CellValues nudged(const CellValues& state, const Equations& equations) {
  constexpr double nudge = 1e-7;
  const CellValues scale = equations.has(Operation::scale) ? equations.evaluate(Operation::scale, state) : state;
  return CellValues::generate(state.size(), [&](std::int64_t v) {
    return state[v] + nudge * std::sqrt(static_cast<double>(v) + 2.0) * (scale[v] == 0.0 ? 1.0 : std::abs(scale[v]));
  });
}

}  // namespace

/// An atmosphere may end just beyond the mesh; cells past its top take `otherwise`.
Variables GhostFiller::primitive_equilibrium(const Box& box, CellArrays& room, const Variables& otherwise) const {
  const Variables values = room.reset(scheme_->equations(), cell_count(box));
  scheme_->balanced_source()->equilibrium(scheme_->setting.mesh, box, scheme_->point_values(), values);
  scheme_->equations().to_primitive(cell_count(box), values, values);
  for (std::int64_t i = 0; i < cell_count(box); ++i) {
    if (!scheme_->equations().is_admissible(read_cell(values, i))) {
      copy_cells(otherwise.from(i), values.from(i), 1);
    }
  }
  return values;
}

Variables GhostFiller::outward_normals(const GhostLayer& layer) {
  const Variables normals = normals_.reset_rows(2, cell_count(layer.box));
  const std::int64_t face = layer.in_solid ? layer.face : layer.side * scheme_->setting.mesh.cells[layer.axis];
  const double sign = layer.side == 0 ? -1.0 : 1.0;
  for_each_cell(layer.box, [&](Index cell, std::int64_t i) {
    cell[layer.axis] = face;
    const SizedDirection normal = mapped_face(*scheme_, layer.axis, 0, cell);
    normals[0][i] = sign * normal.x;
    normals[1][i] = sign * normal.y;
  });
  return normals;
}

void GhostFiller::fill(const GhostLayer& layer) {
  const Mesh& mesh = scheme_->setting.mesh;
  const Boundary& boundary = scheme_->boundary_at(layer.axis, layer.side, layer.in_solid);
  const std::int64_t count = cell_count(layer.box);
  if (scheme_->holds_equilibrium && !boundary.is_wall()) {
    copy_cells(primitive_equilibrium(layer.box, equilibrium_, layer.nearest), layer.ghost, count);
    return;
  }
  fluxlab_general_ghosts request{sizeof(request), layer.axis, layer.side,  layer.box, layer.time, layer.mirror,
                                 layer.nearest,   {},         layer.ghost, {},        {},         {}};
  if (scheme_->geometry().is_mapped()) {
    const Variables normals = outward_normals(layer);
    request.normal[0] = normals[0];
    request.normal[1] = normals[1];
  }
  if (boundary.needs_exact_solution()) {
    request.exact = exact_.reset(scheme_->equations(), count);
    if (scheme_->point_values()) {
      sample_midpoints(*scheme_, layer.box, layer.time, request.exact);
    } else {
      sample_averages(*scheme_, layer.box, layer.time, request.exact);
      scheme_->equations().to_primitive(count, request.exact, request.exact);
    }
  }
  if (boundary.needs_sources()) {
    Box inside = layer.box;
    inside.first[layer.axis] = layer.side == 0 ? 0 : mesh.cells[layer.axis] - 1;
    request.source = source_.reset(scheme_->equations(), count);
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
  if (!layer.in_solid && scheme_->boundary(layer.axis, layer.side).gives_midpoints() &&
      scheme_->needs_ghost_averages() && !scheme_->holds_equilibrium) {
    take_averages(layer);
  }
}

void GhostFiller::take_averages(const GhostLayer& layer) const {
  for_each_cell(layer.box, [&](const Index& cell, std::int64_t position) { take_average(layer, cell, position); });
}

/// Asks the boundary for the ghost cells around this one, with the same cells inside.
void GhostFiller::take_average(const GhostLayer& layer, const Index& cell, std::int64_t position) const {
  const int dimension = scheme_->dimension();
  const Equations& equations = scheme_->equations();
  const auto ask = [&](const Index& at, const Variables& mirror, const Variables& nearest) {
    CellValues ghost = equations.zeros();
    const Box box{{at[0], at[1], at[2]}, {1, 1, 1}};
    const fluxlab_general_ghosts request{sizeof(request), layer.axis, layer.side,     box, layer.time, mirror,
                                         nearest,         {},         as_cell(ghost), {},  {},         {}};
    // The scheme itself may never need that cell.
    const bool fails = failure_of([&] { scheme_->boundary(layer.axis, layer.side).fill(request); }).has_value();
    return fails ? std::nullopt : std::optional(ghost);
  };
  const CellValues here = read_cell(layer.ghost, position);
  const Variables mirror = layer.mirror.from(position);
  const Variables nearest = layer.nearest.from(position);
  std::optional<CellValues> response;
  const auto prescribed = [&](const Index& at) -> std::optional<CellValues> {
    std::optional<CellValues> there = ask(at, mirror, nearest);
    if (!there || *there == here) {
      return there;
    }
    if (!response) {
      CellValues other_mirror = nudged(read_cell(mirror, 0), equations);
      CellValues other_nearest = nudged(read_cell(nearest, 0), equations);
      response = ask(cell, as_cell(other_mirror), as_cell(other_nearest));
    }
    // A variable that responds to the cells inside is made from averages, and so counts as one.
    return CellValues::generate(
        here.size(), [&](std::int64_t v) { return response && (*response)[v] == here[v] ? (*there)[v] : here[v]; });
  };
  CellValues excess = equations.zeros();
  for (int axis = 0; axis < dimension; ++axis) {
    // Only cells that a boundary must expect: its own layers, and along the side none farther out than this one.
    const std::int64_t cells = scheme_->setting.mesh.cells[axis];
    const std::int64_t outside = layer.side == 0 ? -FLUXLAB_MAX_GHOST_CELLS : cells;
    const GhostLine line =
        axis == layer.axis ? GhostLine{axis, outside, outside + FLUXLAB_MAX_GHOST_CELLS - 1}
                           : GhostLine{axis, std::min<std::int64_t>(cell[axis], 0), std::max(cell[axis], cells - 1)};
    excess += ghost_excess(cell, here, line, std::cref(prescribed), equations);
  }
  if (excess != equations.zeros()) {
    const CellValues average = equations.primitive(equations.conserved(here) + excess);
    write_cell(equations.is_admissible(average) ? average : here, layer.ghost, position);
  }
}

}  // namespace fluxlab::host
