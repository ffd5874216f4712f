// The cells that a mapping makes of one mesh, and of two finer ones.
#include <fmt/format.h>

#include <cmath>
#include <fluxlab/errors.hpp>
#include <numbers>

#include "framework/check/small_runs.hpp"

namespace fluxlab::host {
namespace {

/// That of the settings. By default the unit square, or else the unit interval. Throws InputError if it refuses it.
Mesh logical_mesh(const Subject& mapping) {
  const auto with_cells = [&](const std::string& cells) {
    const std::string uniform = "initial = { name = 'expression', density = 1, pressure = 1 }\ntime.end = 1\n";
    const Mesh mesh = case_of(mapping.settings, uniform + cells, *mapping.registry).scheme.setting.mesh;
    const MappingHandle accepts(mapping.choice, mesh);
    return mesh;
  };
  if (mapping.settings["mesh"]["cells"].given()) {
    return with_cells("");
  }
  try {
    return with_cells("mesh.cells = [32, 32]");
  } catch (const InputError&) {
    const std::exception_ptr in_the_plane = std::current_exception();
    try {
      return with_cells("mesh.cells = [32]");
    } catch (const InputError&) {
      std::rethrow_exception(in_the_plane);
    }
  }
}

/// On that mesh with so many times the cells along each axis. Throws RunError if a cell is folded.
std::unique_ptr<MeshGeometry> mapped_cells(const Subject& mapping, std::int64_t factor) {
  Mesh mesh = logical_mesh(mapping);
  std::for_each_n(mesh.cells, mesh.dimension, [&](std::int64_t& count) { count *= factor; });
  try {
    return std::make_unique<MeshGeometry>(Shape{.mapping = mapping.choice}, mesh);
  } catch (const InputError& error) {
    throw RunError(error.what());
  }
}

double length_of(const Position& vector) { return std::hypot(vector[0], vector[1]); }

/// From the cell's lower corner along an axis.
Position edge_of(const Geometry& geometry, const Index& cell, int axis) {
  const Position from = geometry.vertex(cell);
  const Position to = geometry.vertex({cell[0] + 1 - axis, cell[1] + axis, 0});
  return {to[0] - from[0], to[1] - from[1], 0.0};
}

void audit_unfolded(const Subject& mapping, Finding& finding) {
  finding.hint = "If it is meant for another box, give that with --set mesh.lower=... --set mesh.upper=...";
  const auto coarse = mapped_cells(mapping, 1);
  const Mesh& mesh = coarse->mesh();
  mapped_cells(mapping, 4);
  double least = HUGE_VAL;
  double greatest = 0.0;
  double sine = 1.0;
  for_each_cell(whole_box(mesh), [&](const Index& cell, std::int64_t /*position*/) {
    least = std::min(least, coarse->volume(cell));
    greatest = std::max(greatest, coarse->volume(cell));
    for (int corner = 0; corner < 4 && mesh.dimension == 2; ++corner) {
      const Position a = edge_of(*coarse, {cell[0], cell[1] + corner / 2, 0}, 0);
      const Position b = edge_of(*coarse, {cell[0] + corner % 2, cell[1], 0}, 1);
      sine =
          std::fmin(sine, std::abs(a[0] * b[1] - a[1] * b[0]) / (length_of(a) * length_of(b)));  // NaN without length
    }
  });
  const double angle = std::asin(sine) * 180.0 / std::numbers::pi;
  finding.holds = true;
  finding.detail = fmt::format("{} cells, whose volumes differ by a factor of {:.3g}{}", cell_count(whole_box(mesh)),
                               greatest / least,
                               mesh.dimension == 2 ? fmt::format("; lines meet at {:.3g} degrees or more", angle) : "");
  finding.values = Node::table({{"volume_ratio", greatest / least}, {"least_angle", angle}});
}

void audit_nested(const Subject& mapping, Finding& finding) {
  const auto coarse = mapped_cells(mapping, 1);
  const auto fine = mapped_cells(mapping, 2);
  const Mesh& mesh = coarse->mesh();
  double size = 0.0;
  double defect = 0.0;
  for_each_cell({{}, {mesh.cells[0] + 1, mesh.cells[1] + mesh.dimension - 1, 1}},
                [&](const Index& corner, std::int64_t /*position*/) {
                  const Position one = coarse->vertex(corner);
                  const Position other = fine->vertex({2 * corner[0], 2 * corner[1], 0});
                  size = std::max(size, length_of(one));
                  defect = std::max(defect, std::hypot(one[0] - other[0], one[1] - other[1]));
                });
  finding.holds = defect <= 1e-12 * size;
  finding.detail = fmt::format("a vertex moves by {:.2g} of the mesh's size when the cells are halved", defect / size);
  finding.hint =
      "Does it depend on the number of cells, or keep values between calls? A study then compares different shapes";
}

/// The greatest change of an edge from a cell to the next, over the longest edge along that axis.
double roughness_of(const Geometry& geometry) {
  const Mesh& mesh = geometry.mesh();
  double roughness = 0.0;
  for (int axis = 0; axis < mesh.dimension; ++axis) {
    double longest = 0.0;
    double change = 0.0;
    for_each_cell(whole_box(mesh), [&](const Index& cell, std::int64_t /*position*/) {
      const Position edge = edge_of(geometry, cell, axis);
      longest = std::max(longest, length_of(edge));
      for (int along = 0; along < mesh.dimension; ++along) {
        Index before = cell;
        before[along] = std::max<std::int64_t>(0, cell[along] - 1);
        const Position other = edge_of(geometry, before, axis);
        change = std::max(change, std::hypot(edge[0] - other[0], edge[1] - other[1]));
      }
    });
    roughness = std::max(roughness, change / longest);
  }
  return roughness;
}

void audit_smooth_lines(const Subject& mapping, Finding& finding) {
  const double coarse = roughness_of(*mapped_cells(mapping, 1));
  const double fine = roughness_of(*mapped_cells(mapping, 4));
  // It falls fourfold with a smooth mapping, and stays at a kink.
  finding.holds = fine <= std::max(0.4 * coarse, 1e-9);
  finding.detail = fmt::format(
      "neighbouring edges differ by up to {:.2g} of the longest, and by {:.2g} on a mesh four times as fine", coarse,
      fine);
  finding.values = Node::table({{"coarse", coarse}, {"fine", fine}});
  finding.hint = "Its lines have a kink, or its widths a jump. Schemes lose order there";
}

}  // namespace

std::vector<Finding> audit_mapping(const Subject& subject) {
  std::vector findings{run_audit("unfolded", true, subject, audit_unfolded)};
  const bool has_cells = findings.front().holds;
  for (const auto& [name, audit] : {std::pair{"nested", &audit_nested}, std::pair{"smooth", &audit_smooth_lines}}) {
    findings.push_back(has_cells ? run_audit(name, false, subject, audit)
                                 : Finding{.name = name, .left_out = "it has folded cells"});
  }
  return findings;
}

}  // namespace fluxlab::host
