#pragma once

#include "framework/solver/halo.hpp"
#include "framework/solver/scratch_rows.hpp"

namespace fluxlab::host {

/// The primitive variables of a block's row (j, k) with its ghost cells along x; or of a row of ghost cells beyond one
/// side along y or z, without those. Ghost cells bring as many of the shown rows as `row` has. Returns where they end.
inline std::int64_t load_row(const Block& block, const Ghosts& ghosts, int reach, std::int64_t j, std::int64_t k,
                             const Equations& equations, const Variables& row) {
  const std::int64_t* const count = block.box.count;
  if (const bool beyond_y = j < 0 || j >= count[1]; beyond_y || k < 0 || k >= count[2]) {
    const int axis = beyond_y ? 1 : 2;
    const std::int64_t along = beyond_y ? j : k;
    const std::int64_t layer = along < 0 ? -1 - along : along - count[axis];
    const std::int64_t offset = layer * face_cells(block.box, axis) + (beyond_y ? k : j) * count[0];
    copy_cells(rows_of(ghosts.sides[axis][along < 0 ? 0 : 1].from(offset), 0, row.count), row, count[0]);
    return count[0];
  }
  equations.to_primitive(count[0], block.row(j, k), rows_of(row, 0, block.variables));
  for (std::int64_t layer = 0; layer < reach; ++layer) {
    const std::int64_t ghost = (layer * count[2] + k) * count[1] + j;
    for (std::int64_t variable = 0; variable < row.count; ++variable) {
      row[variable][-1 - layer] = ghosts.sides[0][0][variable][ghost];
      row[variable][count[0] + layer] = ghosts.sides[0][1][variable][ghost];
    }
  }
  return count[0] + reach;
}

}  // namespace fluxlab::host
