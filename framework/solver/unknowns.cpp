#include "framework/solver/unknowns.hpp"

#include "framework/mesh/boxes.hpp"
#include "framework/mesh/cell_arrays.hpp"
#include "framework/parallel/ranks.hpp"
#include "framework/solver/sampling.hpp"
#include "framework/solver/scratch_rows.hpp"

namespace fluxlab::host {
namespace {

/// What smooth data's average exceeds their midpoint value by, in each cell of a row.
struct Excess {
  CellValues sum;
  CellValues scale;   // of the average
  double size = 0.0;  // of the axes' terms, which may cancel in the sum
};

/// The excess is h^2 U'' / 24, with U'' from the midpoint and the points h / 5 beside it. A jump of size J must not
/// pass for smooth data: outside those points it gives no excess, though the average has one; between them it gives 25
/// J / 24, though the average is within J / 2 of the midpoint's value.
void add_excess_along(int axis, const Scheme& scheme, const Box& row, std::vector<Excess>& excess) {
  constexpr std::int64_t parts = 5;
  Mesh mesh = scheme.setting.mesh;
  mesh.cells[axis] *= parts;
  Box box = row;
  box.first[axis] = parts * row.first[axis] + 1;
  box.count[axis] = parts * row.count[axis] - 2;
  const CellArrays points(scheme.equations(), cell_count(box));
  scheme.initial.midpoints(mesh, box, 0.0, points.arrays());
  scheme.equations().to_conserved(cell_count(box), points.arrays(), points.arrays());
  for (std::int64_t i = 0; i < row.count[0]; ++i) {
    const auto at = [&](std::int64_t k) {
      return read_cell(points.arrays(), axis == 0 ? parts * i + k : i + k * row.count[0]);
    };
    const CellValues term = (parts * parts / 24.0) * ((at(0) + at(2)) - 2.0 * at(1));
    excess[i].sum += term;
    excess[i].size += relative_size(term, excess[i].scale);
  }
}

/// What the averages of a balanced source's equilibrium exceed its midpoint values by; 0 if there is none.
std::vector<CellValues> excess_of_equilibrium(const Scheme& scheme, const Box& row) {
  std::vector<CellValues> excess(row.count[0], scheme.equations().zeros());
  if (const Source* const source = scheme.balanced_source(); source != nullptr) {
    const Rows resting(scheme.equations(), row.count[0], 2);
    source->equilibrium(scheme.setting.mesh, row, false, resting[0]);
    source->equilibrium(scheme.setting.mesh, row, true, resting[1]);
    for (std::int64_t i = 0; i < row.count[0]; ++i) {
      excess[i] = read_cell(resting[0], i) - read_cell(resting[1], i);
    }
  }
  return excess;
}

/// Also where the data have only the equilibrium's kinks, as a lake has its bed's.
void take_points_where_smooth(const Scheme& scheme, const Box& row, const Variables& values) {
  constexpr double share = 0.2;
  constexpr double rounding = 1e-14;
  const Equations& equations = scheme.equations();
  const CellArrays midpoints(scheme.equations(), row.count[0]);
  scheme.initial.midpoints(scheme.setting.mesh, row, 0.0, midpoints.arrays());
  const Rows averages(equations, row.count[0], 1);
  copy_cells(values, averages[0], row.count[0]);
  const CellArrays scales(equations, row.count[0]);
  write_conserved_scales(equations, row.count[0], averages[0], scales.arrays());
  std::vector<Excess> excess(row.count[0]);
  for (std::int64_t i = 0; i < row.count[0]; ++i) {
    excess[i] = {equations.zeros(), read_cell(scales.arrays(), i)};
  }
  for (int axis = 0; axis < scheme.dimension(); ++axis) {
    add_excess_along(axis, scheme, row, excess);
  }
  const std::vector<CellValues> resting = excess_of_equilibrium(scheme, row);
  for (std::int64_t i = 0; i < row.count[0]; ++i) {
    const CellValues average = read_cell(values, i);
    const CellValues state = read_cell(midpoints.arrays(), i);
    const CellValues point = equations.conserved(state);
    const auto explains = [&](const CellValues& expected, double size) {
      return relative_size(average - point - expected, excess[i].scale) <= share * size + rounding;
    };
    if (equations.is_admissible(state) &&
        (explains(excess[i].sum, excess[i].size) || explains(resting[i], relative_size(resting[i], excess[i].scale)))) {
      write_cell(point, values, i);
    }
  }
}

}  // namespace

void write_conserved_scales(const Law& equations, std::int64_t count, const Variables& cells, const Variables& result) {
  if (equations.has(Operation::conserved_scale)) {
    equations.evaluate(Operation::conserved_scale, count, cells, result);
    return;
  }
  const CellArrays states(equations, count);
  const CellArrays fluxes(equations, count);
  const CellArrays speeds = CellArrays::with_rows(2, count);
  equations.to_primitive(count, cells, states.arrays());
  for (int axis = 0; axis < equations.dimension(); ++axis) {
    equations.evaluate(Operation::flux, count, states.arrays(), fluxes.arrays(), {axis});
    equations.evaluate(Operation::speeds, count, states.arrays(), speeds.arrays(), {axis});
    for (std::int64_t v = 0; v < cells.count; ++v) {
      for (std::int64_t i = 0; i < count; ++i) {
        const double speed = std::max(-speeds.arrays()[0][i], speeds.arrays()[1][i]);
        const double carried = speed > 0.0 ? std::abs(fluxes.arrays()[v][i]) / speed : 0.0;
        result[v][i] = std::max(axis == 0 ? std::abs(cells[v][i]) : result[v][i], carried);
      }
    }
  }
}

CellValues conserved_scale(const Law& equations, const CellValues& cell) {
  const Rows rows(equations, 1, 2);
  write_cell(cell, rows[0], 0);
  pad_after(rows[0], 1);
  write_conserved_scales(equations, 1, rows[0], rows[1]);
  return read_cell(rows[1], 0);
}

double relative_size(const CellValues& change, const CellValues& scale) {
  constexpr double for_zero = 1e-150;  // so that sizes can still be compared where a variable vanishes
  double sum = 0.0;
  for (std::int64_t v = 0; v < change.size(); ++v) {
    sum += std::abs(change[v]) / (scale[v] == 0.0 ? for_zero : scale[v]);
  }
  return sum;
}

void sample_initial_state(const Scheme& scheme, const Box& row, const Variables& values) {
  if (scheme.holds_equilibrium) {
    scheme.balanced_source()->equilibrium(scheme.setting.mesh, row, scheme.point_values(), values);
    return;
  }
  sample_averages(scheme, row, 0.0, values);
  if (scheme.point_values() && scheme.initial.has_midpoints()) {
    take_points_where_smooth(scheme, row, values);
  }
}

void start_from_equilibrium_if_alike(const Field& field, const Field& equilibrium, std::int64_t own_count) {
  std::array<double, 1> differs{};
  for (std::size_t index = 0; index < field.blocks().size(); ++index) {
    const Block& block = field.blocks()[index];
    for_each_row(block.box, [&](const Index& first) {
      for (std::int64_t i = 0; i < block.box.count[0] && differs[0] == 0.0; ++i) {
        const CellValues resting = read_cell(equilibrium.blocks()[index].from(first), i);
        const CellValues own = read_cell(block.from(first), i);
        const double gap = own == resting ? 0.0 : relative_size(field.equations(), own - resting, resting);
        const Variables numbers = rows_of(block.from(first).from(i), block.variables, own_count);
        const Variables resting_numbers =
            rows_of(equilibrium.blocks()[index].from(first).from(i), block.variables, own_count);
        const double allowed =
            own_count == 0 ? 0.0 : equilibrium_rounding * std::ranges::max(conserved_scale(field.equations(), resting));
        bool alike = gap <= equilibrium_rounding;
        for (std::int64_t row = 0; row < own_count; ++row) {
          alike = alike && std::abs(numbers[row][0] - resting_numbers[row][0]) <= allowed;
        }
        differs[0] = alike ? 0.0 : 1.0;
      }
    });
  }
  ranks::take_greatest(differs);
  for (std::size_t index = 0; index < field.blocks().size() && differs[0] == 0.0; ++index) {
    const Block& resting = equilibrium.blocks()[index];
    std::copy_n(resting.values, resting.size(), field.blocks()[index].values);
  }
}

}  // namespace fluxlab::host
