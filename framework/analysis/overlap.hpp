// How the cells of two meshes over one domain overlap. Their counts need not divide each other.
#pragma once

#include <vector>

#include "framework/mesh/boxes.hpp"
#include "framework/mesh/cell_arrays.hpp"

namespace fluxlab::host {

/// Where a coarse and a fine cell overlap along one axis.
struct Segment {
  std::int64_t coarse = 0;
  std::int64_t fine = 0;
  double share = 0.0;  ///< of the fine cell
};

/// A box of coarse cells, and the fine cells that cover it.
class Overlap {
 public:
  Overlap(const Mesh& coarse_mesh, const Box& coarse, const Mesh& fine_mesh) : coarse_(coarse) {
    for (int axis = 0; axis < 3 && cell_count(coarse) > 0; ++axis) {
      // In units of 1 / (n m) of the domain, all faces of both meshes are integers.
      const std::int64_t n = coarse_mesh.cells[axis];
      const std::int64_t m = fine_mesh.cells[axis];
      for (std::int64_t at = coarse.first[axis] * m; at < (coarse.first[axis] + coarse.count[axis]) * m;) {
        const std::int64_t end = std::min((at / m + 1) * m, (at / n + 1) * n);
        segments_[axis].push_back({at / m, at / n, static_cast<double>(end - at) / static_cast<double>(n)});
        at = end;
      }
      fine_.first[axis] = segments_[axis].front().fine;
      fine_.count[axis] = segments_[axis].back().fine + 1 - fine_.first[axis];
    }
  }

  [[nodiscard]] const Box& coarse() const { return coarse_; }
  [[nodiscard]] const Box& fine() const { return fine_; }
  [[nodiscard]] const std::vector<Segment>& along(int axis) const { return segments_[axis]; }
  [[nodiscard]] std::int64_t row_count() const { return std::ssize(segments_[1]) * std::ssize(segments_[2]); }

  /// A row of segments, as the positions of index 0 along x in arrays over the two boxes.
  [[nodiscard]] Segment row(std::int64_t index) const {
    const Segment& y = segments_[1][index % segments_[1].size()];
    const Segment& z = segments_[2][index / segments_[1].size()];
    return {position_in(coarse_, {0, y.coarse, z.coarse}), position_in(fine_, {0, y.fine, z.fine}), y.share * z.share};
  }

 private:
  Box coarse_;
  Box fine_{};
  std::array<std::vector<Segment>, 3> segments_;
};

/// From arrays over a part of a box to arrays over the whole.
inline void copy_part(const Box& part, const Variables& source, const Box& whole, const Variables& target) {
  for_each_row(part, [&](const Index& first) {
    copy_cells(source.from(position_in(part, first)), target.from(position_in(whole, first)), part.count[0]);
  });
}

}  // namespace fluxlab::host
