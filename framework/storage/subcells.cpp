#include "framework/storage/subcells.hpp"

#include <cmath>
#include <exception>
#include <iterator>
#include <limits>

#include "framework/analysis/polynomials.hpp"
#include "framework/mesh/boxes.hpp"
#include "framework/mesh/tiles.hpp"
#include "framework/parallel/ranks.hpp"
#include "framework/setup/subdivision.hpp"

namespace fluxlab::host {
namespace {

/// The subcells of one cell.
Box within_a_cell(const Mesh& mesh, std::int64_t factor) {
  return {{0, 0, 0}, {factor, mesh.dimension > 1 ? factor : 1, mesh.dimension > 2 ? factor : 1}};
}

Box subcells_of(Box cells, const Box& one_cell) {
  for (int axis = 0; axis < 3; ++axis) {
    cells.first[axis] *= one_cell.count[axis];
    cells.count[axis] *= one_cell.count[axis];
  }
  return cells;
}

/// Those that have a subcell in the box.
Box cells_under(const Box& subcells, const Box& one_cell) {
  Box cells{};
  for (int axis = 0; axis < 3 && !is_empty(subcells); ++axis) {
    const std::int64_t factor = one_cell.count[axis];
    cells = with_range(cells, axis, subcells.first[axis] / factor, (end_of(subcells, axis) + factor - 1) / factor);
  }
  return cells;
}

/// Those whose subcell at that place lies in the box.
Box cells_with(const Index& place, const Box& subcells, const Box& one_cell) {
  Box cells{};
  for (int axis = 0; axis < 3; ++axis) {
    const std::int64_t factor = one_cell.count[axis];
    const auto first_from = [&](std::int64_t subcell) { return (subcell - place[axis] + factor - 1) / factor; };
    cells = with_range(cells, axis, first_from(subcells.first[axis]), first_from(end_of(subcells, axis)));
  }
  return cells;
}

/// A conversion may have made numbers of a NaN, or given it a sign.
void blank_solids(const Geometry& geometry, const Box& one_cell, const Box& subcells, const Variables& values) {
  for (const Box& solid : geometry.solids()) {
    const Box common = intersection(subcells_of(solid, one_cell), subcells);
    for_each_row(common, [&](const Index& first) {
      for (std::int64_t row = 0; row < values.count; ++row) {
        std::fill_n(values[row] + position_in(subcells, first), common.count[0],
                    std::numeric_limits<double>::quiet_NaN());
      }
    });
  }
}

void copy_one_cell(const Variables& source, std::int64_t from, const Variables& target, std::int64_t to) {
  for (std::int64_t row = 0; row < source.count; ++row) {
    target[row][to] = source[row][from];
  }
}

}  // namespace

CellArrays repeated_in_subcells(const Geometry& geometry, std::int64_t factor, const Box& wanted,
                                const std::function<CellArrays(const Box&)>& of_cells) {
  const Box one_cell = within_a_cell(geometry.mesh(), factor);
  const Box cells = cells_under(wanted, one_cell);
  CellArrays values = of_cells(cells);
  if (factor > 1) {
    CellArrays repeated = CellArrays::with_rows(values.arrays().count, cell_count(wanted));
    for_each_cell(wanted, [&](const Index& subcell, std::int64_t position) {
      const Index cell{subcell[0] / factor, subcell[1] / factor, subcell[2] / factor};
      copy_one_cell(values.arrays(), position_in(cells, cell), repeated.arrays(), position);
    });
    values = std::move(repeated);
  }
  blank_solids(geometry, one_cell, wanted, values.arrays());
  return values;
}

std::int64_t subdivision_for_figures(const Scheme& scheme) {
  constexpr double most_subcells = 1 << 21;
  if (!scheme.has_own_numbers()) {
    return 1;
  }
  const double per_axis = std::pow(scheme.method.unknowns_per_cell(), 1.0 / scheme.dimension());
  std::int64_t factor = scheme.dimension() == 1 ? 8 : std::clamp<std::int64_t>(std::llround(per_axis), 4, 8);
  while (factor > 1 && total_cells(subdivided(scheme.setting.mesh, factor)) > most_subcells) {
    --factor;
  }
  return factor;
}

CellArrays Subcells::fetch_primitives(const Box& wanted) const {
  if (method_->own_count() == 0) {
    return fetch_cell_values(wanted);
  }
  const Box one_cell = within_a_cell(field_->mesh(), factor_);
  std::vector<Box> pieces;
  for (const Box& part : fluid_parts(field_->geometry(), cells_under(wanted, one_cell))) {
    std::ranges::copy(pieces_of(part, cells_per_piece()), std::back_inserter(pieces));
  }
  std::array most_pieces{static_cast<double>(pieces.size())};
  ranks::take_greatest(most_pieces);
  pieces.resize(static_cast<std::size_t>(most_pieces[0]));

  CellArrays values(field_->equations(), cell_count(wanted));
  std::exception_ptr failure;  // it waits, since the other ranks go on fetching
  for (const Box& piece : pieces) {
    const CellArrays unknowns = field_->fetch_rows(piece, 0, unknown_rows());
    try {
      evaluate(piece, unknowns.arrays(), wanted, values.arrays());
    } catch (...) {
      failure = std::current_exception();
    }
  }
  if (failure) {
    std::rethrow_exception(failure);
  }
  blank_solids(field_->geometry(), one_cell, wanted, values.arrays());
  return values;
}

CellArrays Subcells::fetch_cell_values(const Box& wanted) const {
  return repeated_in_subcells(field_->geometry(), factor_, wanted,
                              [this](const Box& cells) { return field_->fetch_primitives(cells); });
}

CellArrays Subcells::fetch_marks(const Box& wanted) const {
  return repeated_in_subcells(field_->geometry(), factor_, wanted,
                              [this](const Box& cells) { return field_->fetch_rows(cells, unknown_rows(), 1); });
}

std::int64_t Subcells::count_moved() const {
  std::array<std::int64_t, 1> moved{};
  if (method_->own_count() == 0) {
    return 0;
  }
  ranks::collectively([&] {
    for (const Box& piece : field_->own_pieces(cells_per_piece())) {
      const CellArrays unknowns = CellArrays::with_rows(unknown_rows(), cell_count(piece));
      const CellArrays values(field_->equations(), cell_count(piece));
      field_->read(piece, unknowns.arrays());
      for_each_cell(within_a_cell(field_->mesh(), factor_), [&](const Index& place, std::int64_t /*position*/) {
        moved[0] += primitives_at(*method_, cell_count(piece), unknowns.arrays(), midpoint_of(place), values.arrays());
      });
    }
  });
  ranks::take_sum(moved);
  return moved[0];
}

std::int64_t Subcells::unknown_rows() const { return field_->equations().count() + method_->own_count(); }

std::int64_t Subcells::cells_per_piece() const {
  constexpr std::int64_t most_numbers = 1 << 19;
  return std::max<std::int64_t>(FLUXLAB_ROW_PADDING, most_numbers / unknown_rows());
}

CellPoint Subcells::midpoint_of(const Index& subcell) const {
  CellPoint point{0.5, 0.5, 0.5};
  for (int axis = 0; axis < field_->mesh().dimension; ++axis) {
    point[axis] = (static_cast<double>(subcell[axis]) + 0.5) / static_cast<double>(factor_);
  }
  return point;
}

void Subcells::evaluate(const Box& piece, const Variables& unknowns, const Box& wanted, const Variables& target) const {
  const Box one_cell = within_a_cell(field_->mesh(), factor_);
  const CellArrays values(field_->equations(), cell_count(piece));
  for_each_cell(one_cell, [&](const Index& place, std::int64_t /*position*/) {
    const Box cells = intersection(cells_with(place, wanted, one_cell), piece);
    if (is_empty(cells)) {
      return;
    }
    static_cast<void>(primitives_at(*method_, cell_count(piece), unknowns, midpoint_of(place), values.arrays()));
    for_each_cell(cells, [&](const Index& cell, std::int64_t /*position*/) {
      const Index subcell{cell[0] * factor_ + place[0], cell[1] * factor_ + place[1], cell[2] * factor_ + place[2]};
      copy_one_cell(values.arrays(), position_in(piece, cell), target, position_in(wanted, subcell));
    });
  });
}

}  // namespace fluxlab::host
