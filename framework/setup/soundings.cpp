#include "framework/setup/soundings.hpp"

#include "framework/mesh/boxes.hpp"
#include "framework/mesh/cell_arrays.hpp"
#include "framework/mesh/tiles.hpp"
#include "framework/solver/sampling.hpp"
#include "framework/solver/sources.hpp"
#include "framework/solver/unknowns.hpp"

namespace fluxlab::host {
namespace {

/// Null if there is none.
const NamedVariable* first_vector(const std::vector<NamedVariable>& variables) {
  const auto found = std::ranges::find_if(variables, &NamedVariable::is_vector);
  return found == variables.end() ? nullptr : &*found;
}

/// Of a vector, along a unit normal.
double component_along(const Position& normal, const NamedVariable& vector, const CellValues& values) {
  double sum = 0.0;
  for (int d = 0; d < vector.components; ++d) {
    sum += normal[d] * values[vector.first + d];
  }
  return sum;
}

/// Halfway to its mirror image at a wall with this normal, which on a Cartesian mesh is the axis.
CellValues held_by_wall(const Equations& equations, CellValues state, int axis, const Position& normal) {
  if (!equations.geometry().is_mapped()) {
    return 0.5 * state + 0.5 * equations.mirrored(state, axis);
  }
  for (const NamedVariable& variable : equations.primitive_variables()) {
    const double across = component_along(normal, variable, state);
    for (int d = 0; d < variable.components; ++d) {
      state[variable.first + d] -= across * normal[d];
    }
  }
  return state;
}

/// The rate of the first vector across a cell's face, in the initial state, which is taken to glide along that face.
double force_across(int axis, int side, const Scheme& scheme, const Index& cell, double time) {
  Index face = cell;
  face[axis] += side;
  Position normal = scheme.geometry().face_vector(axis, face);
  const double area = std::hypot(normal[0], normal[1], normal[2]);
  for (double& component : normal) {
    component = area > 0.0 ? component / area : 0.0;
  }
  const Equations& equations = scheme.equations();
  const CellArrays states(equations, 1);
  const CellArrays rates(equations, 1);
  write_cell(held_by_wall(equations, initial_state_at(scheme, cell), axis, normal), states.arrays(), 0);
  write_source_rates(scheme, {{cell[0], cell[1], cell[2]}, {1, 1, 1}}, time, states.arrays(), rates.arrays());
  const NamedVariable* const vector = first_vector(equations.conserved_variables());
  return vector == nullptr ? 0.0 : component_along(normal, *vector, read_cell(rates.arrays(), 0));
}

bool is_fluid(const Geometry& geometry, const Index& cell) {
  return !is_empty(intersection({{cell[0], cell[1], cell[2]}, {1, 1, 1}}, whole_box(geometry.mesh()))) &&
         !geometry.is_solid(cell);
}

/// The force is extrapolated to the face, since one that vanishes there is mirrored smoothly.
bool force_acts_at_face(int axis, int side, const Scheme& scheme, const Index& cell, double time) {
  Index next = cell;
  next[axis] += side == 0 ? 1 : -1;
  if (!is_fluid(scheme.geometry(), cell) || !is_fluid(scheme.geometry(), next)) {
    return false;
  }
  const double nearest = force_across(axis, side, scheme, cell, time);
  const double at_face = 1.5 * nearest - 0.5 * force_across(axis, side, scheme, next, time);
  return nearest != 0.0 && at_face / nearest > 0.5;
}

bool at_some_time(double end_time, const std::function<bool(double)>& test) {
  return std::ranges::any_of(std::array{0.0, 0.382, 0.854}, [&](double share) { return test(share * end_time); });
}

void add_spread_cells(const Box& box, std::int64_t dimension, std::int64_t gaps, std::vector<Index>& cells) {
  Box grid{};
  for (int axis = 0; axis < 3; ++axis) {
    grid.count[axis] = axis < dimension ? gaps + 1 : 1;
  }
  for_each_cell(grid, [&](Index cell, std::int64_t /*position*/) {
    for (int axis = 0; axis < dimension; ++axis) {
      cell[axis] = box.first[axis] + (box.count[axis] - 1) * cell[axis] / gaps;
    }
    cells.push_back(cell);
  });
}

}  // namespace

std::vector<Index> spread_cells(const Geometry& geometry, std::int64_t gaps) {
  const Mesh& mesh = geometry.mesh();
  std::vector<Index> cells;
  add_spread_cells(whole_box(mesh), mesh.dimension, gaps, cells);
  if (geometry.has_solids()) {
    std::erase_if(cells, [&](const Index& cell) { return geometry.is_solid(cell); });
    for (const Box& part : fluid_parts(geometry, whole_box(mesh))) {
      add_spread_cells(part, mesh.dimension, 1, cells);
    }
  }
  return cells;
}

bool anywhere_on_side(const Geometry& geometry, int axis, int side, double end_time,
                      const std::function<bool(const Index&, double)>& test) {
  return std::ranges::any_of(spread_cells(geometry, 4), [&](const Index& cell) {
    return cell[axis] == (side == 0 ? 0 : geometry.mesh().cells[axis] - 1) &&
           at_some_time(end_time, [&](double time) { return test(cell, time); });
  });
}

CellValues initial_state_at(const Scheme& scheme, const Index& cell) {
  const CellArrays values(scheme.equations(), 1);
  const Box box{{cell[0], cell[1], cell[2]}, {1, 1, 1}};
  if (scheme.initial.has_midpoints()) {
    sample_midpoints(scheme, box, 0.0, values.arrays());
    return read_cell(values.arrays(), 0);
  }
  sample_averages(scheme, box, 0.0, values.arrays());
  return scheme.equations().primitive(read_cell(values.arrays(), 0));
}

CellValues equilibrium_at(const Scheme& scheme, const Index& cell) {
  const CellArrays values(scheme.equations(), 1);
  scheme.balanced_source()->equilibrium(scheme.setting.mesh, {{cell[0], cell[1], cell[2]}, {1, 1, 1}}, true,
                                        values.arrays());
  return scheme.equations().primitive(read_cell(values.arrays(), 0));
}

bool force_acts_across(int axis, int side, const Scheme& scheme, double end_time) {
  return !scheme.sources.empty() && !scheme.boundary(axis, side).periodic() &&
         anywhere_on_side(scheme.geometry(), axis, side, end_time, [&](const Index& cell, double time) {
           return force_acts_at_face(axis, side, scheme, cell, time);
         });
}

bool force_acts_on_solids(const Scheme& scheme, double end_time) {
  const auto acts_on = [&](const Box& solid, int axis, int side) {
    const std::int64_t layer = side == 0 ? end_of(solid, axis) : solid.first[axis] - 1;
    std::vector<Index> cells;
    add_spread_cells(with_range(solid, axis, layer, layer + 1), scheme.dimension(), 2, cells);
    return std::ranges::any_of(cells, [&](const Index& cell) {
      return at_some_time(end_time, [&](double time) { return force_acts_at_face(axis, side, scheme, cell, time); });
    });
  };
  for (int face = 0; face < 2 * scheme.dimension() && !scheme.sources.empty(); ++face) {
    if (std::ranges::any_of(scheme.geometry().solids(),
                            [&](const Box& solid) { return acts_on(solid, face / 2, face % 2); })) {
      return true;
    }
  }
  return false;
}

bool stays_at_rest(const Scheme& scheme) {
  const auto may_disturb = [](const Boundary& side) { return side.is_active() && !side.needs_sources(); };
  if (scheme.balanced_source() == nullptr || scheme.sources.size() > 1 ||
      std::any_of(scheme.boundaries.begin(), scheme.boundaries.end(), may_disturb)) {
    return false;
  }
  const Equations& equations = scheme.equations();
  const std::vector<Index> cells =
      spread_cells(scheme.geometry(), std::array<std::int64_t, 3>{1024, 64, 16}.at(scheme.dimension() - 1));
  return std::all_of(cells.begin(), cells.end(), [&](const Index& cell) {
    const CellValues resting = equations.conserved(equilibrium_at(scheme, cell));
    return relative_size(equations, equations.conserved(initial_state_at(scheme, cell)) - resting, resting) <=
           equilibrium_rounding;
  });
}

}  // namespace fluxlab::host
