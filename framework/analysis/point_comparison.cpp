#include "framework/analysis/point_comparison.hpp"

#include <map>

#include "framework/analysis/overlap.hpp"
#include "framework/analysis/polynomials.hpp"
#include "framework/analysis/volumes.hpp"
#include "framework/parallel/ranks.hpp"
#include "framework/parallel/threads.hpp"
#include "framework/solver/sampling.hpp"

namespace fluxlab::host {
namespace {

/// A node of the rule on a segment: its place in the coarse and in the fine cell, and its share of the latter.
struct SegmentNode {
  double in_coarse = 0.0;
  double in_fine = 0.0;
  double weight = 0.0;
};

/// Segments that lie alike in their cells. A method evaluates many cells at once, but only at one point.
struct AlikeSegments {
  std::vector<SegmentNode> nodes;
  std::vector<Segment> segments;
};

/// Along an axis of n coarse and m fine cells.
std::vector<AlikeSegments> sort_segments(const std::vector<Segment>& segments, std::int64_t n, std::int64_t m,
                                         const std::vector<RuleNode>& rule) {
  std::map<std::int64_t, std::size_t> by_offset;
  std::vector<AlikeSegments> sorted;
  for (const Segment& segment : segments) {
    const std::int64_t offset = segment.fine * n - segment.coarse * m;  // of their lower faces, in 1 / (n m)
    const auto [entry, is_new] = by_offset.try_emplace(offset, sorted.size());
    if (is_new) {
      std::vector<SegmentNode>& nodes = sorted.emplace_back().nodes;
      for (const RuleNode& node : rule) {
        const double within = node.place * segment.share * static_cast<double>(n);
        nodes.push_back({(static_cast<double>(std::max<std::int64_t>(offset, 0)) + within) / static_cast<double>(m),
                         (static_cast<double>(std::max<std::int64_t>(-offset, 0)) + within) / static_cast<double>(n),
                         node.weight * segment.share});
      }
    }
    sorted[entry->second].segments.push_back(segment);
  }
  return sorted;
}

std::int64_t rows_of_cell(const Law& law, const MethodHandle* method) {
  return law.count() + (method == nullptr ? 0 : method->own_count());
}

/// The unknowns of one of the two solutions, over a box.
struct HeldCells {
  const MethodHandle* method = nullptr;
  Box box{};
  CellArrays unknowns;
};

/// Some of those cells in a row, and their primitive variables at any point.
class GatheredCells {
 public:
  GatheredCells(const Law& law, const HeldCells& held, const std::vector<Index>& cells)
      : method_(held.method),
        count_(std::ssize(cells)),
        values_(CellArrays::with_rows(rows_of_cell(law, method_), count_)),
        at_point_(law, method_ == nullptr ? 0 : count_) {
    for (std::int64_t i = 0; i < count_; ++i) {
      copy_cells(held.unknowns.arrays(position_in(held.box, cells[i])), values_.arrays(i), 1);
    }
    if (method_ == nullptr) {
      convert_to_primitive(law, values_, count_);
    }
  }

  [[nodiscard]] Variables at(const CellPoint& point) const {
    if (method_ == nullptr) {
      return values_.arrays();
    }
    primitives_at(*method_, count_, values_.arrays(), point, at_point_.arrays());
    return at_point_.arrays();
  }

 private:
  const MethodHandle* method_;
  std::int64_t count_;
  CellArrays values_;
  CellArrays at_point_;
};

class PointComparison {
 public:
  /// Collective.
  PointComparison(const PiecewiseSolution& solution, const Box& piece, double time, const Reference& reference)
      : law_(&solution.field->equations()),
        geometry_(&solution.field->geometry()),
        reference_(&reference),
        time_(time),
        coarse_{solution.method, piece, CellArrays::with_rows(rows_of_cell(*law_, solution.method), cell_count(piece))},
        fine_{reference.method, Overlap(geometry_->mesh(), piece, reference.mesh).fine(), {}} {
    solution.field->read(piece, coarse_.unknowns.arrays());
    if (reference.field != nullptr) {
      fine_.unknowns = reference.field->fetch_rows(fine_.box, 0, rows_of_cell(*law_, reference.method));
    }
    for (int axis = 0; axis < 3; ++axis) {
      rules_[axis] = rule_along(axis);
    }
  }

  /// Thread-safe for different threads.
  void add(const Box& task, Reducer& reducer, int thread) const {
    const Overlap overlap(geometry_->mesh(), task, reference_->mesh);
    std::array<std::vector<AlikeSegments>, 3> sorted;
    Box choices{};
    for (int axis = 0; axis < 3; ++axis) {
      sorted[axis] =
          sort_segments(overlap.along(axis), geometry_->mesh().cells[axis], reference_->mesh.cells[axis], rules_[axis]);
      choices.count[axis] = std::ssize(sorted[axis]);
    }
    for_each_cell(choices, [&](const Index& at, std::int64_t /*position*/) {
      add_alike(task, {&sorted[0][at[0]], &sorted[1][at[1]], &sorted[2][at[2]]}, reducer, thread);
    });
  }

 private:
  using Alike = std::array<const AlikeSegments*, 3>;

  [[nodiscard]] std::vector<RuleNode> rule_along(int axis) const {
    const double ratio =
        static_cast<double>(geometry_->mesh().cells[axis]) / static_cast<double>(reference_->mesh.cells[axis]);
    const int count = std::max(coarse_.method == nullptr ? 1 : nodes_for_errors(*coarse_.method, ratio),
                               fine_.method == nullptr ? 1 : nodes_for_errors(*fine_.method, 1.0 / ratio));
    return count > 1 && axis < law_->dimension() ? lobatto_rule(count) : std::vector<RuleNode>{{0.5, 1.0}};
  }

