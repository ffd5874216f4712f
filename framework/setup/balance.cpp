// A source that is balanced, and its equilibrium.
#include <fmt/format.h>

#include <fluxlab/plugin.hpp>

#include "framework/mesh/boxes.hpp"
#include "framework/setup/resolver.hpp"
#include "framework/setup/soundings.hpp"
#include "framework/solver/unknowns.hpp"
#include "framework/system/log.hpp"

namespace fluxlab::host {
namespace {

int read_initial_state(void* host, const Box* box, const Variables* values, fluxlab_error* error) {
  return detail::guarded(error, [&] {
    const Scheme& scheme = *static_cast<const Scheme*>(host);
    if (cell_count(intersection(*box, whole_box(scheme.setting.mesh))) != cell_count(*box)) {
      throw RunError("it asked for cells outside the mesh");
    }
    for_each_cell(*box, [&](const Index& cell, std::int64_t i) {
      write_cell(
          scheme.geometry().is_solid(cell) ? CellValues::filled(values->count, NAN) : initial_state_at(scheme, cell),
          *values, i);
    });
  });
}

/// Relative, in the quantities that have bounds; without any, in the conserved variables.
double distance(const Equations& equations, const CellValues& a, const CellValues& b) {
  if (equations.bounded_count() == 0) {
    return relative_size(equations, equations.conserved(a) - equations.conserved(b), equations.conserved(b));
  }
  return std::ranges::max(CellValues::combine(equations.evaluate(Operation::bounded, a),
                                              equations.evaluate(Operation::bounded, b),
                                              [](double x, double y) { return x == y ? 0.0 : std::abs(x / y - 1.0); }));
}

/// Whether the equilibrium jumps where two periodic sides meet, on the line through a cell. If it is continuous, the
/// cells on both sides differ by about as much as their neighbours do.
bool jumps_at_seam(const Scheme& scheme, Index cell, int axis) {
  constexpr double negligible = 1e-6;
  const std::int64_t count = scheme.setting.mesh.cells[axis];
  for (const std::int64_t end : {std::int64_t{0}, count - 1}) {
    cell[axis] = end;
    if (scheme.geometry().is_solid(cell)) {
      return false;  // it is a wall here
    }
  }
  const auto gap = [&](std::int64_t one, std::int64_t other) {
    cell[axis] = one;
    const CellValues state = equilibrium_at(scheme, cell);
    cell[axis] = other;
    return distance(scheme.equations(), state, equilibrium_at(scheme, cell));
  };
  const double inside = count > 2 ? std::max(gap(1, 0), gap(count - 2, count - 1)) : 0.0;
  const double across = count > 2 ? gap(count - 1, 0) : gap(count, 0);
  return std::isnan(across) || across > 1.5 * inside + negligible;
}

void check_equilibrium(const Scheme& scheme) {
  constexpr double near = 0.01;
  const Source& source = *scheme.balanced_source();
  const Equations& equations = scheme.equations();
  const Mesh& mesh = scheme.setting.mesh;
  std::int64_t far_cells = 0;
  const std::vector<Index> grid = spread_cells(scheme.geometry(), 8);
  for (const Index& cell : grid) {
    const CellValues state = equilibrium_at(scheme, cell);
    if (!equations.is_admissible(state)) {
      source.refuse("its equilibrium is not admissible in part of the mesh, so it cannot be balanced: " +
                    equations.requirement());
    }
    for (int axis = 0; axis < mesh.dimension; ++axis) {
      if (scheme.boundary(axis, 0).periodic() && jumps_at_seam(scheme, cell, axis)) {
        source.refuse(fmt::format(
            "its equilibrium is not periodic along {}, as the boundaries are, so it cannot be balanced", "xyz"[axis]));
      }
    }
    far_cells += distance(equations, initial_state_at(scheme, cell), state) > near ? 1 : 0;
  }
  if (3 * far_cells > std::ssize(grid)) {
    log_warning(fmt::format(
        "the {} keeps its equilibrium at rest, but in {:.0f}% of the mesh the initial state is more than 1% from that, "
        "and gains nothing there",
        source.plugin().title(), 100.0 * static_cast<double>(far_cells) / static_cast<double>(std::ssize(grid))));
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
        source.prepare({sizeof(fluxlab_general_reader), &scheme, &read_initial_state});
        check_equilibrium(scheme);
      }
    }
    warn_of_forces(scheme, resolver.resolved["time"]["end"].number());
  } catch (const InputError& error) {
    resolver.mistakes.add({}, error.what());
  } catch (const RunError& error) {
    resolver.mistakes.add({}, error.what());
  }
}

}  // namespace fluxlab::host
