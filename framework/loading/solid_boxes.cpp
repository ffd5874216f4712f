#include "framework/loading/solid_boxes.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <fluxlab/errors.hpp>
#include <numeric>

#include "framework/text/lists.hpp"

namespace fluxlab::host {
namespace {

/// Of the way along the mesh.
double share_at(const Mesh& mesh, int axis, double place) {
  return std::clamp((place - mesh.lower[axis]) / (mesh.upper[axis] - mesh.lower[axis]), 0.0, 1.0);
}

/// The tolerance does not depend on the number of cells, so that a mesh which fits can always be refined.
bool is_on_face(double share, std::int64_t cells) {
  const auto count = static_cast<double>(cells);
  return std::abs(share - std::round(share * count) / count) <= 1e-9;
}

bool meet_faces_along(int axis, const std::vector<SolidBox>& solids, const Mesh& mesh, std::int64_t cells) {
  return std::ranges::all_of(solids, [&](const SolidBox& solid) {
    return is_on_face(share_at(mesh, axis, solid.lower[axis]), cells) &&
           is_on_face(share_at(mesh, axis, solid.upper[axis]), cells);
  });
}

/// Its multiples fit too. 0 if no number within reach does.
std::int64_t fewest_cells_along(int axis, const std::vector<SolidBox>& solids, const Mesh& mesh) {
  constexpr std::int64_t most = 10000;  // well beyond it, any place is within the tolerance of some mesh's face
  for (std::int64_t cells = 1; cells <= most; ++cells) {
    if (meet_faces_along(axis, solids, mesh, cells)) {
      return cells;
    }
  }
  return 0;
}

/// "[95, 30] and [100, 35]": the mesh's cells, rounded down and up to multiples of these.
std::string nearest_multiples(const Mesh& mesh, const std::vector<std::int64_t>& steps) {
  std::vector<std::int64_t> below;
  std::vector<std::int64_t> above;
  for (int axis = 0; axis < mesh.dimension; ++axis) {
    below.push_back(std::max<std::int64_t>(1, mesh.cells[axis] / steps[axis]) * steps[axis]);
    above.push_back((mesh.cells[axis] + steps[axis] - 1) / steps[axis] * steps[axis]);
  }
  return (below == above ? "" : fmt::format("[{}] and ", fmt::join(below, ", "))) +
         fmt::format("[{}]", fmt::join(above, ", "));
}

/// The fewest cells that fit and have the shape of this mesh's.
std::vector<std::int64_t> steps_in_proportion(const Mesh& mesh, std::vector<std::int64_t> steps) {
  const std::int64_t common = std::accumulate(mesh.cells, mesh.cells + mesh.dimension, std::int64_t{0},
                                              [](std::int64_t a, std::int64_t b) { return std::gcd(a, b); });
  std::int64_t factor = 1;
  for (int axis = 0; axis < mesh.dimension; ++axis) {
    factor = std::lcm(factor, steps[axis] / std::gcd(steps[axis], mesh.cells[axis] / common));
  }
  for (int axis = 0; axis < mesh.dimension && factor <= 2 * common; ++axis) {
    steps[axis] = factor * (mesh.cells[axis] / common);
  }
  return steps;
}

std::string meshes_that_fit(const std::vector<SolidBox>& solids, const Mesh& mesh) {
  std::vector<std::int64_t> steps;
  std::vector<std::string> demands;
  for (int axis = 0; axis < mesh.dimension; ++axis) {
    steps.push_back(fewest_cells_along(axis, solids, mesh));
    if (steps.back() == 0) {
      return fmt::format(
          R"(No mesh of up to 10000 cells along {} fits: move the box to a face, or write a fraction such as "1/3")",
          "xyz"[axis]);
    }
    if (steps.back() > 1) {
      demands.push_back(fmt::format("of {} along {}", steps.back(), "xyz"[axis]));
    }
  }
  const std::string nearest = nearest_multiples(mesh, steps);
  const std::string alike = nearest_multiples(mesh, steps_in_proportion(mesh, steps));
  return fmt::format("The cells must be a multiple {}. The nearest meshes that fit: {}{}", joined(demands, " and "),
                     nearest, alike == nearest ? "" : "; with cells of the same shape, " + alike);
}

std::string describe_solid(const SolidBox& solid, const Mesh& mesh) {
  const auto corner = [&](const Position& place) { return std::span(place).first(mesh.dimension); };
  return solid.location.precede(fmt::format("the solid box from [{}] to [{}]", fmt::join(corner(solid.lower), ", "),
                                            fmt::join(corner(solid.upper), ", ")));
}

}  // namespace

bool meet_faces(const std::vector<SolidBox>& solids, const Mesh& mesh) {
  for (int axis = 0; axis < mesh.dimension; ++axis) {
    if (!meet_faces_along(axis, solids, mesh, mesh.cells[axis])) {
      return false;
    }
  }
  return true;
}

std::vector<Box> solid_cells(const std::vector<SolidBox>& solids, const Mesh& mesh) {
  std::vector<Box> boxes;
  for (const SolidBox& solid : solids) {
    const auto face_at = [&](int axis, double place) {
      const double share = share_at(mesh, axis, place);
      const double cells = share * static_cast<double>(mesh.cells[axis]);
      if (!is_on_face(share, mesh.cells[axis])) {
        throw InputError(
            fmt::format("{} misses the faces of [{}] cells: along {}, {} lies between those at {:.10g} and {:.10g}. {}",
                        describe_solid(solid, mesh), fmt::join(std::span(mesh.cells).first(mesh.dimension), ", "),
                        "xyz"[axis], place, coordinate(mesh, axis, std::floor(cells)),
                        coordinate(mesh, axis, std::ceil(cells)), meshes_that_fit(solids, mesh)));
      }
      return static_cast<std::int64_t>(std::round(cells));
    };
    Box& box = boxes.emplace_back(whole_box(mesh));
    for (int axis = 0; axis < mesh.dimension; ++axis) {
      box.first[axis] = face_at(axis, solid.lower[axis]);
      box.count[axis] = face_at(axis, solid.upper[axis]) - box.first[axis];
      if (box.count[axis] <= 0) {
        throw InputError(fmt::format("{} holds no cell of the mesh, which along {} spans [{}, {}]",
                                     describe_solid(solid, mesh), "xyz"[axis], mesh.lower[axis], mesh.upper[axis]));
      }
    }
  }
  return boxes;
}

}  // namespace fluxlab::host
