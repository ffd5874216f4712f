#include "framework/analysis/interpolation.hpp"

#include <fluxlab/general/resampling.hpp>
#include <fluxlab/means.hpp>

#include "framework/analysis/overlap.hpp"
#include "framework/parallel/ranks.hpp"

namespace fluxlab::host {
namespace {

/// Lagrange's formula for one point, from fine cells along one axis. At the ends of the mesh it is one-sided.
class Formula {
 public:
  Formula(std::int64_t coarse_cell, std::int64_t coarse_cells, std::int64_t fine_cells) {
    constexpr std::int64_t most_points = 8;
    // The place counts fine cells from the first one's midpoint.
    const double place =
        static_cast<double>((2 * coarse_cell + 1) * fine_cells - coarse_cells) / static_cast<double>(2 * coarse_cells);
    const std::int64_t count = std::min(most_points, fine_cells);
    const auto below = static_cast<std::int64_t>(place);
    first_ = std::clamp<std::int64_t>(below + 1 - count / 2, 0, fine_cells - count);
    below_ = below - first_;
    for (std::int64_t k = 0; k < count; ++k) {
      double& weight = weights_.emplace_back(1.0);
      for (std::int64_t other = 0; other < count; ++other) {
        weight *= other == k ? 1.0 : (place - static_cast<double>(first_ + other)) / static_cast<double>(k - other);
      }
    }
  }

  [[nodiscard]] std::int64_t first() const { return first_; }
  [[nodiscard]] std::int64_t end() const { return first_ + std::ssize(weights_); }

  /// It stays between the two nearest values, but for twice what a smooth extremum between them can add.
  double operator()(const double* values, std::int64_t stride) const {
    const std::int64_t last = std::ssize(weights_) - 1;
    const auto at = [&](std::int64_t k) { return values[std::min(k, last) * stride]; };
    const auto curvature = [&](std::int64_t k) {
      k = std::clamp<std::int64_t>(k, 1, std::max<std::int64_t>(1, last - 1));
      return at(k - 1) - 2.0 * at(k) + at(k + 1);
    };
    double rise = 0.0;
    for (std::int64_t k = 0; k <= last; ++k) {
      rise += weights_[k] * (at(k) - at(below_));
    }
    const double bulge = -0.25 * minmod(curvature(below_), curvature(below_ + 1));
    const double jump = at(below_ + 1) - at(below_);
    return at(below_) +
           std::clamp(rise, std::min(jump, 0.0) + std::min(bulge, 0.0), std::max(jump, 0.0) + std::max(bulge, 0.0));
  }

