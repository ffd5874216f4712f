// A method on flows whose right behaviour is known, in runs long or fine enough for a slow fault to show. These audits
// are optional, unless the method claims them.
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <fluxlab/errors.hpp>
#include <fluxlab/gas.hpp>
#include <string>
#include <utility>
#include <vector>

#include "framework/check/method_runs.hpp"
#include "framework/mesh/cell_arrays.hpp"

namespace fluxlab::host {
namespace {

struct Flow {
  const char* name;
  const char* formulas;
  std::vector<int> cells;
  double end;

  [[nodiscard]] bool suits(const Subject& subject) const {
    return subject.has_dimension(static_cast<int>(cells.size()));
  }
};

/// A method with a step limit of its own must not make the check take hours.
Case bounded_case(const Subject& subject, const std::string& tables) {
  constexpr std::int64_t most_steps = 20000;
  try {
    Case small = small_case(subject, tables);
    small.time.max_steps = most_steps;
    return small;
  } catch (const InputError& error) {
    throw RunError(error.what());  // a method may refuse these cases, and still meet every requirement
  }
}

Case periodic_case(const Subject& subject, const Flow& flow) {
  return bounded_case(subject,
                      fmt::format("initial = {{ name = 'expression', {} }}\nboundary = 'periodic'\nmesh.cells = {}\n"
                                  "time.end = {}\n",
                                  flow.formulas, mesh_like(subject, flow.cells), flow.end));
}

/// The greatest distance of a cell's pressure from 1.
double pressure_defect(const std::vector<CellValues>& cells) {
  const Gas gas(audit_gamma);
  double greatest = 0.0;
  for (const CellValues& cell : cells) {
    const Conserved<double, 3> conserved{cell[0], {cell[1], cell[2], cell[3]}, cell[4]};
    greatest = std::max(greatest, std::abs(gas.primitive(conserved).pressure - 1.0));
  }
  return greatest;
}

/// Keeps the worst of several measurements, and names the first that exceeds the tolerance.
class Worst {
 public:
  Worst(Finding& finding, double tolerance) : finding_(&finding), tolerance_(tolerance) {}

  void include(double value, const std::string& where) {
    value_ = std::max(value_, value);
    finding_->holds = value_ <= tolerance_;
    if (value > tolerance_ && !finding_->counterexample.given()) {
      finding_->counterexample = Node::table({{"case", where}});
    }
  }
  [[nodiscard]] double value() const { return value_; }

