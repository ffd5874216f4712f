#include "framework/analysis/comparison.hpp"

#include <iterator>

#include "framework/analysis/interpolation.hpp"
#include "framework/analysis/reducer.hpp"
#include "framework/mesh/boxes.hpp"
#include "framework/parallel/ranks.hpp"
#include "framework/parallel/threads.hpp"

namespace fluxlab::host {
namespace {

/// Where a coarse and a fine cell overlap along one axis.
struct Segment {
  std::int64_t coarse;
  std::int64_t fine;
  double share;  // of the fine cell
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
  [[nodiscard]] const std::vector<Segment>& along_x() const { return segments_[0]; }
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

CellArrays average_down(const CellArrays& fine, const Overlap& overlap, double volume_ratio) {
  CellArrays averages = CellArrays::with_rows(fine.arrays().count, cell_count(overlap.coarse()));
  for (std::int64_t variable = 0; variable < fine.arrays().count; ++variable) {
    const double* source = fine.arrays()[variable];
    double* target = averages.arrays()[variable];
    std::fill_n(target, cell_count(overlap.coarse()), 0.0);
    for (std::int64_t index = 0; index < overlap.row_count(); ++index) {
      const Segment row = overlap.row(index);
      for (const Segment& x : overlap.along_x()) {
        target[row.coarse + x.coarse] += volume_ratio * row.share * x.share * source[row.fine + x.fine];
      }
    }
  }
  return averages;
}

class Comparison {
 public:
  Comparison(const Field& solution, double time, const Reference& reference, Reducer& reducer, int threads)
      : solution_(&solution), reference_(&reference), reducer_(&reducer), time_(time), threads_(threads) {}

  /// Collective; `piece` may be empty.
  void add_piece(const Box& piece) {
    const Mesh& mesh = solution_->mesh();
    const bool points = solution_->holds_point_values();
    if (reference_->averages && reference_->field != nullptr) {
      const CellArrays values = reference_values(solution_->equations(), *reference_, mesh, piece, points, time_);
      ranks::collectively([&] { integrate(Overlap(mesh, piece, mesh), values); });
      return;
    }
    const Overlap overlap(mesh, piece, reference_->mesh);
    CellArrays values = reference_->field == nullptr ? CellArrays() : reference_->field->fetch(overlap.fine());
    ranks::collectively([&] {
      if (reference_->field == nullptr) {
        values = sample_exact(overlap.fine());
      }
      if (reference_->field != nullptr || (reference_->averages && !points)) {
        convert_to_primitive(solution_->equations(), values, cell_count(overlap.fine()));
      }
      integrate(overlap, values);
    });
  }

 private:
  [[nodiscard]] CellArrays sample_exact(const Box& box) const {
    constexpr std::int64_t cells_per_task = 4096;
    CellArrays values(solution_->equations(), cell_count(box));
    const std::vector<Box> tasks = pieces_of(box, cells_per_task);
    parallel_for(std::ssize(tasks), threads_, [&](std::int64_t index, int /*thread*/) {
      const Box& task = tasks[index];
      const Variables target = values.arrays(position_in(box, {task.first[0], task.first[1], task.first[2]}));
      if (reference_->averages && !solution_->holds_point_values()) {
        reference_->exact->averages(reference_->mesh, task, time_, target);
      } else {
        reference_->exact->midpoints(reference_->mesh, task, time_, target);
      }
    });
    return values;
  }

  void integrate(const Overlap& overlap, const CellArrays& reference) {
    const Law& equations = solution_->equations();
    const CellArrays coarse(equations, cell_count(overlap.coarse()));
    solution_->read(overlap.coarse(), coarse.arrays());
    convert_to_primitive(equations, coarse, cell_count(overlap.coarse()));

    const std::vector<Segment>& segments = overlap.along_x();
    const std::int64_t count = std::ssize(segments);
    std::vector<CellArrays> scratch(threads_);
    std::vector weights(threads_, std::vector<double>(count));
    parallel_for(overlap.row_count(), threads_, [&](std::int64_t index, int thread) {
      if (scratch[thread].capacity() == 0) {
        scratch[thread] = CellArrays(equations, 2 * padded(count));
      }
      auto points = sized<fluxlab_general_functional_row>();
      points.count = count;
      points.time = time_;
      points.state = scratch[thread].arrays();
      points.reference = scratch[thread].arrays(padded(count));
      const Segment row = overlap.row(index);
      for (std::int64_t variable = 0; variable < equations.count(); ++variable) {
        const double* states = coarse.arrays()[variable];
        const double* references = reference.arrays()[variable];
        for (std::int64_t i = 0; i < count; ++i) {
          points.state[variable][i] = states[row.coarse + segments[i].coarse];
          points.reference[variable][i] = references[row.fine + segments[i].fine];
        }
      }
      std::transform(segments.begin(), segments.end(), weights[thread].begin(),
                     [&](const Segment& x) { return row.share * x.share; });
      reducer_->add(points, weights[thread], thread);
    });
  }

