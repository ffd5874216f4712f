#include "framework/mesh/tiles.hpp"

#include <algorithm>
#include <iterator>

#include "framework/mesh/boxes.hpp"

namespace fluxlab::host {

Cuts solid_cuts(const Geometry& geometry, int axis) {
  Cuts cuts{0, geometry.mesh().cells[axis]};
  for (const Box& solid : geometry.solids()) {
    cuts.insert(cuts.end(), {solid.first[axis], solid.first[axis] + solid.count[axis]});
  }
  std::ranges::sort(cuts);
  cuts.erase(std::unique(cuts.begin(), cuts.end()), cuts.end());
  return cuts;
}

std::vector<Box> parts_around(Box box, const Box& hole) {
  const Box common = intersection(box, hole);
  if (is_empty(common)) {
    return {box};
  }
  std::vector<Box> parts;
  for (int axis = 2; axis >= 0; --axis) {  // rows stay long
    parts.push_back(with_range(box, axis, box.first[axis], common.first[axis]));
    parts.push_back(with_range(box, axis, end_of(common, axis), end_of(box, axis)));
    box = with_range(box, axis, common.first[axis], end_of(common, axis));
  }
  std::erase_if(parts, is_empty);
  return parts;
}

std::vector<Box> fluid_parts(const Geometry& geometry, const Box& box) {
  std::vector<Box> parts(is_empty(box) ? 0 : 1, box);
  for (const Box& solid : geometry.solids()) {
    std::vector<Box> rest;
    for (const Box& part : parts) {
      std::ranges::copy(parts_around(part, solid), std::back_inserter(rest));
    }
    parts = std::move(rest);
  }
  return parts;
}

double fluid_cells(const Geometry& geometry) {
  double cells = 0.0;
  for (const Box& part : fluid_parts(geometry, whole_box(geometry.mesh()))) {
    cells +=
        static_cast<double>(part.count[0]) * static_cast<double>(part.count[1]) * static_cast<double>(part.count[2]);
  }
  return cells;
}

}  // namespace fluxlab::host
