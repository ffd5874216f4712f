#include "framework/solver/bad_cell.hpp"

#include <fmt/format.h>

#include <cmath>
#include <stdexcept>

#include "framework/mesh/boxes.hpp"
#include "framework/parallel/ranks.hpp"
#include "framework/solver/extremes.hpp"
#include "framework/solver/own_numbers.hpp"
#include "framework/text/lists.hpp"

namespace fluxlab::host {
namespace {

bool holds_bad_state(const Equations& equations, const Variables& cells, std::int64_t count) {
  Surveyor surveyor(equations);
  surveyor.add(cells, count, cells.first);
  return surveyor.extremes()[inadmissible] > 0.0;
}

struct BadStates {
  CellArrays conserved;
  bool at_point = false;
};

/// The averages of some cells, or else their states at one of the method's points, if one of them is bad. It asks what
/// the solver asked.
std::optional<BadStates> bad_states(const Scheme& scheme, const Variables& cells, std::int64_t count) {
  const Equations& equations = scheme.equations();
  const std::int64_t n = equations.count();
  const CellArrays unknowns = CellArrays::with_rows(cells.count, count);
  copy_cells(cells, unknowns.arrays(), count);
  fill_padding(unknowns.arrays(), count);
  const std::int64_t points = scheme.has_own_numbers() ? scheme.method.point_count() : 0;
  const CellArrays states = CellArrays::with_rows((1 + points) * n, count);
  copy_cells(rows_of(unknowns.arrays(), 0, n), states.arrays(), padded(count));
  if (points > 0) {
    write_point_values(scheme, count, unknowns.arrays(), rows_of(states.arrays(), n, points * n));
  }
  for (std::int64_t which = 0; which <= points; ++which) {
    if (const Variables rows = rows_of(states.arrays(), which * n, n); holds_bad_state(equations, rows, count)) {
      BadStates bad{CellArrays(equations, count), which > 0};
      copy_cells(rows, bad.conserved.arrays(), count);
      return bad;
    }
  }
  return std::nullopt;
}

/// The cell's position in the whole mesh, or infinity.
double first_bad_position(const Scheme& scheme, const Field& field) {
  double first = HUGE_VAL;
  for (const Block& block : field.blocks()) {
    for_each_row(block.box, [&](const Index& start) {
      const auto position = static_cast<double>(position_in(whole_box(field.mesh()), start));
      if (position > first || !bad_states(scheme, block.whole_from(start), block.box.count[0])) {
        return;
      }
      for (std::int64_t i = block.box.count[0] - 1; i >= 0; --i) {
        first = bad_states(scheme, block.whole_from(start).from(i), 1) ? position + static_cast<double>(i) : first;
      }
    });
  }
  return first;
}

}  // namespace

BadCell find_bad_cell(const Scheme& scheme, const Field& field) {
  const Mesh& mesh = field.mesh();
  std::array<double, 1> least{-first_bad_position(scheme, field)};
  ranks::take_greatest(least);
  if (!std::isfinite(least[0])) {
    throw std::logic_error("no cell is inadmissible");
  }
  const auto position = static_cast<std::int64_t>(-least[0]);
  const Box cell{
      {position % mesh.cells[0], position / mesh.cells[0] % mesh.cells[1], position / (mesh.cells[0] * mesh.cells[1])},
      {1, 1, 1}};
  const std::optional<BadStates> bad = bad_states(scheme, field.fetch_rows(cell, 0, field.rows()).arrays(), 1);
  if (!bad) {
    throw std::logic_error("the inadmissible cell is admissible alone");
  }
  const CellValues state = field.equations().primitive(read_cell(bad->conserved.arrays(), 0));
  const Position centre = field.geometry().centroid({cell.first[0], cell.first[1], cell.first[2]});
  std::vector<std::string> index;
  std::vector<std::string> place;
  for (int axis = 0; axis < mesh.dimension; ++axis) {
    index.push_back(std::to_string(cell.first[axis]));
    place.push_back(fmt::format("{} = {:.6g}", "xyz"[axis], centre[axis]));
  }
  return {fmt::format("cell ({}) at {} has{} {}", joined(index), joined(place),
                      bad->at_point ? ", at one of its points," : "", field.equations().describe(state)),
          field.equations().cause(state)};
}

}  // namespace fluxlab::host