 private:
  Finding* finding_;
  double tolerance_;
  double value_ = 0.0;
};

void audit_sound_waves(const Subject& subject, Finding& finding) {
  constexpr double amplitude = 1e-6;
  // The sound speed is 1.
  const std::array flows{
      Flow{"1D, at rest",
           "density = '1.4 + 1e-6*sin(2*pi*x)', velocity = ['1e-6/1.4*sin(2*pi*x)'], pressure = '1 + 1e-6*sin(2*pi*x)'",
           {64},
           4.0},
      Flow{"1D, against a stream at Mach 0.5",
           "density = '1.4 + 1e-6*sin(2*pi*x)', velocity = ['1e-6/1.4*sin(2*pi*x) - 0.5'], "
           "pressure = '1 + 1e-6*sin(2*pi*x)'",
           {64},
           4.0},
      Flow{"2D, standing obliquely",
           "density = '1.4 + 1e-6*sin(2*pi*(x + y))', pressure = '1 + 1e-6*sin(2*pi*(x + y))'",
           {24, 16},
           3.0}};
  finding.hint = "Some wavelength is unstable. Does the flux damp sound enough for this integrator and CFL number?";
  Worst growth(finding, 1.5);
  for (const Flow& flow : flows) {
    if (!flow.suits(subject)) {
      continue;
    }
    const SmallRun how{.disturb = noise(subject.seed, 1e-3 * amplitude)};  // a seed for every wavelength
    growth.include(pressure_defect(run_small(periodic_case(subject, flow), how)) / amplitude, flow.name);
  }
  finding.detail = fmt::format("a wave of {:g} ends at most {:.2g} times as large, {}", amplitude, growth.value(),
                               in_dimensions(subject, 1, 2));
  finding.left_out = in_dimensions(subject, 1, 2).empty() ? "it serves only 3D" : "";
  finding.values = Node::table({{"growth", growth.value()}});
}

void audit_moving_contacts(const Subject& subject, Finding& finding) {
  const std::array flows{
      Flow{"1D", "density = '0.25 < x < 0.5 ? 10 : 1', velocity = [0.7], pressure = 1", {100}, 1.0},
      Flow{"2D", "density = 'x < 0.5 && y < 0.5 ? 4 : 1', velocity = [0.7, -0.4], pressure = 1", {24, 20}, 0.6},
      Flow{"3D",
           "density = 'x < 0.5 && y < 0.5 && z < 0.5 ? 4 : 1', velocity = [0.7, -0.4, 0.3], pressure = 1",
           {10, 8, 8},
           0.4}};
  finding.hint =
      "Are density, momentum and energy limited each on its own? Limit the primitive or the characteristic variables";
  Worst defect(finding, 1e-9);
  for (const Flow& flow : flows) {
    if (flow.suits(subject)) {
      defect.include(pressure_defect(run_small(periodic_case(subject, flow))), flow.name);
    }
  }
  finding.detail =
      fmt::format("the pressure ends within {:.2g} of uniform, {}", defect.value(), in_dimensions(subject));
  finding.values = Node::table({{"defect", defect.value()}});
}

/// The greatest difference between a square's or cube's cells and their images: in the middle plane across each axis,
/// and with that axis and the next swapped.
double asymmetry(const std::vector<CellValues>& cells, const Mesh& mesh) {
  const std::int64_t side = mesh.cells[0];
  const auto at = [&](const Index& cell) { return cells[cell[0] + side * (cell[1] + side * cell[2])]; };
  double greatest = 0.0;
  for_each_cell(whole_box(mesh), [&](const Index& cell, std::int64_t i) {
    for (int axis = 0; axis < mesh.dimension; ++axis) {
      const auto next = static_cast<int>((axis + 1) % mesh.dimension);
      Index image = cell;
      image[axis] = side - 1 - cell[axis];
      CellValues mirrored = at(image);
      mirrored[FLUXLAB_MOMENTUM + axis] *= -1.0;
      image = cell;
      std::swap(image[axis], image[next]);
      CellValues swapped = at(image);
      std::swap(swapped[FLUXLAB_MOMENTUM + axis], swapped[FLUXLAB_MOMENTUM + next]);
      greatest = std::max(greatest, greatest_difference({cells[i], cells[i]}, {mirrored, swapped}));
    }
  });
  return greatest;
}

void audit_symmetry_at_sides(const Subject& subject, Finding& finding) {
  constexpr std::int64_t steps = 6;
  constexpr std::array<std::pair<const char*, const char*>, 3> sides{
      {{"wall", ""}, {"outflow", ""}, {"pressure_outlet", ", pressure = 0.7"}}};
  finding.hint = "Does it treat one axis or one side first, or read the corners' ghost cells unevenly?";
  Worst defect(finding, 1e-10);
  for (const auto& [side, parameters] : sides) {
    for (const std::vector<int>& counts : {std::vector{16, 16}, std::vector{8, 8, 8}}) {
      if (!subject.has_dimension(static_cast<int>(counts.size()))) {
        continue;
      }
      const std::string cells = mesh_like(subject, counts);
      const Case box = bounded_case(
          subject, fmt::format("initial = {{ name = 'expression', density = 1, pressure = 1 }}\nmesh.cells = {}\n"
                               "boundary.all = {{ name = '{}'{} }}\ntime.end = 1000\n",
                               cells, side, parameters));
      const Mesh& mesh = box.scheme.setting.mesh;
      // The factors are exact in binary, so the data are symmetric to the bit.
      const auto heat_corners = [&](const Index& cell, CellValues& values) {
        double product = 1.0;
        for (int axis = 0; axis < mesh.dimension; ++axis) {
          product *= square(static_cast<double>(2 * cell[axis] + 1) / static_cast<double>(mesh.cells[axis]) - 1.0);
        }
        values[FLUXLAB_ENERGY] *= 1.0 + 0.5 * product;
      };
      defect.include(asymmetry(run_small(box, {.most_steps = steps, .disturb = heat_corners}), mesh),
                     fmt::format("{} sides, {} cells", side, cells));
    }
  }
  finding.detail = fmt::format("worst defect {:.2g} after {} steps, between walls and open sides {}", defect.value(),
                               steps, in_dimensions(subject, 2));
  finding.values = Node::table({{"defect", defect.value()}});
}

double error_on_vortex(const Subject& subject, const Case& small) {
  return density_error(subject, small, [&](const Mesh& mesh) {
    const std::int64_t count = cell_count(whole_box(mesh));
    const CellArrays exact(small.scheme.equations(), count);
    if (small.scheme.point_values()) {
      small.scheme.initial.midpoints(mesh, whole_box(mesh), small.time.end, exact.arrays());
    } else {
      small.scheme.initial.averages(mesh, whole_box(mesh), small.time.end, exact.arrays());
    }
    return std::vector(exact.arrays()[FLUXLAB_DENSITY], exact.arrays()[FLUXLAB_DENSITY] + count);
  });
}

/// Noise that grows at the scale of the cells needs many steps, and small errors to stand out from.
void audit_sustained_order(const Subject& subject, Finding& finding) {
  finding.hint = "If `order` holds, noise grows at the scale of the cells, or a term of lower order has a small factor";
  const auto on_mesh = [&](int cells, int factor) {
    // The box is so wide that the vortex's tail at its sides is below the errors.
    return bounded_case(subject, fmt::format("initial = 'isentropic_vortex'\ntime.end = 1\n"
                                             "mesh = {{ cells = {}, lower = [-7, -7], upper = [7, 7] }}\n",
                                             mesh_like(subject, {cells, cells}, factor)));
  };
  // A diffusive scheme of first order comes near its order late, but its steps are cheap.
  const int cells = on_mesh(64, 1).scheme.method.traits().order > 1 ? 64 : 128;
  const Case coarse = on_mesh(cells, 1);
  const std::int64_t side = coarse.scheme.setting.mesh.cells[0];
  judge_order(
      coarse, on_mesh(cells, 2), [&](const Case& small) { return error_on_vortex(subject, small); }, 0.7,
      fmt::format("a vortex, from {} to {} cells a side", side, 2 * side), finding);
}

}  // namespace

std::vector<Finding> audit_flows(const Subject& method) {
  std::vector findings{run_audit("sound_waves", false, method, audit_sound_waves, {Need::gas}),
                       run_audit("moving_contacts", false, method, audit_moving_contacts, {Need::gas}),
                       run_audit("symmetry_at_sides", false, method, audit_symmetry_at_sides, {Need::gas, Need::plane}),
                       run_audit("sustained_order", false, method, audit_sustained_order, {Need::gas, Need::plane})};
  for (Finding& finding : findings) {
    finding.binds_own_parts_only = true;
  }
  return findings;
}

}  // namespace fluxlab::host
