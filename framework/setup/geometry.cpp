// What the solid boxes and the mapping ask of the equations and the sides.
#include <fmt/format.h>

#include <cmath>

#include "framework/mesh/boxes.hpp"
#include "framework/mesh/tiles.hpp"
#include "framework/setup/resolver.hpp"

namespace fluxlab::host {
namespace {

/// A face has one flux for the cells at both ends, and their vectors are not turned.
void check_periodic_sides(const Geometry& geometry, int axis, const Boundary& side, Mistakes& mistakes) {
  const Mesh& mesh = geometry.mesh();
  for (std::int64_t k = 0; k < mesh.cells[1 - axis]; ++k) {
    Index first{};
    first[1 - axis] = k;
    Index beyond = first;
    beyond[axis] = mesh.cells[axis];
    Index last = beyond;
    --last[axis];
    const Position one = geometry.face_vector(axis, first);
    const Position other = geometry.face_vector(axis, beyond);
    const double size = std::hypot(one[0], one[1]) + std::sqrt(geometry.volume(first));
    if (!geometry.is_solid(first) && !geometry.is_solid(last) &&
        std::hypot(one[0] - other[0], one[1] - other[1]) > 1e-9 * size) {
      mistakes.add(
          side.choice().values.location(),
          fmt::format("boundary.{0} is periodic, so the mapping must make {0}_upper a shifted copy of {0}_lower, but "
                      "the face from {1} differs in length or direction from that from {2}",
                      "xy"[axis], describe_place(geometry.vertex(first), 2),
                      describe_place(geometry.vertex(beyond), 2)));
      return;
    }
  }
}

std::optional<Boundary> make_solid_wall(const Resolver& resolver) {
  const Equations& equations = *resolver.equations;
  const Location& location = equations.geometry().shape().solids.front().location;
  if (fluid_cells(equations.geometry()) == 0.0) {
    resolver.mistakes.add(location, "the solid boxes fill the whole mesh");
  }
  const Choice wall = choose_plugin(Node("wall").locate(location), Kind::boundary, "mesh.solid", resolver.registry,
                                    equations, resolver.mistakes);
  try {
    return wall.plugin ? std::optional<Boundary>(std::in_place, wall, equations.setting()) : std::nullopt;
  } catch (const InputError&) {
    resolver.mistakes.add(location,
                          fmt::format("the faces of solid boxes are walls, and the {} have none: that takes a "
                                      "vector to reflect, and laws that do not depend on the direction",
                                      equations.instance().plugin().title()));
    return std::nullopt;
  }
}

}  // namespace

std::optional<Boundary> resolve_geometry(const Resolver& resolver, const std::vector<Boundary>& boundaries) {
  const Geometry& geometry = resolver.equations->geometry();
  if (geometry.is_mapped() && geometry.mesh().dimension == 2 && boundaries.size() == 4) {
    for (int axis = 0; axis < 2; ++axis) {
      if (const Boundary& side = boundaries[std::size_t{2} * axis]; side.periodic()) {
        check_periodic_sides(geometry, axis, side, resolver.mistakes);
      }
    }
  }
  return geometry.has_solids() ? make_solid_wall(resolver) : std::nullopt;
}

}  // namespace fluxlab::host
