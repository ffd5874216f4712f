#include "framework/solver/fan_speeds.hpp"

#include <algorithm>
#include <optional>

#include "framework/solver/load_row.hpp"
#include "framework/solver/mapped_faces.hpp"

namespace fluxlab::host {
namespace {

/// Of the narrower cell beside face i of a row.
double inverse_width_beside(const fluxlab_metrics& row, int axis, std::int64_t i) {
  const double* const inverse_volume = row.rows[FLUXLAB_INVERSE_VOLUME] + i;
  return row.rows[FLUXLAB_FACE_DIRECTIONS + 3 * axis + 2][i] *
         std::max(inverse_volume[0], inverse_volume[axis == 0 ? -1 : -row.stride]);
}

}  // namespace

FanSpeeds speeds_between_cells(const Block& block, const Ghosts& ghosts, const BlockMetrics* metrics,
                               const Scheme& scheme) {
  const Equations& equations = scheme.equations();
  const std::int64_t* const count = block.box.count;
  const Rows rows(equations, count[0], 2);
  const CellArrays speeds = CellArrays::with_rows(2, count[0] + 1);
  const auto load = [&](std::int64_t j, std::int64_t k, int which) {
    pad_after(rows[which], load_row(block, ghosts, scheme.reach(), j, k, equations, rows[which]));
    return rows[which];
  };
  std::optional<MappedFaces> mapped;
  if (metrics != nullptr) {
    mapped.emplace(scheme, count[0]).meet(*metrics, *ghosts.surroundings);
  }
  FanSpeeds greatest{};
  const Variables both = speeds.arrays();
  // `j` matters only on a mapped mesh.
  const auto include = [&](int axis, std::int64_t j, std::int64_t faces, const Variables& left,
                           const Variables& right) {
    if (mapped) {
      mapped->find_speeds({sizeof(fluxlab_general_faces), faces, axis, 0.0, 0.0, 0.0, left, right, both}, {0, j, 0});
      const fluxlab_metrics row = metrics->from({0, j, 0});
      for (std::int64_t i = 0; i < faces; ++i) {
        greatest[3 + axis] =
            std::max(greatest[3 + axis], std::max(-both[0][i], both[1][i]) * inverse_width_beside(row, axis, i));
      }
    } else {
      equations.evaluate(Operation::speeds, faces, left, both, {axis}, right);
    }
    for (std::int64_t i = 0; i < faces; ++i) {
      greatest[axis] = std::max({greatest[axis], -both[0][i], both[1][i]});
    }
  };
  for (std::int64_t k = 0; k < count[2]; ++k) {
    for (std::int64_t j = 0; j < count[1]; ++j) {
      const Variables row = load(j, k, 0);
      include(0, j, count[0] + 1, row.from(-1), row);
      for (int axis = 1; axis < scheme.dimension(); ++axis) {
        const auto beside = [&](int shift) { return axis == 1 ? load(j + shift, k, 1) : load(j, k + shift, 1); };
        if ((axis == 1 ? j : k) == 0) {
          include(axis, j, count[0], beside(-1), row);
        }
        include(axis, j + 1, count[0], row, beside(1));
      }
    }
  }
  for (int axis = 0; axis < scheme.dimension() && !mapped; ++axis) {
    greatest[3 + axis] = greatest[axis] / cell_width(scheme.setting.mesh, axis);
  }
  return greatest;
}

}  // namespace fluxlab::host
