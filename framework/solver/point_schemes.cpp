#include "framework/solver/point_schemes.hpp"

#include <fmt/format.h>

#include <cfloat>
#include <fluxlab/plugin.hpp>

#include "framework/mesh/boxes.hpp"
#include "framework/mesh/cell_arrays.hpp"
#include "framework/solver/sources.hpp"
#include "framework/system/log.hpp"

namespace fluxlab::host {
namespace {

/// The mesh whose midpoints are this point of each cell. `inwards` moves a point on a face just into its cell.
Mesh with_midpoints_at(Mesh mesh, const CellPoint& point, bool inwards) {
  for (int axis = 0; axis < mesh.dimension; ++axis) {
    const double rounding = 16.0 * DBL_EPSILON * std::max(std::abs(mesh.lower[axis]), std::abs(mesh.upper[axis]));
    const bool is_on_face = point[axis] == 0.0 || point[axis] == 1.0;
    const double shift = (point[axis] - 0.5) * cell_width(mesh, axis) +
                         (inwards && is_on_face ? std::copysign(rounding, 0.5 - point[axis]) : 0.0);
    mesh.lower[axis] += shift;
    mesh.upper[axis] += shift;
  }
  return mesh;
}

bool is_same_mesh(const Mesh& a, const Mesh& b) {
  return std::ranges::equal(a.cells, b.cells) && std::ranges::equal(a.lower, b.lower) &&
         std::ranges::equal(a.upper, b.upper);
}

int read_at_points(void* host, const Box* box, const Variables* values, fluxlab_error* error) {
  return detail::guarded(error, [&] {
    const Scheme& scheme = *static_cast<const Scheme*>(host);
    const CellArrays states(scheme.equations(), cell_count(*box));
    if (scheme.initial.has_midpoints()) {
      scheme.initial.midpoints(scheme.setting.mesh, *box, 0.0, states.arrays());
    } else {
      scheme.initial.averages(scheme.setting.mesh, *box, 0.0, states.arrays());
      scheme.equations().to_primitive(cell_count(*box), states.arrays(), states.arrays());
    }
    copy_cells(states.arrays(), *values, cell_count(*box));
  });
}

void warn_of_lost_order(const Scheme& scheme) {
  const std::string method = scheme.method.plugin().title();
  if (!scheme.initial.has_midpoints()) {
    log_warning(fmt::format(
        "the {} gives only cell averages, so the {} starts from constants in its cells, which is first order",
        scheme.initial.plugin().title(), method));
  }
  if (scheme.has_sources() && scheme.method.makes_whole_step() && scheme.method.traits().takes_sources == 0) {
    log_warning(
        fmt::format("the {} makes a step in one stage and leaves the sources to the host, which takes them at "
                    "the step's start: that is first order in time",
                    method));
  }
}

}  // namespace

PointSchemes::PointSchemes(const Scheme& scheme) : scheme_(&scheme) {
  warn_of_lost_order(scheme);
  const bool shares_faces = scheme.method.traits().shares_faces != 0;
  for (std::int64_t number = 0; number < scheme.method.point_count(); ++number) {
    CellPoint place = scheme.method.point(number);
    Point& point = points_.emplace_back();
    point.inside = point.outside = &on(with_midpoints_at(scheme.setting.mesh, place, !shares_faces));
    Mesh mesh = scheme.setting.mesh;
    for (int axis = 0; axis < scheme.dimension() && shares_faces; ++axis) {
      point.shift[axis] = place[axis] == 1.0 ? 1 : 0;
      place[axis] -= static_cast<double>(point.shift[axis]);
      if (place[axis] == 0.0 && !scheme.boundary(axis, 0).periodic()) {
        mesh.upper[axis] += cell_width(mesh, axis);
        ++mesh.cells[axis];
      }
    }
    if (shares_faces) {
      point.inside = &on(with_midpoints_at(mesh, place, false));
    }
  }
}

const Scheme& PointSchemes::on(const Mesh& mesh) {
  for (const Shifted& known : shifted_) {
    if (is_same_mesh(known.scheme.setting.mesh, mesh)) {
      return known.scheme;
    }
  }
  Shifted& made = shifted_.emplace_back(Shifted{scheme_->equations().on(mesh, Shape{}), *scheme_});
  Scheme& scheme = made.scheme;
  scheme.setting = made.equations->setting();
  scheme.is_at_points = true;
  scheme.holds_equilibrium = false;
  for (Boundary& boundary : scheme.boundaries) {
    if (!boundary.periodic()) {
      boundary = Boundary(boundary.choice(), scheme.setting);
    }
  }
  for (Source& source : scheme.sources) {
    source = Source(source.choice(), scheme.setting);
    if (source.is_balanced()) {
      source.prepare({sizeof(fluxlab_general_reader), &scheme, &read_at_points});
    }
  }
  return scheme;
}

void PointSchemes::sample_row(const Point& point, const Box& row, const Variables& values) const {
  const Mesh& mesh = point.inside->setting.mesh;
  Box box = row;
  for (int axis = 0; axis < scheme_->dimension(); ++axis) {
    box.first[axis] += point.shift[axis];
    box.first[axis] =
        scheme_->boundary(axis, 0).periodic() ? wrapped(box.first[axis], mesh.cells[axis]) : box.first[axis];
  }
  for (std::int64_t done = 0; done < row.count[0]; done += box.count[0], box.first[0] = 0) {
    const bool wraps = scheme_->boundary(0, 0).periodic();
    box.count[0] = std::min(row.count[0] - done, wraps ? mesh.cells[0] - box.first[0] : row.count[0]);
    if (scheme_->holds_equilibrium) {
      // The case's own instance: each shifted one might choose another equilibrium.
      scheme_->balanced_source()->equilibrium(mesh, box, true, values.from(done));
    } else {
      scheme_->initial.midpoints(mesh, box, 0.0, values.from(done));
    }
  }
}

void PointSchemes::sample(const Box& box, const Variables& values) const {
  const Equations& equations = scheme_->equations();
  for (std::int64_t number = 0; number < std::ssize(points_); ++number) {
    const Variables states = rows_of(values, number * equations.count(), equations.count());
    for_each_row(box, [&](const Index& first) {
      sample_row(points_[number], {{first[0], first[1], first[2]}, {box.count[0], 1, 1}},
                 states.from(position_in(box, first)));
    });
    if (!scheme_->holds_equilibrium) {
      fill_padding(states, cell_count(box));
      equations.to_conserved(cell_count(box), states, states);
    }
  }
  fill_padding(values, cell_count(box));
}

void PointSchemes::take_sources(const Box& row, double time, double greatest_speed, const Variables& values,
                                const Variables& spare) const {
  const Equations& equations = scheme_->equations();
  for (std::int64_t number = 0; number < std::ssize(points_); ++number) {
    const Point& point = points_[number];
    const Variables rates = rows_of(values, number * equations.count(), equations.count());
    Box box = row;
    std::ranges::transform(row.first, point.shift, box.first, std::plus());
    equations.to_primitive(row.count[0], rates, spare);
    write_source_rates(*point.inside, box, time, spare, rates, greatest_speed);
  }
}

}  // namespace fluxlab::host
