// A method in small periodic runs, with the parts and the CFL number that it chooses.
#include <fmt/format.h>

#include <cmath>
#include <fluxlab/quadrature.hpp>
#include <numbers>

#include "framework/check/method_runs.hpp"
#include "framework/check/plane_wave.hpp"

namespace fluxlab::host {
namespace {

/// `defect` takes the stream in each dimension.
void judge_streams(const Subject& subject, Finding& finding, double tolerance,
                   const std::function<double(const Case&)>& defect) {
  double worst = 0.0;
  for (const StateSpace& law : subject.spaces) {
    const double found = defect(stream(subject, law)) / stream_size(law);
    worst = std::max(worst, found);
    if (found > tolerance && !finding.counterexample.given()) {
      finding.counterexample = Node::table({{"dimension", law.dimension()}});
    }
  }
  finding.holds = worst <= tolerance;
  finding.detail = fmt::format("worst defect {:.2g} after {} steps, {}", worst, few_steps, in_dimensions(subject));
}

void audit_free_stream(const Subject& subject, Finding& finding) {
  judge_streams(subject, finding, 1e-13, [](const Case& uniform) {
    const std::vector<CellValues> after = run_small(uniform, {.most_steps = few_steps});
    // A source of the equations changes all cells alike.
    return greatest_difference(after, uniform.scheme.equations().has(Operation::source)
                                          ? std::vector(after.size(), after.front())
                                          : run_small(uniform, {.most_steps = 0}));
  });
  finding.hint = fmt::format("{} must get the same flux at every face. Is one left unwritten?",
                             subject.is_gas() ? "Uniform gas" : "A uniform state");
}

/// Of the variables that the equations' own source leaves alone.
void audit_conservation(const Subject& subject, Finding& finding) {
  judge_streams(subject, finding, 1e-14, [&](const Case& uniform) {
    const StateSpace& law = subject.space(uniform.scheme.dimension());
    const std::vector<CellValues> before = run_small(uniform, {.most_steps = 0, .disturb = noise(subject.seed, 0.05)});
    const std::vector<CellValues> after =
        run_small(uniform, {.most_steps = few_steps, .disturb = noise(subject.seed, 0.05)});
    return drift_of_totals(law, before, after);
  });
  finding.hint =
      "A face between two blocks gets two different fluxes. Does it read beyond its reach, or corners that it does not "
      "declare?";
}

void audit_blocks(const Subject& subject, Finding& finding) {
  judge_streams(subject, finding, 0.0, [&](const Case& uniform) {
    // More threads cut the mesh into more blocks, along every axis.
    return greatest_difference(run_for_all_rows(uniform, {few_steps, 1, noise(subject.seed, 0.05)}).arrays(),
                               run_for_all_rows(uniform, {few_steps, 8, noise(subject.seed, 0.05)}).arrays(),
                               cell_count(whole_box(uniform.scheme.setting.mesh)));
  });
  finding.hint = "Does it read beyond its reach, read corners that it does not declare, or keep values between calls?";
}

/// Rough data on a square, and their images in the y axis and in the diagonal.
void audit_symmetry(const Subject& subject, Finding& finding) {
  constexpr std::int64_t side = 20;
  const StateSpace& law = subject.space(2);
  // The rough averages replace those of a stream, whose image the method's own numbers must have too.
  const auto square = [&](const CellValues& state) {
    return small_case(subject, periodic_box(law.table(state), "[20, 20]"));
  };
  const auto image = [&law](const std::vector<CellValues>& cells, bool in_diagonal) {
    std::vector<CellValues> result;
    for_each_cell({{}, {side, side, 1}}, [&](const Index& cell, std::int64_t /*position*/) {
      const CellValues& v = cells[in_diagonal ? cell[0] * side + cell[1] : cell[1] * side + (side - 1 - cell[0])];
      result.push_back(in_diagonal ? law.swapped(v, Form::conserved, 1) : law.mirrored(v, Form::conserved, 0));
    });
    return result;
  };
  const auto after_steps = [&](const CellValues& state, const std::vector<CellValues>& start) {
    const auto set = [&](const Index& cell, CellValues& values) { values = start[cell[1] * side + cell[0]]; };
    return run_small(square(state), {.most_steps = few_steps, .disturb = set});
  };
  const CellValues& state = law.typical();
  const std::vector<CellValues> start =
      run_small(square(state), {.most_steps = 0, .disturb = noise(subject.seed, 0.05)});
  const std::vector<CellValues> end = after_steps(state, start);
  const auto defect = [&](bool in_diagonal) {
    const CellValues turned =
        in_diagonal ? law.swapped(state, Form::primitive, 1) : law.mirrored(state, Form::primitive, 0);
    return greatest_difference(after_steps(turned, image(start, in_diagonal)), image(end, in_diagonal)) /
           stream_size(law);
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

  static Node formulas() {
    const std::string w = fmt::format("{}*sin(2*pi*(x + y))", amplitude);
    return Node::table({{"density", "1.4*(1 + 0.2*" + w + ")^5"},
                        {"pressure", "(1 + 0.2*" + w + ")^7"},
                        {"velocity", Node::list(std::array{w + "/sqrt(2) + 0.3", w + "/sqrt(2) - 0.3"})}});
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

double error_on_simple_wave(const Subject& subject, const Case& small) {
  return density_error(subject, small, [&](const Mesh& mesh) {
    std::vector<double> exact;
    for_each_cell(whole_box(mesh), [&](const Index& cell, std::int64_t /*position*/) {
      exact.push_back(
          small.scheme.point_values()
              ? SimpleWave::final_density(cell_point(mesh, cell))
              : cell_average({cell_point(mesh, cell, 0.0), cell_point(mesh, cell, 1.0)}, 2, SimpleWave::final_density));
    });
    return exact;
  });
}

double order_on_simple_wave(const Subject& subject, Finding& finding) {
  const auto on_mesh = [&](int factor) {
    return small_case(subject, periodic_box(SimpleWave::formulas(), mesh_like(subject, {48, 36}, factor)) +
                                   fmt::format("time.end = {}", SimpleWave::end));
  };
  const auto error = [&](const Case& small) { return error_on_simple_wave(subject, small); };
  return judge_order(on_mesh(1), on_mesh(2), error, 0.8, "a nonlinear wave that runs obliquely through a 2D mesh",
                     finding);
}

double order_on_plane_wave(const Subject& subject, Finding& finding) {
  const StateSpace& law = subject.space(2);
  const PlaneWave wave(law);
  std::vector cells{48, 36, 1};
  cells.resize(law.dimension());
  const auto on_mesh = [&](int factor) {
    return small_case(subject, periodic_box(wave.formulas(), mesh_like(subject, cells, factor)) +
                                   fmt::format("time.end = {}", wave.end()));
  };
  const auto error = [&](const Case& small) {
    return wave.error(run_small(small), small.scheme.setting.mesh, small.scheme.point_values());
  };
  return judge_order(on_mesh(1), on_mesh(2), error, 0.8,
                     law.dimension() == 1 ? "a smooth wave" : "a smooth wave that runs obliquely through the mesh",
                     finding);
}

void audit_order_of_method(const Subject& subject, Finding& finding) {
  const double measured = subject.is_gas() && subject.has_dimension(2) ? order_on_simple_wave(subject, finding)
                                                                       : order_on_plane_wave(subject, finding);
  finding.hint = measured < 0.5 ? fmt::format("It does not converge to the {}equations. Do its weights add up to 1?",
                                              subject.is_gas() ? "Euler " : "")
                                : "Is a weight mistyped? Above order 2, averages over cells and faces differ from the "
                                  "values at their midpoints";
}

void audit_noise(const Subject& subject, Finding& finding) {
  constexpr std::int64_t steps = 200;
  const Case uniform = stream(subject, subject.space(2));
  const std::vector<CellValues> calm = run_small(uniform, {.most_steps = 0});
  const auto size_after = [&](std::int64_t count) {
    return greatest_difference(run_small(uniform, {.most_steps = count, .disturb = noise(subject.seed, 1e-6)}), calm);
  };
  finding.hint = "Declare a lower CFL number, or an integrator of higher order";
  const double growth = size_after(steps) / size_after(0);
  finding.holds = growth <= 5.0;
  finding.detail = fmt::format("at CFL {:g}, noise in {}D is {:.2g} times as large after {} steps", uniform.time.cfl,
                               uniform.scheme.dimension(), growth, steps);
}

}  // namespace

std::vector<Finding> audit_method(const Subject& subject) {
  std::vector findings{run_audit("order", true, subject, audit_order_of_method),
                       run_audit("conservation", true, subject, audit_conservation),
                       run_audit("free_stream", true, subject, audit_free_stream),
                       run_audit("symmetry", true, subject, audit_symmetry, {Need::isotropy, Need::plane}),
                       run_audit("block_independence", true, subject, audit_blocks),
                       run_audit("stability", false, subject, audit_noise, {Need::steady_stream})};
  for (const auto& more : {audit_elements(subject), audit_stages(subject), audit_flows(subject), subject.refused}) {
    findings.insert(findings.end(), more.begin(), more.end());
  }
  std::ranges::stable_partition(findings, &Finding::required);
  return findings;
}

}  // namespace fluxlab::host
