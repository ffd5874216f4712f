// Whether an exact solution meets a case's boundaries and its equations.
#include "framework/analysis/exact_fit.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <fluxlab/errors.hpp>
#include <numeric>

#include "framework/analysis/side_check.hpp"
#include "framework/mesh/tiles.hpp"
#include "framework/solver/sampling.hpp"
#include "framework/solver/sources.hpp"
#include "framework/solver/surroundings.hpp"
#include "framework/text/lists.hpp"

namespace fluxlab::host {
namespace {

/// The terms of U_t + div F(U) = S at a cell's midpoint, by central differences.
struct Balance {
  double terms = 0.0;           ///< the sum of their sizes
  double without_source = 0.0;  ///< what is left of the left side
  double with_source = 0.0;     ///< and of the whole equation
};

CellValues source_at(const Scheme& scheme, const Index& cell, double time, const CellValues& state) {
  const CellArrays states(scheme.equations(), 1);
  const CellArrays rates(scheme.equations(), 1);
  write_cell(state, states.arrays(), 0);
  write_source_rates(scheme, single_cell(cell), time, states.arrays(), rates.arrays());
  return read_cell(rates.arrays(), 0);
}

/// A Cartesian mesh of so many cells across the domain, or of cells as small, and the one at a cell's centroid.
std::pair<Mesh, Index> refined_about(const SolutionProbe& probe, const Index& cell, std::int64_t steps) {
  const Geometry& geometry = probe.scheme().geometry();
  Mesh mesh = geometry.mesh();
  if (geometry.is_mapped()) {
    return {probe.mesh_around(geometry.centroid(cell), 1.0 / static_cast<double>(steps), 3),
            {1, mesh.dimension - 1, 0}};
  }
  Index centre = cell;
  for (int axis = 0; axis < mesh.dimension; ++axis) {
    const std::int64_t half = steps / (2 * mesh.cells[axis]);  // an odd factor keeps the midpoint
    mesh.cells[axis] *= 2 * half + 1;
    centre[axis] = cell[axis] * (2 * half + 1) + half;
  }
  return {mesh, centre};
}

std::optional<Balance> balance_at(const SolutionProbe& probe, const Index& cell, double time) {
  constexpr std::int64_t steps = 100000;  // of the differences, across the domain and the run
  const auto [mesh, centre] = refined_about(probe, cell, steps);
  const CellValues state = probe.cartesian_state(mesh, centre, time);
  const Law& law = probe.equations();
  if (!law.is_admissible(state)) {
    return std::nullopt;
  }
  const double instant = std::min(time, probe.end_time() / steps);
  const auto size = [&](const CellValues& term) {
    return std::inner_product(term.begin(), term.end(), probe.scale().begin(), 0.0, std::plus(),
                              [](double value, double scale) { return std::abs(value) / scale; });
  };
  CellValues sum = (law.conserved(probe.cartesian_state(mesh, centre, time + instant)) -
                    law.conserved(probe.cartesian_state(mesh, centre, time - instant))) /
                   (2.0 * instant);
  double terms = size(sum);
  for (int axis = 0; axis < mesh.dimension; ++axis) {
    Index below = centre;
    Index above = centre;
    --below[axis];
    ++above[axis];
    const CellValues slope = (law.flux(probe.cartesian_state(mesh, above, time), probe.along(axis)) -
                              law.flux(probe.cartesian_state(mesh, below, time), probe.along(axis))) /
                             (2.0 * cell_width(mesh, axis));
    sum += slope;
    terms += size(slope);
  }
  const CellValues source = source_at(probe.scheme(), cell, time, state);
  const Balance balance{terms + size(source), size(sum), size(sum - source)};
  return std::isfinite(balance.terms) ? std::optional(balance) : std::nullopt;
}

/// Empty if the exact solution solves the equations wherever it is smooth.
std::string equations_misfit(const SolutionProbe& probe) {
  constexpr int points = 300;
  constexpr std::size_t on_jumps = 6;  // the worst points are left out: they may lie on a jump or a kink
  std::vector<Balance> balances;
  for (int index = 1; index <= points; ++index) {
    const double time = probe.end_time() * (1.0 - evenly_spread(index, 3));
    if (const std::optional<Balance> balance = balance_at(probe, probe.fluid_cell(index), time)) {
      balances.push_back(*balance);
    }
  }
  std::sort(balances.begin(), balances.end(), [](const Balance& a, const Balance& b) {
    return std::min(a.with_source, a.without_source) < std::min(b.with_source, b.without_source);
  });
  balances.resize(balances.size() - std::min(balances.size(), on_jumps));
  const Balance mean =
      std::accumulate(balances.begin(), balances.end(), Balance{}, [](Balance sum, const Balance& one) {
        return Balance{sum.terms + one.terms / points, sum.without_source + one.without_source / points,
                       sum.with_source + one.with_source / points};
      });
  const double rounding = 1e-9 * (1.0 / probe.end_time() + probe.greatest_speed() / probe.extent());
  const bool has_sources = !probe.scheme().sources.empty();
  if (has_sources && mean.without_source <= std::min(mean.with_source, 5e-3 * mean.terms) + rounding) {
    return "the exact solution is that of the equations without source terms, and this case has some; it holds only "
           "if they vanish";
  }
  if (mean.with_source > 5e-3 * mean.terms + rounding) {
    return fmt::format(
        "the exact solution does not solve the {}{}: {:.2g}% of their terms is left over",
        probe.equations().are_default() ? "Euler equations" : "equations '" + probe.equations().name() + "'",
        has_sources ? " with these source terms" : "", std::min(99.0, 100.0 * mean.with_source / mean.terms));
  }
  return "";
}

/// An exact solution may end, as when a wave breaks.
void require_lasting(const Scheme& scheme, double end_time) {
  const CellArrays state(scheme.equations(), 1);
  try {
    const Box fluid = fluid_parts(scheme.geometry(), whole_box(scheme.setting.mesh)).at(0);
    sample_midpoints(scheme, single_cell({fluid.first[0], fluid.first[1], fluid.first[2]}), end_time, state.arrays());
  } catch (const RunError& error) {
    throw InputError(fmt::format("the exact solution is needed at time {}, but {}", end_time, error.what()));
  }
}

/// A plugin may refuse a point that no run asks for.
void unless_refused(const std::function<void()>& check, std::vector<std::string>& misfits, const std::string& what) {
  try {
    check();
  } catch (const std::runtime_error& error) {
    misfits.push_back(fmt::format("the exact solution could not be checked against {}: {}", what, error.what()));
  }
}

/// The sides of the mesh and then the solid boxes, by the names that a user knows.
std::vector<std::pair<std::string, std::vector<FluidEdge>>> named_edges(const Scheme& scheme) {
  const Box whole = whole_box(scheme.setting.mesh);
  std::vector<std::pair<std::string, std::vector<FluidEdge>>> named;
  std::vector<FluidEdge> of_solids;
  for (int face = 0; face < 2 * scheme.dimension(); ++face) {
    const int axis = face / 2;
    const int side = face % 2;
    const Boundary& boundary = scheme.boundaries[face];
    named.push_back(
        {fmt::format("{}_{} ({})", "xyz"[axis], side == 0 ? "lower" : "upper", boundary.plugin().description.name),
         {{&boundary, axis, side, layer_of(whole, axis, side, 0)}}});
    for (const Box& solid : scheme.geometry().solids()) {
      if (const Box cells = intersection(layer_of(solid, axis, side, -1), whole); !is_empty(cells)) {
        of_solids.push_back({&scheme.boundary_at(axis, 1 - side, true), axis, 1 - side, cells});
      }
    }
  }
  named.emplace_back("the walls of mesh.solid", of_solids);
  return named;
}

}  // namespace

std::vector<std::string> exact_solution_misfits(const Scheme& scheme, double end_time) {
  std::vector<std::string> misfits;
  std::optional<SolutionProbe> probe;
  if (scheme.initial.has_exact_solution() && !scheme.equations().are_default()) {
    require_lasting(scheme, end_time);
  }
  if (scheme.initial.has_exact_solution() && end_time > 0.0) {
    unless_refused([&] { probe.emplace(scheme, end_time); }, misfits, "this case");
  }
  if (!probe) {
    return misfits;
  }
  const SolutionProbe& solution = *probe;
  std::vector<std::string> sides;
  for (const auto& named : named_edges(scheme)) {
    const auto check = [&] {
      if (!std::ranges::all_of(named.second,
                               [&](const FluidEdge& edge) { return is_met_by_exact_solution(edge, solution); })) {
        sides.push_back(named.first);
      }
    };
    unless_refused(check, misfits, "the boundary " + named.first);
  }
  if (!sides.empty()) {
    misfits.push_back(fmt::format(
        R"(the exact solution does not meet the boundary conditions at {}, so errors against it need not converge; )"
        R"(the boundary "exact" always fits)",
        joined(sides)));
  }
  const auto check = [&] {
    if (const std::string misfit = equations_misfit(solution); !misfit.empty()) {
      misfits.push_back(misfit);
    }
  };
  unless_refused(check, misfits, "the equations");
  return misfits;
}

}  // namespace fluxlab::host
