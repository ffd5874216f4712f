#include "framework/analysis/side_check.hpp"

#include <algorithm>
#include <cmath>

#include "framework/analysis/volumes.hpp"
#include "framework/analysis/waves.hpp"
#include "framework/solver/sources.hpp"

namespace fluxlab::host {
namespace {

/// The cell at the opposite side of the mesh.
Index across_from(Index cell, int axis, const Mesh& mesh) {
  cell[axis] = mesh.cells[axis] - 1 - cell[axis];
  return cell;
}

/// One face of a mapped mesh. It is checked as the side of a small Cartesian cell, with the states turned to it.
struct MappedFace {
  MappedFace(const Geometry& geometry, const FluidEdge& edge, const Index& cell) {
    const auto centre_of = [&](const Index& beside, int side) {
      Position point{0.5, 0.5, 0.5};
      point[edge.axis] = side;
      return place_of(geometry, beside, point);
    };
    centres[edge.side] = centre_of(cell, edge.side);
    centres[1 - edge.side] = centre_of(across_from(cell, edge.axis, geometry.mesh()), 1 - edge.side);
    const auto normal_beside = [&](std::int64_t offset) {
      Index above = cell;
      above[edge.axis] += edge.side;
      above[1 - edge.axis] += geometry.mesh().dimension > 1 ? offset : 0;
      return unit_normal(geometry, edge.axis, above);
    };
    normal = normal_beside(0);
    const Position before = normal_beside(-1);
    const Position after = normal_beside(1);
    slack = 0.25 * std::hypot(before[0] - 2.0 * normal[0] + after[0], before[1] - 2.0 * normal[1] + after[1]);
  }

  std::array<Position, 2> centres{};  ///< by side: its own, and that of the face which a periodic side joins it to
  Position normal{};
  double slack = 0.0;  ///< exceeds what the normal of a straight face misses that of the curve by
};

/// A side acts on the flow only through the waves that enter by it. So it is met if the ghost cell that it makes
/// from the exact solution sends in the same waves as the exact solution's own ghost cell. The cells are made very
/// thin, so that a difference of the order of their width vanishes, as it does under refinement. It does not vanish
/// where a side merely copies an entering wave from inside: that wave then stands still, and the exact one must too.
class SideCheck {
 public:
  SideCheck(const SolutionProbe& probe, const FluidEdge& edge, const Mesh& thin, const std::optional<MappedFace>& face)
      : probe_(&probe),
        axis_(edge.axis),
        side_(edge.side),
        face_(face),
        equations_(probe.equations().on(thin, Shape{})),
        setting_(equations_->setting()),
        boundary_(edge.boundary->choice(), setting_),
        cells_(*equations_, 4 * std::int64_t{FLUXLAB_ROW_PADDING}),
        tolerance_(1e-3 * probe.variation() + 1e-12 + (face && boundary_.is_wall() ? face->slack : 0.0)) {}

  /// Beside a cell of the scheme's mesh.
  [[nodiscard]] bool is_met_at(const Index& cell) const {
    constexpr int times = 24;
    const double interval = probe_->end_time() / times;
    const auto inside = [&](double time) { return exact(cell, side_, 0, time); };
    const auto apart = [&](const CellValues& a, const CellValues& b) { return probe_->distance(a, b); };
    double drift = 0.0;
    for (int index = 1; index <= times; ++index) {
      const Mismatch found = mismatch(cell, index * interval);
      drift += found.drift * interval;
      if (found.sent > tolerance_ || drift > 10.0 * tolerance_ + 1e-7) {
        return false;
      }
      // A jump that leaves is between the cell and its ghost for an instant only, and is partly reflected then.
      const std::array ends{(index - 1 + 1e-3) * interval, index * interval};
      const auto crossing = locate_jump(inside, apart, ends, 30.0 * tolerance_, 1e-9 * interval);
      if (crossing && mismatch(cell, (*crossing)[1]).copied > tolerance_) {
        return false;
      }
    }
    return true;
  }

 private:
  struct Mismatch {
    double sent = 0.0;    ///< the strongest wave that enters and should not
    double copied = 0.0;  ///< the same of those that the side copies
    double drift = 0.0;   ///< how fast a copied wave should change
  };

  /// `depth` cells in from a side; -1 is the ghost cell.
  [[nodiscard]] Index moved(Index cell, int side, std::int64_t depth) const {
    cell = face_ ? Index{} : cell;
    cell[axis_] = side == 0 ? depth : setting_.mesh.cells[axis_] - 1 - depth;
    return cell;
  }

  [[nodiscard]] CellValues exact(const Index& cell, int side, std::int64_t depth, double time) const {
    if (!face_) {
      return probe_->cartesian_state(setting_.mesh, moved(cell, side, depth), time);
    }
    const double distance = (1 - 2 * side) * (static_cast<double>(depth) + 0.5) * cell_width(setting_.mesh, axis_);
    const Position& centre = face_->centres[side];
    const Position place{centre[0] + distance * face_->normal[0], centre[1] + distance * face_->normal[1], 0.0};
    return turned_to_axis(*equations_, probe_->state_at(place, time), axis_, face_->normal);
  }

