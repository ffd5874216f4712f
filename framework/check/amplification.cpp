#include "framework/check/amplification.hpp"

#include <cmath>
#include <complex>
#include <numbers>

#include "framework/check/eigenvalues.hpp"
#include "framework/check/small_runs.hpp"

namespace fluxlab::host {
namespace {

/// What a step makes of a change in the middle cell, in the cell that lies `offset` from it.
struct Response {
  Index offset;
  Eigen::MatrixXd matrix;
};

std::vector<Response> responses_of(const Case& uniform) {
  constexpr double nudge = 1e-7;
  const Mesh& mesh = uniform.scheme.setting.mesh;
  const Index middle{mesh.cells[0] / 2, mesh.cells[1] / 2, mesh.cells[2] / 2};
  const StateSpace law{AuditedLaw(uniform.scheme.equations())};
  const std::vector<int>& slots = law.slots(Form::conserved);
  const std::int64_t count = std::ssize(slots);
  std::vector<Response> responses;
  for_each_cell(whole_box(mesh), [&](const Index& cell, std::int64_t /*position*/) {
    responses.push_back(
        {{cell[0] - middle[0], cell[1] - middle[1], cell[2] - middle[2]}, Eigen::MatrixXd(count, count)});
  });
  const CellValues state = run_small(uniform, {.most_steps = 0}).front();
  // In these units every entry is of order 1.
  const CellValues sizes = law.conserved_sizes(law.primitive(state));
  const auto unit = [&](std::int64_t variable) { return nudge * sizes[slots[variable]]; };
  for (std::int64_t column = 0; column < count; ++column) {
    const auto disturb = [&](const Index& cell, CellValues& values) {
      values[slots[column]] += cell == middle ? unit(column) : 0.0;
    };
    const std::vector<CellValues> after = run_small(uniform, {.most_steps = 1, .disturb = disturb});
    for (std::size_t i = 0; i < after.size(); ++i) {
      for (std::int64_t row = 0; row < count; ++row) {
        const int slot = slots[row];
        responses[i].matrix(row, column) = (after[i][slot] - state[slot]) / unit(row);
      }
    }
  }
  std::erase_if(responses, [](const Response& response) { return response.matrix.isZero(0.0); });
  return responses;
}

}  // namespace

std::int64_t cells_for_amplification(const Case& any_mesh) { return 2 * any_mesh.scheme.integrator.stages().count + 1; }

double greatest_amplification(const Case& uniform) {
  const std::vector<Response> responses = responses_of(uniform);
  const std::int64_t dimension = uniform.scheme.setting.mesh.dimension;
  const std::int64_t count = uniform.scheme.equations().count();
  // Opposite wave vectors have the same factors, so half of them will do.
  const std::int64_t parts = std::array<std::int64_t, 3>{32, 6, 2}.at(dimension - 1);
  const Box waves{{}, {parts + 1, dimension > 1 ? 2 * parts : 1, dimension > 2 ? 2 * parts : 1}};
  double greatest = 0.0;
  for_each_cell(waves, [&](const Index& wave, std::int64_t /*position*/) {
    Eigen::MatrixXcd symbol = Eigen::MatrixXcd::Zero(count, count);
    for (const auto& [offset, matrix] : responses) {
      const auto phase = static_cast<double>(wave[0] * offset[0] + wave[1] * offset[1] + wave[2] * offset[2]);
      symbol += std::polar(1.0, std::numbers::pi * phase / static_cast<double>(parts)) * matrix;
    }
    greatest = std::max(greatest, complex_eigenvalues(symbol).cwiseAbs().maxCoeff());
  });
  return greatest;
}

}  // namespace fluxlab::host
