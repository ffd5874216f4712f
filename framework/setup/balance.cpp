// A source that is balanced, and its equilibrium.
#include <fmt/format.h>

#include <fluxlab/plugin.hpp>

#include "framework/mesh/boxes.hpp"
#include "framework/setup/resolver.hpp"
#include "framework/solver/one_cell.hpp"
#include "framework/system/log.hpp"

namespace fluxlab::host {
namespace {

CellState initial_state(const Scheme& scheme, const Index& cell) {
  const CellArrays values(scheme.dimension(), 1);
  const Box box{{cell[0], cell[1], cell[2]}, {1, 1, 1}};
  if (scheme.initial.has_midpoints()) {
    scheme.initial.midpoints(scheme.setting.mesh, box, 0.0, values.arrays());
    return load_cell<State>(values.arrays(), 0);
  }
  scheme.initial.averages(scheme.setting.mesh, box, 0.0, values.arrays());
  return Gas(scheme.setting.gamma).primitive(load_cell<Conserved>(values.arrays(), 0));
}

int read_initial_state(void* host, const Box* box, const Arrays* values, fluxlab_error* error) {
  return detail::guarded(error, [&] {
    const Scheme& scheme = *static_cast<const Scheme*>(host);
    if (cell_count(intersection(*box, whole_box(scheme.setting.mesh))) != cell_count(*box)) {
      throw RunError("it asked for cells outside the mesh");
    }
    for_each_cell(*box,
                  [&](const Index& cell, std::int64_t i) { store_cell(initial_state(scheme, cell), *values, i); });
  });
}

CellState equilibrium_state(const Scheme& scheme, const Index& cell) {
  const CellArrays values(scheme.dimension(), 1);
  scheme.balanced_source()->equilibrium(scheme.setting.mesh, {{cell[0], cell[1], cell[2]}, {1, 1, 1}}, true,
                                        values.arrays());
  return Gas(scheme.setting.gamma).primitive(load_cell<Conserved>(values.arrays(), 0));
}

double distance(const CellState& a, const CellState& b) {
  return std::max(std::abs(a.density / b.density - 1.0), std::abs(a.pressure / b.pressure - 1.0));
}

/// On a grid of cells that includes the mesh's corners.
void check_equilibrium(const Scheme& scheme) {
  constexpr std::int64_t gaps = 8;
  constexpr double near = 0.01;
  const Source& source = *scheme.balanced_source();
  const Mesh& mesh = scheme.setting.mesh;
  Box grid{};
  for (int axis = 0; axis < 3; ++axis) {
    grid.count[axis] = axis < mesh.dimension ? gaps + 1 : 1;
  }
  std::int64_t far_cells = 0;
  for_each_cell(grid, [&](Index cell, std::int64_t /*position*/) {
    for (int axis = 0; axis < mesh.dimension; ++axis) {
      cell[axis] = (mesh.cells[axis] - 1) * cell[axis] / gaps;
    }
    const CellState state = equilibrium_state(scheme, cell);
    if (!is_positive(state)) {
      source.refuse(
          "its equilibrium has no positive density and pressure in part of the mesh, so it cannot be balanced");
    }
    for (int axis = 0; axis < mesh.dimension; ++axis) {
      Index image = cell;
      image[axis] += mesh.cells[axis];
      if (const double gap =
              scheme.boundary(axis, 0).periodic() ? distance(equilibrium_state(scheme, image), state) : 0.0;
          std::isnan(gap) || gap > 1e-10) {
        source.refuse(fmt::format(
            "its equilibrium is not periodic along {}, as the boundaries are, so it cannot be balanced", "xyz"[axis]));
      }
    }
    far_cells += distance(initial_state(scheme, cell), state) > near ? 1 : 0;
  });
  if (3 * far_cells > cell_count(grid)) {
    log_warning(fmt::format(
        "the {} keeps its equilibrium at rest, but in {:.0f}% of the mesh the initial state is more than 1% from that, "
        "and gains nothing there",
        source.plugin().title(), 100.0 * static_cast<double>(far_cells) / static_cast<double>(cell_count(grid))));
  }
}

}  // namespace

void resolve_balance(Resolver& resolver, Scheme& scheme) {
  try {
    for (Source& source : scheme.sources) {
      if (source.is_balanced() && &source != scheme.balanced_source()) {
        source.refuse("only one source can be balanced, since its equilibrium is that of the whole case");
      }
      if (source.is_balanced()) {
        source.prepare({sizeof(fluxlab_initial_data), &scheme, &read_initial_state});
        check_equilibrium(scheme);
      }
    }
  } catch (const InputError& error) {
    resolver.mistakes.add({}, error.what());
  } catch (const RunError& error) {
    resolver.mistakes.add({}, error.what());
  }
}

}  // namespace fluxlab::host
