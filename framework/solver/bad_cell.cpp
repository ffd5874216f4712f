#include "framework/solver/bad_cell.hpp"

#include <fmt/format.h>

#include <cmath>
#include <stdexcept>

#include "framework/mesh/boxes.hpp"
#include "framework/parallel/ranks.hpp"
#include "framework/solver/primitives.hpp"
#include "framework/text/lists.hpp"

namespace fluxlab::host {
namespace {

/// The cell's position in the whole mesh, or infinity.
double first_bad_position(const Field& field, double gamma) {
  const Mesh& mesh = field.mesh();
  double first = HUGE_VAL;
  for (const Block& block : field.blocks()) {
    const CellArrays cells(mesh.dimension, cell_count(block.box));
    const Arrays state = cells.arrays();
    field.read(block.box, state);
    kernels_for(mesh.dimension).to_primitive(state, state, cell_count(block.box), gamma);
    for_each_cell(block.box, [&](const Index& cell, std::int64_t i) {
      const double rho = state.slot[FLUXLAB_DENSITY][i];
      const double p = state.slot[FLUXLAB_PRESSURE][i];
      double rate = 0.0;
      for (int axis = 0; axis < mesh.dimension; ++axis) {
        const double speed = std::abs(state.slot[FLUXLAB_VELOCITY + axis][i]) + std::sqrt(gamma * p * (1.0 / rho));
        rate += speed * (1.0 / cell_width(mesh, axis));
      }
      if (rho <= 0.0 || p <= 0.0 || !std::isfinite(rho) || !std::isfinite(rate)) {
        first = std::min(first, static_cast<double>(position_in(whole_box(mesh), cell)));
      }
    });
  }
  return first;
}

}  // namespace

BadCell find_bad_cell(const Field& field, double gamma) {
  const Mesh& mesh = field.mesh();
  std::array<double, 1> least{-first_bad_position(field, gamma)};
  ranks::take_greatest(least);
  if (!std::isfinite(least[0])) {
    throw std::logic_error("no cell is inadmissible");
  }
  const auto position = static_cast<std::int64_t>(-least[0]);
  const Box cell{
      {position % mesh.cells[0], position / mesh.cells[0] % mesh.cells[1], position / (mesh.cells[0] * mesh.cells[1])},
      {1, 1, 1}};
  const CellArrays fetched = fetch_primitives(field, cell, gamma);
  const Arrays state = fetched.arrays();
  const double rho = *state.slot[FLUXLAB_DENSITY];
  const double p = *state.slot[FLUXLAB_PRESSURE];

  std::vector<std::string> index;
  std::vector<std::string> place;
  std::vector<std::string> velocity;
  double kinetic = 0.0;
  for (int axis = 0; axis < mesh.dimension; ++axis) {
    const double u = *state.slot[FLUXLAB_VELOCITY + axis];
    kinetic += 0.5 * rho * u * u;
    index.push_back(std::to_string(cell.first[axis]));
    place.push_back(fmt::format("{} = {:.6g}", "xyz"[axis], cell_midpoint(mesh, axis, cell.first[axis])));
    velocity.push_back(fmt::format("{:.6g}", u));
  }
  constexpr double rounding = 0x1p-46;
  return {fmt::format("cell ({}) at {} has density {:.6g}, velocity ({}), pressure {:.6g}", joined(index),
                      joined(place), rho, joined(velocity), p),
          rho > 0.0 && std::abs(p) / (gamma - 1.0) < rounding * kinetic};
}

}  // namespace fluxlab::host