  const Field* solution_;
  const Reference* reference_;
  Reducer* reducer_;
  double time_;
  int threads_;
};

}  // namespace

double cell_weight(const Mesh& mesh, bool normalized) {
  return normalized ? 1.0 / total_cells(mesh) : cell_volume(mesh);
}

void convert_to_primitive(const Law& equations, const CellArrays& cells, std::int64_t count) {
  const Variables arrays = cells.arrays();
  equations.to_primitive(count, arrays, arrays);
  const auto is_undefined = [](double value) { return !std::isfinite(value); };
  for (std::int64_t variable = 0; variable < arrays.count; ++variable) {
    for (std::int64_t i = 0; i < count; ++i) {
      if (!is_undefined(arrays[variable][i])) {
        continue;
      }
      CellValues state = read_cell(arrays, i);
      if (std::ranges::count(equations.evaluate(Operation::bounded, state), 0.0) > 0) {
        std::replace_if(state.begin(), state.end(), is_undefined, 0.0);
        write_cell(state, arrays, i);
      }
    }
  }
}

CellArrays reference_values(const Law& equations, const Reference& reference, const Mesh& mesh, const Box& wanted,
                            bool point_values, double time) {
  if (reference.field != nullptr && total_cells(mesh) < total_cells(reference.mesh)) {
    const bool same_kind = point_values == reference.field->holds_point_values();
    const bool cuts_cells = !std::ranges::equal(reference.mesh.cells, mesh.cells,
                                                [](std::int64_t fine, std::int64_t n) { return fine % n == 0; });
    if (reference.high_order && (!same_kind || (cuts_cells && !point_values))) {
      return resample(*reference.field, mesh, wanted, point_values);
    }
    if (point_values) {
      return interpolate_at_midpoints(*reference.field, mesh, wanted);
    }
  }
  const Overlap overlap(mesh, wanted, reference.mesh);
  CellArrays values =
      reference.field == nullptr ? CellArrays(equations, cell_count(wanted)) : reference.field->fetch(overlap.fine());
  ranks::collectively([&] {
    if (reference.field != nullptr) {
      values = average_down(values, overlap, total_cells(mesh) / total_cells(reference.mesh));
    } else if (point_values) {
      reference.exact->midpoints(mesh, wanted, time, values.arrays());
      return;
    } else {
      reference.exact->averages(mesh, wanted, time, values.arrays());
    }
    convert_to_primitive(equations, values, cell_count(wanted));
  });
  return values;
}

std::vector<double> compare(const Field& solution, double time, const Reference& reference,
                            const std::vector<const Functional*>& functionals, int threads, bool also_normalized) {
  constexpr double fine_cells_per_piece = 1 << 18;
  Reference used = reference;
  if (reference.averages && reference.field == nullptr) {
    used.mesh = solution.mesh();
  }
  const double ratio = total_cells(used.mesh) / total_cells(solution.mesh());
  std::vector<Box> pieces = solution.own_pieces(static_cast<std::int64_t>(fine_cells_per_piece / ratio));
  std::array<double, 1> rounds{static_cast<double>(pieces.size())};
  ranks::take_greatest(rounds);
  pieces.resize(static_cast<std::size_t>(rounds[0]));

  threads = thread_count(threads, total_cells(used.mesh) / ranks::count());
  Reducer reducer(functionals, threads);
  Comparison comparison(solution, time, used, reducer, threads);
  for (const Box& piece : pieces) {
    comparison.add_piece(piece);
  }
  const Mesh& integrated_on = reference.averages ? solution.mesh() : used.mesh;
  std::vector<double> values = reducer.finish(cell_weight(integrated_on, reference.normalized));
  if (also_normalized) {
    std::ranges::copy(reducer.finish(cell_weight(integrated_on, true)), std::back_inserter(values));
  }
  return values;
}

}  // namespace fluxlab::host
