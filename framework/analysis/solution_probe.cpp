#include "framework/analysis/solution_probe.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "framework/analysis/volumes.hpp"
#include "framework/mesh/tiles.hpp"

namespace fluxlab::host {
namespace {

/// A cell's midpoint, in the cells of another mesh from its lower corner.
Position midpoint_in(const Mesh& other, const Mesh& mesh, const Index& cell) {
  Position place{};
  for (int axis = 0; axis < 3; ++axis) {
    place[axis] = (static_cast<double>(cell[axis]) + 0.5) * static_cast<double>(other.cells[axis]) /
                  static_cast<double>(mesh.cells[axis]);
  }
  return place;
}

}  // namespace

/// Multiples of the inverse powers of the root of x^5 = x + 1, modulo 1. Point 0 is the centre.
double evenly_spread(int index, int axis) {
  constexpr double root = 1.1673039782614187;
  return std::fmod(0.5 + index / std::pow(root, axis + 1), 1.0);
}

Index evenly_spread_cell(const Box& box, int index) {
  Index cell{};
  for (int axis = 0; axis < 3; ++axis) {
    cell[axis] =
        box.first[axis] + static_cast<std::int64_t>(evenly_spread(index, axis) * static_cast<double>(box.count[axis]));
  }
  return cell;
}

Position unit_normal(const Geometry& geometry, int axis, const Index& cell) {
  const Position vector = geometry.face_vector(axis, cell);
  const double area = std::hypot(vector[0], vector[1], vector[2]);
  return {vector[0] / area, vector[1] / area, vector[2] / area};
}

CellValues turned_to_axis(const Law& law, CellValues state, int axis, const Position& normal, bool back) {
  const double cosine = normal[axis];
  const double sine = (axis == 0 ? normal[1] : -normal[0]) * (back ? -1.0 : 1.0);
  for (const NamedVariable& variable : law.primitive_variables()) {
    if (variable.is_vector()) {
      const double x = state[variable.first];
      const double y = variable.components > 1 ? state[variable.first + 1] : 0.0;
      state[variable.first] = cosine * x + sine * y;
      if (variable.components > 1) {
        state[variable.first + 1] = cosine * y - sine * x;
      }
    }
  }
  return state;
}

std::optional<std::array<double, 2>> locate_jump(
    const std::function<CellValues(double)>& value,
    const std::function<double(const CellValues&, const CellValues&)>& apart, std::array<double, 2> interval,
    double least, double resolution) {
  std::array ends{value(interval[0]), value(interval[1])};
  while (apart(ends[0], ends[1]) > least) {
    if (interval[1] - interval[0] <= resolution) {
      return interval;
    }
    const double middle = 0.5 * (interval[0] + interval[1]);
    const CellValues there = value(middle);
    const std::size_t replaced = apart(ends[0], there) > apart(there, ends[1]) ? 1 : 0;
    interval[replaced] = middle;
    ends[replaced] = there;
  }
  return std::nullopt;
}

SolutionProbe::SolutionProbe(const Scheme& scheme, double end_time)
    : scheme_(&scheme),
      end_time_(end_time),
      extent_(scheme.geometry().hull().upper[0] - scheme.geometry().hull().lower[0]),
      fluid_(fluid_parts(scheme.geometry(), whole_box(scheme.setting.mesh))),
      cell_(scheme.equations(), 1) {
  constexpr int samples = 256;
  const Mesh& mesh = scheme.setting.mesh;
  std::vector<CellValues> states;
  for (int index = 0; index < samples; ++index) {
    const CellValues here = state(mesh, fluid_cell(index), end_time * (1.0 - evenly_spread(index, 3)));
    if (equations().is_admissible(here)) {
      states.push_back(here);
    }
  }
  measure_scales(states);
  for (const CellValues& other : states) {
    variation_ = std::max(variation_, distance(states.front(), other));
  }
}

/// Without a scale from the equations, a variable that is zero everywhere takes the size that its flux could give it.
void SolutionProbe::measure_scales(const std::vector<CellValues>& states) {
  const Law& law = equations();
  const auto greater = [](const CellValues& sizes, const CellValues& values) {
    return CellValues::combine(sizes, values, [](double size, double own) { return std::max(size, std::abs(own)); });
  };
  scale_ = primitive_scale_ = law.zeros();
  for (const CellValues& state : states) {
    scale_ = greater(scale_, law.conserved(state));
    primitive_scale_ = greater(primitive_scale_, state);
    for (int axis = 0; axis < law.dimension(); ++axis) {
      greatest_speed_ = std::max(greatest_speed_, law.greatest_speed(state, {axis}));
    }
  }
  if (law.has(Operation::conserved_scale)) {
    scale_ = law.evaluate(Operation::conserved_scale, scale_);
  } else if (greatest_speed_ > 0.0) {
    for (const CellValues& state : states) {
      for (int axis = 0; axis < law.dimension(); ++axis) {
        scale_ = greater(scale_, law.flux(state, along(axis)) / greatest_speed_);
      }
    }
  }
  primitive_scale_ =
      greater(primitive_scale_, CellValues::filled(law.count(), 1e-3 * std::ranges::max(primitive_scale_)));
  for (CellValues* sizes : {&scale_, &primitive_scale_}) {
    std::replace_if(sizes->begin(), sizes->end(), [](double size) { return !(size > 0.0); }, 1.0);
  }
}

CellValues SolutionProbe::scale_at(CellValues state) const {
  if (!equations().has(Operation::scale)) {
    return primitive_scale_;
  }
  for (const NamedVariable& variable : equations().primitive_variables()) {
    std::fill_n(state.begin() + variable.first, variable.components, 0.0);
  }
  return CellValues::combine(equations().evaluate(Operation::scale, state), primitive_scale_,
                             [](double own, double whole) { return own > 0.0 ? own : whole; });
}

Index SolutionProbe::fluid_cell(int index) const {
  // The golden ratio picks a part by its size, independently of the place within it.
  double left = std::fmod(index * std::numbers::phi, 1.0) * fluid_cells(scheme_->geometry());
  auto part = fluid_.begin();
  for (; part + 1 != fluid_.end() && left >= static_cast<double>(cell_count(*part)); ++part) {
    left -= static_cast<double>(cell_count(*part));
  }
  return evenly_spread_cell(*part, index);
}

Mesh SolutionProbe::mesh_around(const Position& centre, double share, std::int64_t cells) const {
  Mesh mesh = scheme_->setting.mesh;
  const double half = 0.5 * static_cast<double>(cells) * share * extent_;
  for (int axis = 0; axis < mesh.dimension; ++axis) {
    mesh.cells[axis] = cells;
    mesh.lower[axis] = centre[axis] - half;
    mesh.upper[axis] = centre[axis] + half;
  }
  return mesh;
}

Index SolutionProbe::own_cell(const Mesh& mesh, const Index& cell) const {
  const Position place = midpoint_in(scheme_->setting.mesh, mesh, cell);
  return {static_cast<std::int64_t>(place[0]), static_cast<std::int64_t>(place[1]),
          static_cast<std::int64_t>(place[2])};
}

CellValues SolutionProbe::state(const Mesh& mesh, const Index& cell, double time) const {
  if (!scheme_->geometry().is_mapped()) {
    return cartesian_state(mesh, cell, time);
  }
  Position point = midpoint_in(scheme_->setting.mesh, mesh, cell);
  std::ranges::transform(point, point.begin(), [](double cells) { return cells - std::floor(cells); });
  return state_at(place_of(scheme_->geometry(), own_cell(mesh, cell), point), time);
}

CellValues SolutionProbe::state_at(const Position& place, double time) const {
  return cartesian_state(mesh_around(place, 1e-9, 1), {}, time);
}

CellValues SolutionProbe::cartesian_state(const Mesh& mesh, const Index& cell, double time) const {
  if (scheme_->initial.has_exact_solution()) {
    scheme_->initial.midpoints(mesh, single_cell(cell), time, cell_.arrays());
    return read_cell(cell_.arrays(), 0);
  }
  scheme_->initial.averages(mesh, single_cell(cell), 0.0, cell_.arrays());
  return equations().primitive(read_cell(cell_.arrays(), 0));
}

double SolutionProbe::distance(const CellValues& a, const CellValues& b) const {
  return std::ranges::max(CellValues::combine(equations().conserved(a) - equations().conserved(b), scale_,
                                              [](double change, double size) { return std::abs(change) / size; }));
}

}  // namespace fluxlab::host