  void add_alike(const Box& task, const Alike& alike, Reducer& reducer, int thread) const {
    std::vector<Index> coarse_cells;
    std::vector<Index> fine_cells;
    for_each_cell(
        {{0, 0, 0}, {std::ssize(alike[0]->segments), std::ssize(alike[1]->segments), std::ssize(alike[2]->segments)}},
        [&](const Index& at, std::int64_t /*position*/) {
          const std::array own{alike[0]->segments[at[0]], alike[1]->segments[at[1]], alike[2]->segments[at[2]]};
          coarse_cells.push_back({own[0].coarse, own[1].coarse, own[2].coarse});
          fine_cells.push_back({own[0].fine, own[1].fine, own[2].fine});
        });
    const bool is_exact = reference_->field == nullptr;
    const GatheredCells coarse(*law_, coarse_, coarse_cells);
    const GatheredCells fine(*law_, fine_, is_exact ? std::vector<Index>() : fine_cells);
    auto row = sized<fluxlab_general_functional_row>();
    row.count = std::ssize(coarse_cells);
    row.time = time_;
    const CellArrays exact(*law_, row.count);
    std::vector<double> weights(row.count);
    for_each_cell({{0, 0, 0}, {std::ssize(rules_[0]), std::ssize(rules_[1]), std::ssize(rules_[2])}},
                  [&](const Index& at, std::int64_t /*position*/) {
                    const std::array nodes{alike[0]->nodes[at[0]], alike[1]->nodes[at[1]], alike[2]->nodes[at[2]]};
                    const CellPoint point{nodes[0].in_coarse, nodes[1].in_coarse, nodes[2].in_coarse};
                    if (is_exact) {
                      sample_exact_at(point, task, coarse_cells, exact.arrays());
                    }
                    row.state = coarse.at(point);
                    row.reference =
                        is_exact ? exact.arrays() : fine.at({nodes[0].in_fine, nodes[1].in_fine, nodes[2].in_fine});
                    std::ranges::transform(coarse_cells, weights.begin(), [&](const Index& cell) {
                      return nodes[0].weight * nodes[1].weight * nodes[2].weight * stretch_at(*geometry_, cell, point);
                    });
                    reducer.add(row, weights, thread);
                  });
  }

  /// On a Cartesian mesh the cells are those of the task, and their points the midpoints of a shifted mesh.
  void sample_exact_at(const CellPoint& point, const Box& task, const std::vector<Index>& cells,
                       const Variables& values) const {
    if (geometry_->is_mapped()) {
      for (std::int64_t i = 0; i < std::ssize(cells); ++i) {
        sample_at(*reference_->exact, place_of(*geometry_, cells[i], point), time_, values.from(i));
      }
      return;
    }
    Mesh shifted = geometry_->mesh();
    for (int axis = 0; axis < shifted.dimension; ++axis) {
      const double shift = (point[axis] - 0.5) * cell_width(geometry_->mesh(), axis);
      shifted.lower[axis] += shift;
      shifted.upper[axis] += shift;
    }
    reference_->exact->midpoints(shifted, task, time_, values);
  }

  const Law* law_;
  const Geometry* geometry_;
  const Reference* reference_;
  double time_;
  HeldCells coarse_;
  HeldCells fine_;
  std::array<std::vector<RuleNode>, 3> rules_;
};

}  // namespace

void compare_at_points(const PiecewiseSolution& solution, const Box& piece, double time, const Reference& reference,
                       Reducer& reducer, int threads) {
  constexpr std::int64_t cells_per_task = 256;
  const PointComparison comparison(solution, piece, time, reference);
  const std::vector<Box> tasks = pieces_of(piece, cells_per_task);
  ranks::collectively([&] {
    parallel_for(std::ssize(tasks), threads,
                 [&](std::int64_t task, int thread) { comparison.add(tasks[task], reducer, thread); });
  });
}

CellArrays polynomials_at_midpoints(const Reference& reference, const Mesh& mesh, const Box& wanted) {
  const Field& field = *reference.field;
  HeldCells held{reference.method, Overlap(mesh, wanted, reference.mesh).fine(), {}};
  held.unknowns = field.fetch_rows(held.box, 0, rows_of_cell(field.equations(), held.method));
  // By the point in the reference's cells: those cells, and the positions of the wanted ones.
  std::map<CellPoint, std::pair<std::vector<Index>, std::vector<std::int64_t>>> alike;
  for_each_cell(wanted, [&](const Index& cell, std::int64_t position) {
    Index holder{};
    CellPoint point{};
    for (int axis = 0; axis < 3; ++axis) {
      const std::int64_t place = (2 * cell[axis] + 1) * reference.mesh.cells[axis];
      const std::int64_t width = 2 * mesh.cells[axis];
      holder[axis] = place / width;
      point[axis] = static_cast<double>(place % width) / static_cast<double>(width);
    }
    if (!field.geometry().is_solid(holder)) {
      alike[point].first.push_back(holder);
      alike[point].second.push_back(position);
    }
  });
  CellArrays values(field.equations(), cell_count(wanted));
  ranks::collectively([&] {
    for (const auto& [point, cells] : alike) {
      const GatheredCells gathered(field.equations(), held, cells.first);
      const Variables states = gathered.at(point);
      for (std::int64_t i = 0; i < std::ssize(cells.second); ++i) {
        copy_cells(states.from(i), values.arrays(cells.second[i]), 1);
      }
    }
  });
  return values;
}

}  // namespace fluxlab::host