 private:
  std::int64_t first_;
  std::int64_t below_;
  std::vector<double> weights_;
};

/// Collective. Of each conserved variable.
CellValues greatest_sizes(const Field& field) {
  CellValues greatest = field.equations().zeros();
  for (const Block& block : field.blocks()) {
    for_each_row(block.box, [&](const Index& first) {
      for (std::int64_t variable = 0; variable < block.variables; ++variable) {
        for (const double value : std::span(block.from(first)[variable], block.box.count[0])) {
          greatest[variable] = std::max(greatest[variable], std::abs(value));
        }
      }
    });
  }
  ranks::take_greatest(std::span(greatest.begin(), greatest.end()));
  return greatest;
}

/// A box of the fluid, in the cells of both meshes. A stencil ends at its sides, and so never reaches into a solid.
struct FluidPart {
  Box fine;
  Box coarse;
};

/// Collective. Gathers values_in(part, the wanted cells in it), which all ranks call for all parts.
CellArrays part_by_part(const Field& fine, const Mesh& coarse, const Box& wanted,
                        const std::function<CellArrays(const FluidPart&, const Box&)>& values_in) {
  CellArrays values(fine.equations(), cell_count(wanted));
  for (const Box& box : fluid_parts(fine.geometry(), whole_box(fine.mesh()))) {
    FluidPart part{box, {}};
    for (int axis = 0; axis < 3; ++axis) {
      part.coarse.first[axis] = box.first[axis] * coarse.cells[axis] / fine.mesh().cells[axis];
      part.coarse.count[axis] = box.count[axis] * coarse.cells[axis] / fine.mesh().cells[axis];
    }
    const Box common = intersection(part.coarse, wanted);
    copy_part(common, values_in(part, common).arrays(), wanted, values.arrays());
  }
  return values;
}

CellArrays interpolate_within(const Field& fine, const FluidPart& part, const Box& wanted) {
  std::array<std::vector<Formula>, 3> formulas;
  Box held{};
  for (int axis = 0; axis < 3 && cell_count(wanted) > 0; ++axis) {
    for (std::int64_t k = 0; k < wanted.count[axis]; ++k) {
      formulas[axis].emplace_back(wanted.first[axis] + k - part.coarse.first[axis], part.coarse.count[axis],
                                  part.fine.count[axis]);
    }
    held.first[axis] = part.fine.first[axis] + formulas[axis].front().first();
    held.count[axis] = formulas[axis].back().end() - formulas[axis].front().first();
  }
  CellArrays values = fine.fetch_primitives(held);
  for (int axis = 0; axis < fine.mesh().dimension && cell_count(wanted) > 0; ++axis) {
    Box next = held;
    next.first[axis] = wanted.first[axis];
    next.count[axis] = wanted.count[axis];
    const Index strides{1, held.count[0], held.count[0] * held.count[1]};
    CellArrays coarser(fine.equations(), cell_count(next));
    for_each_cell(next, [&](Index cell, std::int64_t position) {
      const Formula& formula = formulas[axis][cell[axis] - wanted.first[axis]];
      cell[axis] = part.fine.first[axis] + formula.first();
      for (std::int64_t variable = 0; variable < fine.equations().count(); ++variable) {
        coarser.arrays()[variable][position] =
            formula(values.arrays()[variable] + position_in(held, cell), strides[axis]);
      }
    });
    values = std::move(coarser);
    held = next;
  }
  return values;
}

/// Over a region of the box that the data are held on, with the volumes of the mapped cells for weights.
CellValues mapped_mean(const GeneralCellData& data, const Field& field, const Box& held, const Cell& region) {
  Box covered{};
  for (int axis = 0; axis < 3; ++axis) {
    covered.first[axis] = static_cast<std::int64_t>(region.lower[axis]);
    covered.count[axis] = static_cast<std::int64_t>(std::ceil(region.upper[axis])) - covered.first[axis];
  }
  CellValues sum = field.equations().zeros();
  double volume = 0.0;
  for_each_cell(covered, [&](const Index& cell, std::int64_t /*position*/) {
    const Vector corner(static_cast<double>(cell[0]), static_cast<double>(cell[1]), static_cast<double>(cell[2]));
    const Cell piece{region.lower.cwiseMax(corner), region.upper.cwiseMin(corner + Vector::Ones())};
    const double weight = (piece.upper - piece.lower).prod() *
                          field.geometry().volume({held.first[0] + cell[0], held.first[1] + cell[1], 0});
    sum += weight * data.mean(piece);
    volume += weight;
  });
  return sum / volume;
}

CellArrays resample_within(const Field& fine, const FluidPart& part, const Box& wanted, bool point_values,
                           const CellValues& greatest) {
  Box held{};
  for (int axis = 0; axis < 3 && cell_count(wanted) > 0; ++axis) {
    const auto fine_face = [&](std::int64_t face) {
      return part.fine.first[axis] + (face - part.coarse.first[axis]) * part.fine.count[axis] / part.coarse.count[axis];
    };
    held.first[axis] = fine_face(wanted.first[axis]) - GeneralCellData::reach;
    held.count[axis] =
        fine_face(wanted.first[axis] + wanted.count[axis]) + 1 + GeneralCellData::reach - held.first[axis];
  }
  held = intersection(held, part.fine);
  const CellArrays fetched = fine.fetch(held);
  GeneralCellData data(fine.equations(), {held.count[0], held.count[1], held.count[2]}, fetched.arrays(),
                       fine.holds_point_values());
  data.find_smooth_cells(greatest);
  // In cells of the box. Taking off a whole number is exact, so the result does not depend on the box.
  const auto place = [&](const Index& cell, double fraction) {
    Vector point;
    for (int axis = 0; axis < 3; ++axis) {
      point[axis] = (static_cast<double>(cell[axis] - part.coarse.first[axis]) + fraction) *
                        static_cast<double>(part.fine.count[axis]) / static_cast<double>(part.coarse.count[axis]) -
                    static_cast<double>(held.first[axis] - part.fine.first[axis]);
    }
    return point;
  };
  CellArrays values(fine.equations(), cell_count(wanted));
  for_each_cell(wanted, [&](const Index& cell, std::int64_t position) {
    const double margin = point_values ? 0.5 : 0.0;
    const Cell region{place(cell, margin), place(cell, 1.0 - margin)};
    write_cell(fine.geometry().is_mapped() && !point_values ? mapped_mean(data, fine, held, region) : data.mean(region),
               values.arrays(), position);
  });
  fine.equations().to_primitive(cell_count(wanted), values.arrays(), values.arrays());
  return values;
}

}  // namespace

CellArrays interpolate_at_midpoints(const Field& fine, const Mesh& coarse, const Box& wanted) {
  return part_by_part(fine, coarse, wanted,
                      [&](const FluidPart& part, const Box& common) { return interpolate_within(fine, part, common); });
}

CellArrays resample(const Field& fine, const Mesh& coarse, const Box& wanted, bool point_values) {
  const CellValues greatest = greatest_sizes(fine);
  return part_by_part(fine, coarse, wanted, [&](const FluidPart& part, const Box& common) {
    return resample_within(fine, part, common, point_values, greatest);
  });
}

}  // namespace fluxlab::host