  /// A wall needs the states as they are here, and all other boundaries those in x and y.
  [[nodiscard]] CellValues turned_for_boundary(const CellValues& state, bool back) const {
    return face_ && !boundary_.is_wall() ? turned_to_axis(*equations_, state, axis_, face_->normal, !back) : state;
  }

  [[nodiscard]] CellValues ghost(const Index& cell, double time, const CellValues& inside,
                                 const CellValues& outside) const {
    if (boundary_.periodic()) {
      return exact(cell, 1 - side_, 0, time);
    }
    auto layer = sized<fluxlab_general_ghosts>();
    layer.axis = axis_;
    layer.side = side_;
    layer.box = single_cell(moved(cell, side_, -1));
    layer.time = time;
    layer.mirror = layer.nearest = cells_.arrays();
    layer.exact = cells_.arrays(FLUXLAB_ROW_PADDING);
    layer.ghost = cells_.arrays(2 * std::int64_t{FLUXLAB_ROW_PADDING});
    write_cell(turned_for_boundary(inside, false), layer.nearest, 0);
    write_cell(turned_for_boundary(outside, false), layer.exact, 0);
    if (boundary_.needs_sources()) {
      layer.source = cells_.arrays(3 * std::int64_t{FLUXLAB_ROW_PADDING});
      write_source_rates(probe_->scheme(), single_cell(cell), time, layer.nearest, layer.source);
    }
    boundary_.fill(layer);
    return turned_for_boundary(read_cell(layer.ghost, 0), true);
  }

  [[nodiscard]] Mismatch mismatch(const Index& cell, double time) const {
    constexpr double nudge = 1e-6;
    const CellValues inside = exact(cell, side_, 0, time);
    const CellValues outside = exact(cell, side_, -1, time);
    if (!equations_->is_admissible(inside) || !equations_->is_admissible(outside)) {
      return {};
    }
    const CellValues made = ghost(cell, time, inside, outside);
    if (made == outside) {
      return {};
    }
    const InwardWaves waves(*probe_, inside, axis_, side_);
    const InwardWaves made_waves(*probe_, made, axis_, side_);
    Mismatch found;
    for (int wave = 0; wave < waves.count(); ++wave) {
      const double size = std::abs(waves.amplitude(wave, outside, made));
      if (size == 0.0 || (!waves.enters(wave) && !made_waves.enters(wave))) {
        continue;
      }
      // A wave may be large beside the state, but what counts is its size beside the whole solution.
      const double weight = std::min(1.0, probe_->distance(inside, waves.with(wave, nudge)) / nudge);
      found.sent = std::max(found.sent, weight * size);
      if (waves.amplitude(wave, made, ghost(cell, time, waves.with(wave, nudge), outside)) > 0.99 * nudge) {
        found.copied = std::max(found.copied, weight * size);
        found.drift = std::max(found.drift, size * waves.inward_speed(wave) / cell_width(setting_.mesh, axis_));
      }
    }
    return found;
  }

  const SolutionProbe* probe_;
  int axis_;
  int side_;
  std::optional<MappedFace> face_;
  EquationsPointer equations_;
  Setting setting_;
  Boundary boundary_;
  CellArrays cells_;
  double tolerance_;
};

/// The scheme's mesh, cut off at the edge, with very many cells across it.
Mesh thinned_mesh(const Mesh& whole, const FluidEdge& edge) {
  Mesh mesh = whole;
  const std::int64_t face = edge.cells.first[edge.axis] + edge.side;
  if (face > 0 && face < whole.cells[edge.axis]) {
    (edge.side == 0 ? mesh.lower : mesh.upper)[edge.axis] = coordinate(whole, edge.axis, static_cast<double>(face));
  }
  mesh.cells[edge.axis] = std::max<std::int64_t>(mesh.cells[edge.axis], 1 << 20);
  return mesh;
}

}  // namespace

bool is_met_by_exact_solution(const FluidEdge& edge, const SolutionProbe& probe) {
  const Geometry& geometry = probe.scheme().geometry();
  const Mesh& mesh = geometry.mesh();
  std::optional<SideCheck> check;
  for (int point = 0; point < (mesh.dimension == 1 ? 1 : 24 * (mesh.dimension - 1)); ++point) {
    const Index cell = evenly_spread_cell(edge.cells, point);
    if (geometry.is_solid(cell) ||
        (edge.boundary->periodic() && geometry.is_solid(across_from(cell, edge.axis, mesh)))) {
      continue;
    }
    if (geometry.is_mapped()) {
      const MappedFace face(geometry, edge, cell);
      check.emplace(probe, edge, probe.mesh_around(face.centres[edge.side], 1e-6, 1), face);
    } else if (!check) {
      check.emplace(probe, edge, thinned_mesh(mesh, edge), std::nullopt);
    }
    if (!check->is_met_at(cell)) {
      return false;
    }
  }
  return true;
}

}  // namespace fluxlab::host
