// A method in small periodic runs, with the parts and the CFL number that it chooses.
#include <fmt/format.h>

#include <cmath>
#include <fluxlab/quadrature.hpp>
#include <numbers>

#include "framework/check/method_runs.hpp"

namespace fluxlab::host {
namespace {

constexpr std::int64_t few_steps = 4;

/// Unequal widths, so that a width of the wrong axis shows.
constexpr std::array meshes{"[300]", "[48, 20]", "[18, 16, 17]"};

std::string periodic(const std::string& formulas, const std::string& cells) {
  return fmt::format(
      "initial = {{ name = 'expression', {} }}\nboundary = 'periodic'\nsolver.skip_uniform = false\nmesh.cells = {}\n",
      formulas, cells);
}

/// Uniform gas that moves along every axis.
Case stream(const Subject& subject, int dimension) {
  constexpr std::array velocities{"[0.5]", "[0.5, -0.3]", "[0.5, -0.3, 0.2]"};
  const std::string formulas =
      fmt::format("density = 1.3, pressure = 0.9, velocity = {}", velocities.at(dimension - 1));
  return small_case(subject, periodic(formulas, meshes.at(dimension - 1)) + "time.end = 1000");
}

/// `defect` takes the stream in each dimension.
void judge_streams(const Subject& subject, Finding& finding, double tolerance,
                   const std::function<double(const Case&)>& defect) {
  double worst = 0.0;
  for (int dimension = 1; dimension <= 3; ++dimension) {
    const double found = defect(stream(subject, dimension));
    worst = std::max(worst, found);
    if (found > tolerance && !finding.counterexample.given()) {
      finding.counterexample = Node::table({{"dimension", std::int64_t{dimension}}});
    }
  }
  finding.holds = worst <= tolerance;
  finding.detail = fmt::format("worst defect {:.2g} after {} steps, in 1D to 3D", worst, few_steps);
}

void audit_free_stream(const Subject& subject, Finding& finding) {
  judge_streams(subject, finding, 1e-13, [](const Case& uniform) {
    return greatest_difference(run_small(uniform, {.most_steps = few_steps}), run_small(uniform, {.most_steps = 0}));
  });
  finding.hint = "Uniform gas must get the same flux at every face. Is one left unwritten?";
}

void audit_conservation(const Subject& subject, Finding& finding) {
  judge_streams(subject, finding, 1e-14, [&](const Case& uniform) {
    const std::vector<Values> before = run_small(uniform, {.most_steps = 0, .disturb = noise(subject.seed, 0.05)});
    const std::vector<Values> after =
        run_small(uniform, {.most_steps = few_steps, .disturb = noise(subject.seed, 0.05)});
    Values drift{};
    for (std::size_t i = 0; i < before.size(); ++i) {
      for (int slot = 0; slot < FLUXLAB_SLOTS; ++slot) {
        drift[slot] += (after[i][slot] - before[i][slot]) / static_cast<double>(before.size());
      }
    }
    return greatest_difference({drift}, {Values{}});
  });
  finding.hint =
      "A face between two blocks gets two different fluxes. Does it read beyond its reach, or corners that it does not "
      "declare?";
}

void audit_blocks(const Subject& subject, Finding& finding) {
  judge_streams(subject, finding, 0.0, [&](const Case& uniform) {
    // More threads cut the mesh into more blocks, along every axis.
    return greatest_difference(run_small(uniform, {few_steps, 1, noise(subject.seed, 0.05)}),
                               run_small(uniform, {few_steps, 8, noise(subject.seed, 0.05)}));
  });
  finding.hint = "Does it read beyond its reach, read corners that it does not declare, or keep values between calls?";
}

/// Rough data on a square, and their images in the y axis and in the diagonal.
void audit_symmetry(const Subject& subject, Finding& finding) {
  constexpr std::int64_t side = 20;
  const Case square =
      small_case(subject, periodic("density = 1.3, pressure = 0.9, velocity = [0.5, -0.3]", "[20, 20]"));
  const auto image = [](const std::vector<Values>& cells, bool in_diagonal) {
    std::vector<Values> result;
    for_each_cell({{}, {side, side, 1}}, [&](const Index& cell, std::int64_t /*position*/) {
      const Values& v = cells[in_diagonal ? cell[0] * side + cell[1] : cell[1] * side + (side - 1 - cell[0])];
      result.push_back(in_diagonal ? Values{v[0], v[2], v[1], 0.0, v[4]} : Values{v[0], -v[1], v[2], 0.0, v[4]});
    });
    return result;
  };
  const auto after_steps = [&](const std::vector<Values>& start) {
    const auto set = [&](const Index& cell, Values& values) { values = start[cell[1] * side + cell[0]]; };
    return run_small(square, {.most_steps = few_steps, .disturb = set});
  };
  const std::vector<Values> start = run_small(square, {.most_steps = 0, .disturb = noise(subject.seed, 0.05)});
  const auto defect = [&](bool in_diagonal) {
    return greatest_difference(after_steps(image(start, in_diagonal)), image(after_steps(start), in_diagonal));
  };
  const double mirrored = defect(false);
  const double swapped = defect(true);
  finding.holds = std::max(mirrored, swapped) <= 1e-10;
  finding.detail =
      fmt::format("worst defect {:.2g} under a reflection, and {:.2g} with x and y swapped", mirrored, swapped);
  finding.hint = "Is the stencil centred on the face, and the same along each axis?";
}

/// A simple wave along the diagonal, in gas with sound speed 1 that moves across it too. Its velocity w along the
/// diagonal is carried at the speed 1 + 1.2 w, the sound speed is 1 + 0.2 w, and the entropy is uniform.
class SimpleWave {
 public:
  static constexpr double end = 0.1;

