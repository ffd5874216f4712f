#include "framework/solver/fan_speeds.hpp"

#include <algorithm>
#include <optional>

#include "framework/mesh/boxes.hpp"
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

/// Over a row of faces, from their slowest and fastest waves.
double greatest_crossing_rate(const fluxlab_metrics& row, int axis, const Variables& speeds, std::int64_t faces) {
  double greatest = 0.0;
  for (std::int64_t i = 0; i < faces; ++i) {
    greatest = std::max(greatest, std::max(-speeds[0][i], speeds[1][i]) * inverse_width_beside(row, axis, i));
  }
  return greatest;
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
      greatest[3 + axis] =
          std::max(greatest[3 + axis], greatest_crossing_rate(metrics->from({0, j, 0}), axis, both, faces));
    } else {
      equations.evaluate(Operation::speeds, faces, left, both, {axis}, right);
    }
    for (std::int64_t i = 0; i < faces; ++i) {
      greatest[axis] = std::max({greatest[axis], -both[0][i], both[1][i]});
    }
  };
  for_each_row(from_origin(block.box), [&](const Index& first) {
    const std::int64_t j = first[1];
    const Variables row = load(j, first[2], 0);
    include(0, j, count[0] + 1, row.from(-1), row);
    for (int axis = 1; axis < scheme.dimension(); ++axis) {
      const auto beside = [&](int shift) {
        Index other = first;
        other[axis] += shift;
        return load(other[1], other[2], 1);
      };
      if (first[axis] == 0) {
        include(axis, j, count[0], beside(-1), row);
      }
      include(axis, j + 1, count[0], row, beside(1));
    }
  });
  for (int axis = 0; axis < scheme.dimension() && !mapped; ++axis) {
    greatest[3 + axis] = greatest[axis] / cell_width(scheme.setting.mesh, axis);
  }
  return greatest;
}

}  // namespace fluxlab::host
