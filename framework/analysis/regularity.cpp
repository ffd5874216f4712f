// Whether a case's solution has a jump.
#include <algorithm>
#include <cmath>
#include <fluxlab/errors.hpp>

#include "framework/analysis/exact_fit.hpp"
#include "framework/analysis/solution_probe.hpp"

namespace fluxlab::host {
namespace {

/// Those on some lines along each axis.
std::vector<Jump> jumps_at(const SolutionProbe& probe, double time) {
  constexpr double fine_cells = 0x1p24;
  constexpr int intervals = 64;
  const int dimension = probe.scheme().dimension();
  const Geometry& geometry = probe.scheme().geometry();
  Mesh mesh = geometry.mesh();
  std::fill_n(std::begin(mesh.cells), dimension, static_cast<std::int64_t>(fine_cells));
  const double least = 1e-2 * probe.variation() + 1e-12;
  const auto apart = [&](const CellValues& a, const CellValues& b) { return probe.distance(a, b); };
  std::vector<Jump> jumps;
  for (int line = 0; line < (dimension == 1 ? 1 : 8 * dimension); ++line) {
    const int axis = line % dimension;
    const auto cell_at = [&](double position) {
      Index cell = evenly_spread_cell(whole_box(mesh), line / dimension);
      cell[axis] = static_cast<std::int64_t>(std::clamp(position, 0.0, fine_cells - 1.0));
      return cell;
    };
    // Nothing is far from NaN, so no jump is found at or in a solid.
    const auto state = [&](double position) {
      return geometry.is_solid(probe.own_cell(mesh, cell_at(position)))
                 ? CellValues::filled(probe.equations().count(), NAN)
                 : probe.state(mesh, cell_at(position), time);
    };
    for (int interval = 0; interval < intervals; ++interval) {
      const std::array ends{fine_cells * interval / intervals, fine_cells * (interval + 1) / intervals};
      if (const auto found = locate_jump(state, apart, ends, least, 1.0)) {
        const auto across = [&](double position) {
          const Position normal = unit_normal(geometry, axis, probe.own_cell(mesh, cell_at(position)));
          return geometry.is_mapped() ? turned_to_axis(probe.equations(), state(position), axis, normal)
                                      : state(position);
        };
        jumps.push_back({axis, across((*found)[0] - 2.0), across((*found)[1] + 2.0)});  // past a cell that it cuts
      }
    }
  }
  return jumps;
}

}  // namespace

Regularity known_regularity(const Scheme& scheme, double end_time,
                            const std::function<bool(const Jump&)>& opens_into_fans) {
  try {
    const SolutionProbe probe(scheme, end_time);
    const std::vector<Jump> at_start = jumps_at(probe, 0.0);
    const auto opens = [&](const Jump& jump) { return opens_into_fans && opens_into_fans(jump); };
    const bool has_jumps = scheme.initial.has_exact_solution()
                               ? !jumps_at(probe, end_time).empty() || !jumps_at(probe, 0.1 * end_time).empty()
                               : !std::all_of(at_start.begin(), at_start.end(), opens);
    if (has_jumps) {
      return Regularity::jumps;
    }
    return at_start.empty() ? Regularity::no_jump_found : Regularity::opening_fans;
  } catch (const RunError&) {
    return Regularity::no_jump_found;  // the runs report a plugin that fails where they need it
  }
}

}  // namespace fluxlab::host
