#include "framework/analysis/comparison.hpp"

#include <iterator>

#include "framework/analysis/overlap.hpp"
#include "framework/analysis/point_comparison.hpp"
#include "framework/analysis/reducer.hpp"
#include "framework/parallel/ranks.hpp"
#include "framework/parallel/threads.hpp"
#include "framework/solver/sampling.hpp"

namespace fluxlab::host {
namespace {

/// Of a solution and a reference that are both constant in their cells.
class Comparison {
 public:
  Comparison(const Field& solution, double time, const Reference& reference, const Geometry& weighted_by,
             Reducer& reducer, int threads)
      : solution_(&solution),
        reference_(&reference),
        weighted_by_(&weighted_by),
        reducer_(&reducer),
        time_(time),
        threads_(threads) {}

  /// Collective; `piece` may be empty.
  void add_piece(const Box& piece) {
    const Mesh& mesh = solution_->mesh();
    const bool points = solution_->holds_point_values();
    if (reference_->averages && reference_->field != nullptr) {
      const CellArrays values =
          reference_values(solution_->equations(), *reference_, solution_->geometry(), piece, points, time_);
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
        sample_averages(*reference_->exact, solution_->geometry(), task, time_, target);
      } else if (reference_->averages) {
        sample_midpoints(*reference_->exact, solution_->geometry(), task, time_, target);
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

    const std::vector<Segment>& segments = overlap.along(0);
    const std::int64_t count = std::ssize(segments);
    const std::vector<double> stretches = stretches_of(*weighted_by_, overlap.fine());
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
      std::transform(segments.begin(), segments.end(), weights[thread].begin(), [&](const Segment& x) {
        return row.share * x.share * (stretches.empty() ? 1.0 : stretches[row.fine + x.fine]);
      });
      reducer_->add(points, weights[thread], thread);
    });
  }

  const Field* solution_;
  const Reference* reference_;
  const Geometry* weighted_by_;
  Reducer* reducer_;
  double time_;
  int threads_;
};

/// Collective. As many on each rank, since each piece is fetched by all together; the last may be empty.
std::vector<Box> pieces_in_step(const Field& solution, double most_cells) {
  std::vector<Box> pieces = solution.own_pieces(static_cast<std::int64_t>(most_cells));
  std::array<double, 1> rounds{static_cast<double>(pieces.size())};
  ranks::take_greatest(rounds);
  pieces.resize(static_cast<std::size_t>(rounds[0]));
  return pieces;
}

std::vector<double> compare_by(const MethodHandle* method, const Field& solution, double time,
                               const Reference& reference, const std::vector<const Functional*>& functionals,
                               int threads, bool also_normalized) {
  constexpr double fine_cells_per_piece = 1 << 18;
  const auto polynomials_of = [](const MethodHandle* one) {
    return one != nullptr && one->own_count() > 0 ? one : nullptr;
  };
  const bool is_exact = reference.field == nullptr;
  const MethodHandle* const own = polynomials_of(method);
  Reference used = reference;
  used.method = is_exact ? nullptr : polynomials_of(reference.method);
  if (is_exact && (reference.averages || own != nullptr)) {
    used.mesh = solution.mesh();
  }
  const bool at_points = !reference.averages &&
                         (own != nullptr || used.method != nullptr || (is_exact && solution.geometry().is_mapped()));
  const Geometry& weighted_by =
      is_exact || reference.averages || at_points ? solution.geometry() : reference.field->geometry();
  const auto size_of = [&](const MethodHandle* one) {
    return at_points && one != nullptr ? 1.0 + static_cast<double>(one->own_count()) / solution.equations().count()
                                       : 1.0;
  };
  const double size =
      std::max(size_of(own), size_of(used.method) * total_cells(used.mesh) / total_cells(solution.mesh()));

  threads = thread_count(threads, size * total_cells(solution.mesh()) / ranks::count());
  Reducer reducer(functionals, threads);
  for (const Box& piece : pieces_in_step(solution, fine_cells_per_piece / size)) {
    if (at_points) {
      compare_at_points({&solution, own}, piece, time, used, reducer, threads);
    } else {
      Comparison(solution, time, used, weighted_by, reducer, threads).add_piece(piece);
    }
  }
  const Mesh& integrated_on = reference.averages ? solution.mesh() : used.mesh;
  std::vector<double> values = reducer.finish(cell_weight(integrated_on, weighted_by, reference.normalized));
  if (also_normalized) {
    std::ranges::copy(reducer.finish(cell_weight(integrated_on, weighted_by, true)), std::back_inserter(values));
  }
  return values;
}

}  // namespace

std::vector<double> compare(const Scheme& scheme, const Field& solution, double time, const Reference& reference,
                            const std::vector<const Functional*>& functionals, int threads, bool also_normalized) {
  return compare_by(&scheme.method, solution, time, reference, functionals, threads, also_normalized);
}

}  // namespace fluxlab::host
