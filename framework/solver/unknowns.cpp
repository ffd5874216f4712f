#include "framework/solver/unknowns.hpp"

#include "framework/mesh/boxes.hpp"
#include "framework/mesh/cell_arrays.hpp"
#include "framework/parallel/ranks.hpp"

namespace fluxlab::host {
namespace {

/// What smooth data's average exceeds their midpoint value by, in each cell of a row.
struct Excess {
  CellVector sum{};
  double size = 0.0;  // of the axes' terms, which may cancel in the sum
};

/// The excess is h^2 U'' / 24, with U'' from the midpoint and the points h / 5 beside it. A jump of size J must not
/// pass for smooth data: outside those points it gives no excess, though the average has one; between them it gives 25
/// J / 24, though the average is within J / 2 of the midpoint's value.
void add_excess_along(int axis, const Scheme& scheme, const Box& row, const Arrays& averages,
                      std::vector<Excess>& excess) {
  constexpr std::int64_t parts = 5;
  const Gas gas(scheme.setting.gamma);
  Mesh mesh = scheme.setting.mesh;
  mesh.cells[axis] *= parts;
  Box box = row;
  box.first[axis] = parts * row.first[axis] + 1;
  box.count[axis] = parts * row.count[axis] - 2;
  const CellArrays points(mesh.dimension, cell_count(box));
  scheme.initial.midpoints(mesh, box, 0.0, points.arrays());
  for (std::int64_t i = 0; i < row.count[0]; ++i) {
    const auto at = [&](std::int64_t k) {
      return gas.conserved(load_cell<State>(points.arrays(), axis == 0 ? parts * i + k : i + k * row.count[0]));
    };
    const CellVector term = (parts * parts / 24.0) * ((at(0) + at(2)) - 2.0 * at(1));
    excess[i].sum += term;
    excess[i].size += relative_size(term, load_cell<Conserved>(averages, i));
  }
}

void take_points_where_smooth(const Scheme& scheme, const Box& row, const Arrays& values) {
  constexpr double share = 0.2;
  constexpr double rounding = 1e-14;
  const Gas gas(scheme.setting.gamma);
  const CellArrays midpoints(scheme.dimension(), row.count[0]);
  scheme.initial.midpoints(scheme.setting.mesh, row, 0.0, midpoints.arrays());
  std::vector<Excess> excess(row.count[0]);
  for (int axis = 0; axis < scheme.dimension(); ++axis) {
    add_excess_along(axis, scheme, row, values, excess);
  }
  for (std::int64_t i = 0; i < row.count[0]; ++i) {
    const CellVector average = load_cell<Conserved>(values, i);
    const CellState state = load_cell<State>(midpoints.arrays(), i);
    const CellVector point = gas.conserved(state);
    if (is_positive(state) &&
        relative_size(average - point - excess[i].sum, average) <= share * excess[i].size + rounding) {
      store_cell(point, values, i);
    }
  }
}

}  // namespace

double relative_size(const CellVector& change, const CellVector& cell) {
  const double momentum = std::abs(change.momentum[0]) + std::abs(change.momentum[1]) + std::abs(change.momentum[2]);
  return std::abs(change.mass) / cell.mass + std::abs(change.energy) / cell.energy +
         momentum / (std::sqrt(cell.mass) * std::sqrt(cell.energy));
}

void sample_initial_state(const Scheme& scheme, const Box& row, const Arrays& values) {
  if (scheme.holds_equilibrium) {
    scheme.balanced_source()->equilibrium(scheme.setting.mesh, row, scheme.point_values(), values);
    return;
  }
  scheme.initial.averages(scheme.setting.mesh, row, 0.0, values);
  if (scheme.point_values() && scheme.initial.has_midpoints()) {
    take_points_where_smooth(scheme, row, values);
  }
}

void start_from_equilibrium_if_alike(const Field& field, const Field& equilibrium) {
  std::array<double, 1> differs{};
  for (std::size_t index = 0; index < field.blocks().size(); ++index) {
    const Block& block = field.blocks()[index];
    for_each_row(block.box, [&](const Index& first) {
      for (std::int64_t i = 0; i < block.box.count[0] && differs[0] == 0.0; ++i) {
        const CellVector resting = load_cell<Conserved>(equilibrium.blocks()[index].from(first), i);
        const double gap = relative_size(load_cell<Conserved>(block.from(first), i) - resting, resting);
        differs[0] = gap <= equilibrium_rounding ? 0.0 : 1.0;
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
