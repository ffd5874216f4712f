// The further passes over the blocks that a method can ask a Solver for: until its marks settle, and to limit.
#include <fmt/format.h>

#include <numeric>

#include "framework/mesh/boxes.hpp"
#include "framework/parallel/threads.hpp"
#include "framework/solver/shown_rows.hpp"
#include "framework/solver/solver.hpp"
#include "framework/system/failure.hpp"

namespace fluxlab::host {
namespace {

/// The marks of a block's cells and of its ghost cells, in a fixed order.
std::vector<double> marks_seen(const Block& block, const Ghosts& ghosts, const Scheme& scheme) {
  std::vector<double> marks;
  const auto append = [&](const Variables& rows, std::int64_t count) {
    marks.insert(marks.end(), marks_of(rows), marks_of(rows) + count);
  };
  for_each_row(block.box, [&](const Index& first) { append(block.whole_from(first), block.box.count[0]); });
  for (int face = 0; face < 2 * scheme.dimension(); ++face) {
    append(ghosts.sides[face / 2][face % 2], scheme.reach() * face_cells(block.box, face / 2));
  }
  for (const GhostPiece& piece : ghosts.corners) {
    append(piece.values, cell_count(piece.held));
  }
  return marks;
}

}  // namespace

/// Each round reads the marks of the round before, so the result does not depend on the blocks. One whose marks and
/// whose ghost cells' marks have stayed would give the same rates again, and is left out.
void Solver::settle_marks(const Stage& stage) {
  constexpr int most_rounds = 1000;
  if (!rates_) {
    ranks::collectively([&] { rates_ = std::make_unique<Field>(field_.alike()); });
  }
  for (const Block& block : field_.blocks()) {
    for_each_row(block.box,
                 [&](const Index& first) { std::fill_n(marks_of(block.whole_from(first)), block.pitch, 0.0); });
  }
  std::vector<std::vector<double>> seen(states_.size());
  std::vector<double> risen(states_.size() + 1);
  std::array<double, 1> any_risen{1.0};
  for (int round = 0; any_risen[0] > 0.0; ++round) {
    if (round == most_rounds) {
      throw_failure({.message = fmt::format("the marks of the {} still rise after {} rounds of one stage",
                                            scheme_->method.plugin().title(), most_rounds)});
    }
    publish_all();
    rethrow_if_any(with_ghosts([&](std::size_t index, int thread) {
      Worker& worker = workers_[thread];
      const Block& block = field_.blocks()[index];
      const Ghosts ghosts = halo_.ghosts(index, stage.time, worker.ghosts);
      std::vector<double> marks = marks_seen(block, ghosts, *scheme_);
      risen[index] = 0.0;
      if (marks != seen[index]) {
        write_rates(index, ghosts, stage, rates_->blocks()[index], worker);
        states_[index].fall_backs = worker.sweep->take_fall_backs();
        risen[index] = marks_seen(block, ghosts, *scheme_) == marks ? 0.0 : 1.0;
        seen[index] = std::move(marks);
      }
    }));
    any_risen[0] = std::ranges::max(risen);
    ranks::take_greatest(any_risen);
  }
}

void Solver::limit_blocks(const Stage& stage) {
  const std::exception_ptr failure = with_ghosts([&](std::size_t index, int thread) {
    Worker& worker = workers_[thread];
    worker.sweep->limit(field_.blocks()[index], halo_.ghosts(index, stage.time, worker.ghosts), stage);
    Surveyor surveyor(scheme_->equations());
    survey_averages(field_.blocks()[index], metrics_.of(field_.blocks()[index].box), surveyor);
    finish_survey(index, worker, surveyor, true);
    halo_.publish(index);
  });
  halo_.flip();
  agree_on_extremes(failure);
}

std::int64_t Solver::count_marks() const {
  std::vector<std::int64_t> counts(states_.size());
  parallel_for(scheme_->method.marks_cells() ? std::ssize(states_) : 0, threads_,
               [&](std::int64_t index, int /*thread*/) {
                 const Block& block = field_.blocks()[index];
                 for_each_row(block.box, [&](const Index& first) {
                   const double* const marks = marks_of(block.whole_from(first));
                   counts[index] += block.box.count[0] - std::count(marks, marks + block.box.count[0], 0.0);
                 });
               });
  return std::accumulate(counts.begin(), counts.end(), std::int64_t{0});
}

}  // namespace fluxlab::host
