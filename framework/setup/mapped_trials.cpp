#include "framework/setup/mapped_trials.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "framework/solver/extremes.hpp"
#include "framework/solver/mapped_faces.hpp"
#include "framework/system/failure.hpp"

namespace fluxlab::host {
namespace {

constexpr std::int64_t trial_count = 96;
/// One for each state of a trial, and some for a stencil to reach.
constexpr std::int64_t trial_room = trial_count + std::int64_t{2} * FLUXLAB_MAX_GHOST_CELLS;

/// Admissible states about the equations' example. Neighbours differ by little at first, and by much at the end.
CellArrays trial_states(const Equations& equations) {
  const CellValues example = equations.example();
  const double speed = std::max(1.0, equations.greatest_speed(example, {}));
  CellArrays states(equations, trial_room);
  constexpr std::int64_t middle = trial_count / 2;
  for (std::int64_t i = 0; i < states.capacity(); ++i) {
    const double size = std::min(1.0, std::pow(1.15, static_cast<double>(i - middle)));
    CellValues state = example;
    for (const NamedVariable& variable : equations.primitive_variables()) {
      for (int v = variable.first; v < variable.first + variable.size(); ++v) {
        const double noise = size * std::sin(static_cast<double>((i + 1) * (i + 2 + v)) * std::numbers::phi);
        state[v] += variable.is_vector() || example[v] == 0.0 ? 2.0 * speed * noise : 0.9 * example[v] * noise;
      }
    }
    write_cell(equations.is_admissible(state) ? state : example, states.arrays(), i);
  }
  return states;
}

Ranges trial_ranges(const Equations& equations, const CellArrays& states) {
  const CellArrays cells(equations, trial_count);
  equations.to_conserved(trial_count, states.arrays(), cells.arrays());
  Surveyor surveyor(equations);
  surveyor.add(cells.arrays(), trial_count, cells.arrays().first);
  auto ranges = sized<Ranges>();
  write_ranges(surveyor.extremes(), equations, ranges);
  return ranges;
}

/// A coarse Cartesian mesh, or one that is much finer, lies elsewhere, and has other cells along each axis.
EquationsPointer on_trial_mesh(const Equations& equations, bool is_fine) {
  Mesh mesh{equations.dimension(), {1, 1, 1}, {}, {1.0, 1.0, 1.0}};
  for (int axis = 0; axis < mesh.dimension; ++axis) {
    mesh.cells[axis] = is_fine ? 1000 + 280 * axis : 16;
    mesh.lower[axis] = is_fine ? 0.25 : 0.0;
    mesh.upper[axis] = is_fine ? 0.75 : 8.0;
  }
  return equations.on(mesh, Shape{});
}

/// What write(i, result) gives for the trial states from i on, a few at a time. Where it fails there is NaN, since the
/// run may never meet those states.
template <class Write>
CellArrays results_of(const Equations& equations, const Write& write) {
  CellArrays results(equations, trial_count);
  for (std::int64_t i = 0; i < trial_count; i += FLUXLAB_ROW_PADDING) {
    const bool fails = failure_of([&] { write(i, results.arrays(i)); }).has_value();
    for (std::int64_t v = 0; v < equations.count() && fails; ++v) {
      std::fill_n(results.arrays(i)[v], FLUXLAB_ROW_PADDING, NAN);
    }
  }
  return results;
}

/// By more than this share of a state's greatest number.
bool results_differ(const CellArrays& one, const CellArrays& other, double tolerance = 0.0) {
  for (std::int64_t i = 0; i < trial_count; ++i) {
    const CellValues a = read_cell(one.arrays(), i);
    const CellValues b = read_cell(other.arrays(), i);
    const double size = std::max(-std::ranges::min(a), std::ranges::max(a));
    for (std::int64_t v = 0; v < a.size(); ++v) {
      if (std::isnan(a[v]) != std::isnan(b[v]) || std::abs(a[v] - b[v]) > tolerance * size) {
        return true;
      }
    }
  }
  return false;
}

/// The same rows with their vectors in the frame whose first axis is (x, y).
CellArrays turned_copy(const CellArrays& rows, const std::vector<NamedVariable>& variables, double x, double y) {
  const CellArrays direction = CellArrays::with_rows(2, rows.capacity());
  std::fill_n(direction.arrays()[0], direction.capacity(), x);
  std::fill_n(direction.arrays()[1], direction.capacity(), y);
  CellArrays turned = CellArrays::with_rows(rows.arrays().count, rows.capacity());
  turning_kernels().turn({rows.capacity(), direction.arrays()[0], direction.arrays()[1], vector_bits(variables)},
                         rows.arrays(), turned.arrays());
  return turned;
}

CellArrays operation_on(const Equations& equations, Operation operation, const CellArrays& states, int axis) {
  return results_of(equations, [&](std::int64_t i, const Variables& result) {
    equations.evaluate(operation, FLUXLAB_ROW_PADDING, states.arrays(i), result, {axis, 1.0});
  });
}

/// Between each state and the next.
CellArrays fluxes_between(const Flux& flux, const CellArrays& states, fluxlab_general_faces row) {
  return results_of(flux.equations(), [&](std::int64_t i, const Variables& result) {
    row.left = states.arrays(i);
    row.right = states.arrays(i + 1);
    row.flux = result;
    flux.compute(row);
  });
}

constexpr double trial_rounding = 1e-7;  // far above that of any flux, and below any real dependence

}  // namespace

bool turns_with_its_vectors(const Equations& equations) {
  constexpr double x = 0.6;
  constexpr double y = 0.8;
  const CellArrays states = trial_states(equations);
  const CellArrays oblique = operation_on(equations, Operation::flux, states, 0);
  const CellArrays along_y = operation_on(equations, Operation::flux, states, 1);
  std::ranges::transform(oblique.storage(), along_y.storage(), oblique.storage().begin(),
                         [](double f, double g) { return x * f + y * g; });
  const CellArrays turned = turned_copy(states, equations.primitive_variables(), x, y);
  return !results_differ(turned_copy(oblique, equations.conserved_variables(), x, y),
                         operation_on(equations, Operation::flux, turned, 0), trial_rounding);
}

/// In cells without end, no wave has a rate.
bool surveys_with_metrics(const Equations& equations) {
  const CellArrays cells = operation_on(equations, Operation::to_conserved, trial_states(equations), 0);
  const CellArrays rows = CellArrays::with_rows(FLUXLAB_METRIC_COUNT, trial_room);
  std::ranges::fill(rows.storage(), 0.0);
  const fluxlab_metrics metrics{sizeof(metrics), rows.arrays(), 0};
  Surveyor surveyor(equations);
  surveyor.add(cells.arrays(), trial_count, cells.arrays().first, &metrics);
  return surveyor.extremes()[wave_rate] <= 0.0;
}

bool equations_read_mesh(const Equations& equations) {
  const CellArrays states = trial_states(equations);
  const EquationsPointer coarse = on_trial_mesh(equations, false);
  const EquationsPointer fine = on_trial_mesh(equations, true);
  return std::ranges::any_of(std::array{Operation::flux, Operation::source}, [&](Operation operation) {
    return equations.has(operation) &&
           results_differ(operation_on(*coarse, operation, states, 0), operation_on(*fine, operation, states, 0));
  });
}

std::string what_flux_reads(const Flux& flux) {
  const Equations& equations = flux.equations();
  const CellArrays states = trial_states(equations);
  const Ranges ranges = trial_ranges(*on_trial_mesh(equations, false), states);
  const Flux coarse(flux.choice(), on_trial_mesh(equations, false)->setting());
  const Flux fine(flux.choice(), on_trial_mesh(equations, true)->setting());
  const double speed = std::ranges::max(ranges.greatest_wave_speed);
  const auto fluxes = [&](const Flux& instance, const CellArrays& cells, int axis, double width, double step) {
    return fluxes_between(instance, cells,
                          {sizeof(fluxlab_general_faces), FLUXLAB_ROW_PADDING, axis, width, speed, step, {}, {}, {}});
  };
  const double width = 0.5;
  const double step = 0.25 * width / std::max(speed, 1.0);
  const CellArrays usual = fluxes(coarse, states, 0, width, step);
  if (results_differ(usual, fluxes(coarse, states, 0, 1e-3 * width, step))) {
    return "the cells' width";
  }
  if (results_differ(usual, fluxes(coarse, states, 0, width, 1e-3 * step))) {
    return "the time step";
  }
  if (results_differ(usual, fluxes(fine, states, 0, width, step)) ||
      coarse.step_limit(ranges) != fine.step_limit(ranges)) {
    return "the mesh";
  }
  if (equations.dimension() > 1) {
    const CellArrays across_y =
        fluxes(coarse, turned_copy(states, equations.primitive_variables(), 0.0, -1.0), 1, width, step);
    if (results_differ(usual, turned_copy(across_y, equations.conserved_variables(), 0.0, 1.0), trial_rounding)) {
      return "the face's axis";
    }
  }
  return "";
}

bool reconstruction_reads_mesh(const Reconstructor& reconstruction) {
  const Equations& equations = reconstruction.equations();
  const CellArrays states = trial_states(equations);
  const Ranges ranges = trial_ranges(*on_trial_mesh(equations, false), states);
  const CellArrays unused(equations, trial_count);
  const auto left_states = [&](bool is_fine) {
    const Reconstructor instance(reconstruction.choice(), on_trial_mesh(equations, is_fine)->setting());
    return results_of(equations, [&](std::int64_t i, const Variables& result) {
      std::array<Variables, std::size_t{2} * FLUXLAB_MAX_GHOST_CELLS> cells{};
      for (std::int64_t k = 0; k < std::ssize(cells); ++k) {
        cells[k] = states.arrays(i + k);
      }
      instance.reconstruct(fluxlab_general_stencil{sizeof(fluxlab_general_stencil), FLUXLAB_ROW_PADDING, 0, 0, &ranges,
                                                   cells.data(), result, unused.arrays()});
    });
  };
  return results_differ(left_states(false), left_states(true));
}

}  // namespace fluxlab::host
