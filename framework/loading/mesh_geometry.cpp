#include "framework/loading/mesh_geometry.hpp"

#include <fmt/format.h>

#include <cmath>

namespace fluxlab::host {
namespace {

std::int64_t rows_of_vertices(const Mesh& mesh) { return mesh.dimension > 1 ? mesh.cells[1] + 1 : 1; }

/// Of the point so many cells from the lower corner.
std::string describe_logical(const Mesh& mesh, double along_xi, double along_eta) {
  return describe_place({coordinate(mesh, 0, along_xi), coordinate(mesh, 1, along_eta), 0.0}, mesh.dimension,
                        {"xi", "eta", ""});
}

std::vector<double> mapped_vertices(const MappingHandle& mapping, const Mesh& mesh) {
  const std::int64_t count = mesh.cells[0] + 1;
  const bool is_plane = mesh.dimension > 1;
  std::vector<double> xi(count);
  for (std::int64_t i = 0; i < count; ++i) {
    xi[i] = coordinate(mesh, 0, static_cast<double>(i));
  }
  std::vector<double> vertices;
  vertices.reserve(count * rows_of_vertices(mesh) * mesh.dimension);
  for (std::int64_t j = 0; j < rows_of_vertices(mesh); ++j) {
    const std::vector<double> eta(is_plane ? count : 0, coordinate(mesh, 1, static_cast<double>(j)));
    std::vector<double> x(count, NAN);
    std::vector<double> y(eta.size(), NAN);
    mapping.map({sizeof(fluxlab_point_row),
                 count,
                 {xi.data(), is_plane ? eta.data() : nullptr, nullptr},
                 {x.data(), is_plane ? y.data() : nullptr, nullptr}});
    for (std::int64_t i = 0; i < count; ++i) {
      const Position place{x[i], is_plane ? y[i] : 0.0, 0.0};
      if (!std::isfinite(place[0]) || !std::isfinite(place[1])) {
        mapping.refuse(fmt::format("it is not finite at {}, where it gives {}",
                                   describe_logical(mesh, static_cast<double>(i), static_cast<double>(j)),
                                   describe_place(place, mesh.dimension)));
      }
      vertices.insert(vertices.end(), place.begin(), place.begin() + mesh.dimension);
    }
  }
  return vertices;
}

/// Whether it turns the wrong way at a corner. One that is straight, or an edge without length, is allowed.
bool has_reflex_corner(const std::array<Position, 4>& corners, double orientation, double volume) {
  for (std::size_t k = 0; k < corners.size(); ++k) {
    const Position& here = corners[k];
    const Position& next = corners[(k + 1) % 4];
    const Position& last = corners[(k + 3) % 4];
    const double turn = (next[0] - here[0]) * (last[1] - here[1]) - (next[1] - here[1]) * (last[0] - here[0]);
    if (orientation * turn < -1e-8 * volume) {
      return true;
    }
  }
  return false;
}

/// Whether its volume is more than what the rounding of its corners can make.
bool has_volume(const std::array<Position, 4>& corners, std::int64_t dimension, double volume) {
  const auto [lower, upper] = hull_of(corners);
  const auto rounding = [](double least, double greatest) { return 1e-15 * std::max(-least, greatest); };
  const double doubt = dimension == 1 ? rounding(lower[0], upper[0])
                                      : rounding(lower[0], upper[0]) * (upper[1] - lower[1]) +
                                            rounding(lower[1], upper[1]) * (upper[0] - lower[0]);
  return std::isnormal(volume) && volume > doubt;
}

void refuse_folded_cells(const Geometry& geometry, double orientation, const MappingHandle& mapping) {
  const Mesh& mesh = geometry.mesh();
  std::int64_t count = 0;
  Index first{};
  for_each_cell(whole_box(mesh), [&](const Index& cell, std::int64_t /*position*/) {
    const std::array<Position, 4> corners = geometry.corners(cell);
    const double volume = geometry.volume(cell);
    if (!has_volume(corners, mesh.dimension, volume) || has_reflex_corner(corners, orientation, volume)) {
      first = count++ == 0 ? cell : first;
    }
  });
  if (count > 0) {
    mapping.refuse(
        fmt::format("{} of the {} cells are folded or flat, the first around {}, with a corner at {}; {}", count,
                    cell_count(whole_box(mesh)),
                    describe_logical(mesh, static_cast<double>(first[0]) + 0.5, static_cast<double>(first[1]) + 0.5),
                    describe_place(geometry.vertex(first), mesh.dimension),
                    mesh.dimension == 1 ? "x must rise all along xi, or fall"
                                        : "every cell must be convex, and all must have the same orientation"));
  }
}

double least_fluid_width(const Geometry& geometry, int axis) {
  const auto area = [&](const Index& cell) {
    const Position vector = geometry.face_vector(axis, cell);
    return std::hypot(vector[0], vector[1]);
  };
  double least = HUGE_VAL;
  for_each_cell(whole_box(geometry.mesh()), [&](const Index& cell, std::int64_t /*position*/) {
    Index next = cell;
    ++next[axis];
    if (!geometry.is_solid(cell)) {
      least = std::min(least, 2.0 * geometry.volume(cell) / (area(cell) + area(next)));
    }
  });
  return least;
}

}  // namespace

double bytes_of_vertices(const Shape& shape, const Mesh& mesh) {
  const double count = static_cast<double>(mesh.cells[0] + 1) * static_cast<double>(rows_of_vertices(mesh));
  return shape.mapping.plugin ? count * static_cast<double>(mesh.dimension) * sizeof(double) : 0.0;
}

MeshGeometry::MeshGeometry(Shape shape, const Mesh& mesh)
    : Geometry(mesh, nullptr),
      shape_(std::move(shape)),
      solids_(solid_cells(shape_.solids, mesh)),
      exported_{sizeof(exported_), std::ssize(solids_), solids_.data(), nullptr, 1.0} {
  std::copy_n(mesh.lower, 3, exported_.lower);
  std::copy_n(mesh.upper, 3, exported_.upper);
  if (shape_.mapping.plugin) {
    place_vertices(mapping_.emplace(shape_.mapping, mesh));
  }
  Geometry::operator=(Geometry(mesh, &exported_));
}

void MeshGeometry::place_vertices(const MappingHandle& mapping) {
  if (mesh().dimension > 2) {
    mapping.refuse("a mapped mesh may have 1 or 2 dimensions, and mesh.cells gives 3");
  }
  vertices_ = mapped_vertices(mapping, mesh());
  exported_.vertices = vertices_.data();
  for (std::size_t k = 0; k < vertices_.size(); ++k) {
    const std::size_t axis = k % mesh().dimension;
    exported_.lower[axis] = k == axis ? vertices_[k] : std::min(exported_.lower[axis], vertices_[k]);
    exported_.upper[axis] = k == axis ? vertices_[k] : std::max(exported_.upper[axis], vertices_[k]);
  }
  // That of most cells, so that the few folded ones are named.
  const Geometry unmirrored(mesh(), &exported_);
  std::int64_t votes = 0;
  for_each_cell(whole_box(mesh()),
                [&](const Index& cell, std::int64_t /*position*/) { votes += unmirrored.volume(cell) < 0.0 ? -1 : 1; });
  exported_.orientation = votes < 0 ? -1.0 : 1.0;
  const Geometry oriented(mesh(), &exported_);
  refuse_folded_cells(oriented, exported_.orientation, mapping);
  for (int axis = 0; axis < 3; ++axis) {
    exported_.least_width[axis] =
        axis < mesh().dimension ? least_fluid_width(oriented, axis) : cell_width(mesh(), axis);
  }
}

std::string describe_place(const Position& place, std::int64_t dimension, const std::array<const char*, 3>& names) {
  std::string text;
  for (int axis = 0; axis < dimension; ++axis) {
    text += fmt::format("{}{} = {:g}", axis > 0 ? ", " : "", names[axis], place[axis]);
  }
  return text;
}

}  // namespace fluxlab::host
