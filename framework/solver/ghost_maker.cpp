#include "framework/solver/ghost_maker.hpp"

#include <fluxlab/quadrature.hpp>

#include "framework/mesh/boxes.hpp"
#include "framework/solver/shown_rows.hpp"

namespace fluxlab::host {
namespace {

CellPoint with_place(CellPoint point, int axis, double place) {
  point[axis] = place;
  return point;
}

/// -1 if there is none.
template <class Test>
std::int64_t first_point(const MethodHandle& method, const Test& test) {
  for (std::int64_t number = 0; number < method.point_count(); ++number) {
    if (test(method.point(number))) {
      return number;
    }
  }
  return -1;
}

}  // namespace

GhostLayer placed(GhostLayer layer, const Box& block, const Scheme& scheme) {
  layer.face += block.first[layer.axis];
  for (int axis = 0; axis < scheme.dimension(); ++axis) {
    std::int64_t& first = layer.box.first[axis];
    first += block.first[axis];
    if (scheme.boundary(axis, 0).periodic()) {
      const std::int64_t inside = axis == layer.axis ? layer.face - layer.side : first;
      const std::int64_t periods = wrapped(inside, scheme.setting.mesh.cells[axis]) - inside;
      first += periods;
      layer.face += axis == layer.axis ? periods : 0;
    }
  }
  return layer;
}

GhostMaker::GhostMaker(const Scheme& scheme, const PointSchemes* points)
    : scheme_(&scheme), points_(points), filler_(scheme) {
  const MethodHandle& method = scheme.method;
  for (std::int64_t number = 0; points != nullptr && number < method.point_count(); ++number) {
    point_fillers_.emplace_back(points->outside(number));
    const CellPoint point = method.point(number);
    for (int axis = 0; axis < scheme.dimension(); ++axis) {
      const auto in_line = [&](const CellPoint& other) { return with_place(other, axis, point[axis]) == point; };
      const auto is_image = [&](const CellPoint& other) {
        return in_line(other) && std::abs(other[axis] + point[axis] - 1.0) < 1e-15;
      };
      relatives_[axis].push_back({first_point(method, is_image), first_point(method, in_line)});
    }
  }
}

void GhostMaker::fill(const GhostLayer& layer) {
  if (points_ != nullptr) {
    fill_unknowns(layer);
  } else {
    GhostLayer states = layer;
    for (Variables* const rows : {&states.mirror, &states.nearest, &states.ghost}) {
      *rows = primitives_of(*scheme_, *rows);
    }
    filler_.fill_unknowns(states);
  }
  if (scheme_->method.marks_cells()) {
    std::copy_n(marks_of(layer.mirror), cell_count(layer.box), marks_of(layer.ghost));
  }
}

Variables GhostMaker::at(const Variables& values, std::int64_t point) const {
  return rows_of(values, point * scheme_->equations().count(), scheme_->equations().count());
}

Variables GhostMaker::padded_unknowns(const Variables& shown, std::int64_t count) {
  const Variables unknowns = unknowns_.reset_rows(unknown_count(*scheme_), count);
  copy_cells(unknowns_of(*scheme_, shown), unknowns, count);
  fill_padding(unknowns, count);
  return unknowns;
}

Variables GhostMaker::as_primitives(const Variables& values, std::int64_t count) const {
  fill_padding(values, count);
  for (std::int64_t point = 0; point < scheme_->method.point_count(); ++point) {
    scheme_->equations().to_primitive(count, at(values, point), at(values, point));
  }
  return values;
}

void GhostMaker::fill_unknowns(const GhostLayer& layer) {
  const Equations& equations = scheme_->equations();
  const std::int64_t count = cell_count(layer.box);
  const Variables values = values_[2].reset_rows(scheme_->method.point_count() * equations.count(), count);
  if (scheme_->holds_equilibrium && !scheme_->boundary_at(layer.axis, layer.side, layer.in_solid).is_wall()) {
    sample_equilibrium(layer, values);
  } else {
    fill_points(layer, values);
  }
  const Variables unknowns = unknowns_.reset_rows(unknown_count(*scheme_), count);
  scheme_->method.project(count, values, unknowns);
  copy_cells(unknowns, unknowns_of(*scheme_, layer.ghost), count);
  const Variables averages = at(unknowns, 0);
  fill_padding(averages, count);
  equations.to_primitive(count, averages, averages);
  copy_cells(averages, layer.ghost, count);
}

void GhostMaker::fill_points(const GhostLayer& layer, const Variables& values) {
  const std::int64_t count = cell_count(layer.box);
  const Variables mirror = mirror_states(layer);
  const Variables nearest = nearest_states(layer);
  for (std::int64_t point = 0; point < scheme_->method.point_count(); ++point) {
    const std::int64_t image = relatives_[layer.axis][point].mirror;
    GhostLayer states = layer;
    states.mirror = at(mirror, image < 0 ? point : image);
    states.nearest = nearest.first == nullptr ? states.mirror : at(nearest, point);
    states.ghost = at(values, point);
    point_fillers_[point].fill(states);
    fill_padding(states.ghost, count);
    scheme_->equations().to_conserved(count, states.ghost, states.ghost);
  }
}

/// An atmosphere may end just beyond the mesh; points past its top take the nearest average.
void GhostMaker::sample_equilibrium(const GhostLayer& layer, const Variables& values) {
  const Equations& equations = scheme_->equations();
  points_->sample(layer.box, values);
  for (std::int64_t point = 0; point < scheme_->method.point_count(); ++point) {
    for (std::int64_t i = 0; i < cell_count(layer.box); ++i) {
      if (!equations.is_admissible(equations.primitive(read_cell(at(values, point), i)))) {
        copy_cells(at(unknowns_of(*scheme_, layer.nearest), 0).from(i), at(values, point).from(i), 1);
      }
    }
  }
  fill_padding(values, cell_count(layer.box));
}

/// At the mirror cells' points. One whose image is not among them has the state at that image instead.
Variables GhostMaker::mirror_states(const GhostLayer& layer) {
  const MethodHandle& method = scheme_->method;
  const std::int64_t count = cell_count(layer.box);
  const Variables unknowns = padded_unknowns(layer.mirror, count);
  const Variables values = values_[0].reset_rows(method.point_count() * scheme_->equations().count(), count);
  method.at_points(count, unknowns, values);
  for (std::int64_t number = 0; number < method.point_count(); ++number) {
    if (const CellPoint point = method.point(number); relatives_[layer.axis][number].mirror < 0) {
      method.evaluate(count, unknowns, with_place(point, layer.axis, 1.0 - point[layer.axis]), at(values, number));
    }
  }
  return as_primitives(values, count);
}

/// For each point, the nearest cell's mean along the axis. The value on the face would leave incoming waves without a
/// condition, unless that value is an unknown. A boundary that continues a stratification gets the same point, a whole
/// cell away as it expects. Null for a wall.
Variables GhostMaker::nearest_states(const GhostLayer& layer) {
  const Boundary& boundary = scheme_->boundary_at(layer.axis, layer.side, layer.in_solid);
  if (boundary.is_wall() && !boundary.needs_sources()) {
    return {};
  }
  const MethodHandle& method = scheme_->method;
  const std::int64_t count = cell_count(layer.box);
  const Variables unknowns = padded_unknowns(layer.nearest, count);
  const Variables values = values_[1].reset_rows(method.point_count() * scheme_->equations().count(), count);
  if (boundary.needs_sources()) {
    method.at_points(count, unknowns, values);
    return as_primitives(values, count);
  }
  for (std::int64_t number = 0; number < method.point_count(); ++number) {
    if (const std::int64_t first = relatives_[layer.axis][number].first_in_line; first < number) {
      copy_cells(at(values, first), at(values, number), count);
    } else if (method.traits().shares_faces != 0) {
      method.evaluate(count, unknowns, with_place(method.point(number), layer.axis, layer.side), at(values, number));
    } else {
      take_line_mean(count, unknowns, method.point(number), layer.axis, at(values, number));
    }
  }
  return as_primitives(values, count);
}

void GhostMaker::take_line_mean(std::int64_t count, const Variables& unknowns, CellPoint point, int axis,
                                const Variables& mean) {
  const Variables state = one_state_.reset(scheme_->equations(), count);
  for (std::int64_t variable = 0; variable < mean.count; ++variable) {
    std::fill_n(mean[variable], count, 0.0);
  }
  // Exact up to degree 7.
  constexpr std::array<std::pair<double, double>, 4> gauss{{{0.069431844202973712, 0.17392742256872693},
                                                            {0.33000947820757187, 0.32607257743127307},
                                                            {0.66999052179242813, 0.32607257743127307},
                                                            {0.93056815579702629, 0.17392742256872693}}};
  for (const auto& [place, weight] : gauss) {
    point[axis] = place;
    scheme_->method.evaluate(count, unknowns, point, state);
    for (std::int64_t variable = 0; variable < mean.count; ++variable) {
      for (std::int64_t i = 0; i < count; ++i) {
        mean[variable][i] += weight * state[variable][i];
      }
    }
  }
}

}  // namespace fluxlab::host
