#pragma once

#include <algorithm>
#include <fluxlab/general/statistic.hpp>
#include <fluxlab/geometry.hpp>
#include <functional>

#include "citations.hpp"

namespace statistics {

using namespace fluxlab;

class StructureFunction final : public GeneralStatistic {
 public:
  static Description describe() {
    return {
        "structure_function",
        "The mean of |U(x + shift) - U(x)|^p over members, cells and shifts of at most r cells along each axis, "
        "against r. A shift wraps around a periodic side, and is left out where it crosses any other, or where the box "
        "that it spans meets a solid.",
        statistical_solutions,
        {{"p", Type::real, "the power", "2", "(0, 100]"},
         {"radius", Type::integer, "the greatest r; the cost grows like r to the dimension", "8", "[1, 1024]"},
         {"variables", Type::choice, "a curve for each conserved variable, or one for their sum", "each", "each|sum"},
         {"pth_root", Type::boolean, "takes the p-th root, after the mean over the members", "false"}}};
  }

  StructureFunction(const Parameters& parameters, const Setting& setting)
      : GeneralStatistic({.curves = parameters.text("variables") == "sum" ? std::vector<StatisticOutput>(1)
                                                                          : for_each_variable(Law(setting)),
                          .points = radii(parameters.integer("radius")),
                          .abscissa = "r",
                          .points_in_cells = true,
                          .root = parameters.boolean("pth_root") ? parameters.real("p") : 0.0,
                          .skips_solids = true}),
        geometry_(setting),
        variables_(Law(setting).count()),
        power_(parameters.real("p")),
        radius_(parameters.integer("radius")),
        sums_(parameters.text("variables") == "sum") {}

  void curves(const WholeMember& member) const override {
    const std::int64_t cells = cell_count(whole_box(member.mesh));
    const std::vector<char> solid = blocked_starts(member, {});
    Box shifts{{0, 0, 0}, {1, 1, 1}};
    for (int axis = 0; axis < member.mesh.dimension; ++axis) {
      shifts.first[axis] = -radius_;
      shifts.count[axis] = 2 * radius_ + 1;
    }
    for (std::int64_t variable = 0; variable < variables_; ++variable) {
      std::vector<Total> rings(radius_ + 1);
      // A shift and its opposite make the same pairs. The zero shift adds to the count alone.
      for_each_cell(shifts, [&](const Index& shift, std::int64_t position) {
        if (position > cell_count(shifts) / 2) {
          const std::int64_t ring = std::max({std::abs(shift[0]), std::abs(shift[1]), std::abs(shift[2])});
          add_pairs(member, member.values + variable * cells, shift, rings[ring]);
        }
      });
      Total within{0.0, static_cast<double>(cells - std::count(solid.begin(), solid.end(), 1))};
      for (std::int64_t r = 1; r <= radius_; ++r) {
        within = {within.sum + 2.0 * rings[r].sum, within.pairs + 2.0 * rings[r].pairs};
        double& value = member.curves[(sums_ ? 0 : variable * radius_) + r - 1];
        value = (sums_ && variable > 0 ? value : 0.0) + within.sum / within.pairs;
      }
    }
  }

 private:
  struct Total {
    double sum = 0.0;
    double pairs = 0.0;
  };

  static std::vector<double> radii(std::int64_t greatest) {
    std::vector<double> all(greatest);
    std::iota(all.begin(), all.end(), 1.0);
    return all;
  }

  /// 1 for each cell from which the shift spans a solid one. Empty without solids.
  [[nodiscard]] std::vector<char> blocked_starts(const WholeMember& member, const Index& shift) const {
    const std::int64_t* cells = member.mesh.cells;
    std::vector<char> blocked(geometry_.has_solids() ? cell_count(whole_box(member.mesh)) : 0);
    for (Box box : geometry_.solids()) {
      for (int axis = 0; axis < 3; ++axis) {
        box.first[axis] -= std::max<std::int64_t>(0, shift[axis]);
        box.count[axis] = std::min(cells[axis], box.count[axis] + std::abs(shift[axis]));
      }
      // What wraps around a side that is not periodic starts no pair anyway.
      for_each_cell(box, [&](Index cell, std::int64_t /*position*/) {
        for (int axis = 0; axis < 3; ++axis) {
          cell[axis] = (cell[axis] % cells[axis] + cells[axis]) % cells[axis];
        }
        blocked[(cell[2] * cells[1] + cell[1]) * cells[0] + cell[0]] = 1;
      });
    }
    return blocked;
  }

  void add_pairs(const WholeMember& member, const double* values, Index shift, Total& total) const {
    const std::vector<char> blocked = blocked_starts(member, shift);
    const std::int64_t* cells = member.mesh.cells;
    Box starts = whole_box(member.mesh);
    for (int axis = 0; axis < 3; ++axis) {
      if (member.periodic[axis] != 0) {
        shift[axis] = (shift[axis] % cells[axis] + cells[axis]) % cells[axis];
      } else {
        starts.first[axis] = std::max<std::int64_t>(0, -shift[axis]);
        starts.count[axis] = std::max<std::int64_t>(0, cells[axis] - std::abs(shift[axis]));
      }
    }
    const std::int64_t end = starts.first[0] + starts.count[0];
    starts.count[0] = std::min<std::int64_t>(starts.count[0], 1);
    for_each_cell(starts, [&](const Index& cell, std::int64_t /*position*/) {
      const std::int64_t from = (cell[2] * cells[1] + cell[1]) * cells[0];
      const double* to =
          values + ((cell[2] + shift[2]) % cells[2] * cells[1] + (cell[1] + shift[1]) % cells[1]) * cells[0];
      for (std::int64_t first = cell[0]; first < end;) {
        const char* const marks = blocked.empty() ? nullptr : &blocked[from];
        const std::int64_t stop = marks == nullptr ? end : std::find(marks + first, marks + end, 1) - marks;
        const std::int64_t wrap = std::clamp(cells[0] - shift[0], first, stop);
        total.pairs += static_cast<double>(stop - first);
        total.sum += sum_of_powers(values + from + first, to + (first + shift[0]) % cells[0], wrap - first) +
                     sum_of_powers(values + from + wrap, to + (wrap + shift[0]) % cells[0], stop - wrap);
        first = stop + 1;
      }
    });
  }

  /// The usual powers spare std::pow, which takes twenty times as long.
  [[nodiscard]] double sum_of_powers(const double* a, const double* b, std::int64_t count) const {
    const auto sum = [&](auto power) {
      return std::transform_reduce(a, a + count, b, 0.0, std::plus(),
                                   [&](double x, double y) { return power(std::abs(x - y)); });
    };
    if (power_ == 1.0 || power_ == 2.0) {
      return power_ == 1.0 ? sum([](double gap) { return gap; }) : sum([](double gap) { return gap * gap; });
    }
    return power_ == 3.0 ? sum([](double gap) { return gap * gap * gap; })
                         : sum([this](double gap) { return std::pow(gap, power_); });
  }

  Geometry geometry_;
  std::int64_t variables_;
  double power_;
  std::int64_t radius_;
  bool sums_;
};

}  // namespace statistics