  static std::string formulas() {
    const std::string w = fmt::format("{}*sin(2*pi*(x + y))", amplitude);
    return fmt::format(
        "density = '1.4*(1 + 0.2*{0})^5', pressure = '(1 + 0.2*{0})^7', "
        "velocity = ['{0}/sqrt(2) + 0.3', '{0}/sqrt(2) - 0.3']",
        w);
  }

  static double final_density(const Vector& point) {
    double w = 0.0;
    for (int pass = 0; pass < 30; ++pass) {  // each shrinks the error fourfold
      w = amplitude *
          std::sin(2.0 * std::numbers::pi * (point.x() + point.y() - std::numbers::sqrt2 * (1.0 + 1.2 * w) * end));
    }
    return 1.4 * std::pow(1.0 + 0.2 * w, 5.0);
  }

 private:
  static constexpr double amplitude = 0.2;
};

double error_on_simple_wave(const Case& small) {
  const Mesh& mesh = small.scheme.setting.mesh;
  const std::vector<Values> cells = run_small(small);
  double sum = 0.0;
  for_each_cell(whole_box(mesh), [&](const Index& cell, std::int64_t i) {
    const double exact =
        small.scheme.point_values()
            ? SimpleWave::final_density(cell_point(mesh, cell))
            : cell_average({cell_point(mesh, cell, 0.0), cell_point(mesh, cell, 1.0)}, 2, SimpleWave::final_density);
    sum += std::abs(cells[i][FLUXLAB_DENSITY] - exact);
  });
  return sum / static_cast<double>(cells.size());
}

void audit_order_of_method(const Subject& subject, Finding& finding) {
  const auto on_mesh = [&](const std::string& cells) {
    return small_case(subject, periodic(SimpleWave::formulas(), cells) + fmt::format("time.end = {}", SimpleWave::end));
  };
  const double measured = judge_order(on_mesh("[48, 36]"), on_mesh("[96, 72]"), error_on_simple_wave, 0.8,
                                      "a nonlinear wave that runs obliquely through a 2D mesh", finding);
  finding.hint = measured < 0.5 ? "It does not converge to the Euler equations. Do its weights add up to 1?"
                                : "Is a weight mistyped? Above order 2, averages over cells and faces differ from the "
                                  "values at their midpoints";
}

void audit_noise(const Subject& subject, Finding& finding) {
  constexpr std::int64_t steps = 200;
  const Case uniform = stream(subject, 2);
  const std::vector<Values> calm = run_small(uniform, {.most_steps = 0});
  const auto size_after = [&](std::int64_t count) {
    return greatest_difference(run_small(uniform, {.most_steps = count, .disturb = noise(subject.seed, 1e-6)}), calm);
  };
  finding.hint = "Declare a lower CFL number, or an integrator of higher order";
  const double growth = size_after(steps) / size_after(0);
  finding.holds = growth <= 5.0;
  finding.detail =
      fmt::format("at CFL {:g}, noise in 2D is {:.2g} times as large after {} steps", uniform.time.cfl, growth, steps);
}

}  // namespace

std::vector<Finding> audit_method(const Subject& subject) {
  std::vector findings{run_audit("order", true, subject, audit_order_of_method),
                       run_audit("conservation", true, subject, audit_conservation),
                       run_audit("free_stream", true, subject, audit_free_stream),
                       run_audit("symmetry", true, subject, audit_symmetry),
                       run_audit("block_independence", true, subject, audit_blocks),
                       run_audit("stability", false, subject, audit_noise)};
  const std::vector<Finding> on_flows = audit_flows(subject);
  findings.insert(findings.end(), on_flows.begin(), on_flows.end());
  return findings;
}

}  // namespace fluxlab::host
