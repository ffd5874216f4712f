// How a Solver gets its field: from the initial data, or from outside.
#include "framework/mesh/boxes.hpp"
#include "framework/parallel/threads.hpp"
#include "framework/solver/balance.hpp"
#include "framework/solver/shown_rows.hpp"
#include "framework/solver/unknowns.hpp"

namespace fluxlab::host {

void Solver::set_initial_state() {
  ranks::collectively([&] {
    parallel_for(std::ssize(states_), threads_, [&](std::int64_t index, int thread) {
      const Block& block = field_.blocks()[index];
      for_each_row(block.box, [&](const Index& first) {
        const Box row{{first[0], first[1], first[2]}, {block.box.count[0], 1, 1}};
        std::fill_n(block.from(first)[block.variables], (block.rows - block.variables) * block.pitch, 0.0);
        sample_initial_state(*scheme_, row, block.from(first));
      });
      if (const auto& own = workers_[thread].own) {
        own->start(block);
      }
    });
  });
  if (scheme_->has_own_numbers() && scheme_->method.traits().limiting != FLUXLAB_NO_LIMITER) {
    limit_initial_state();
  }
  if (balance_) {
    start_from_equilibrium_if_alike(field_, balance_->solver.field(), scheme_->method.own_count());
  }
  adopt_field();
}

void Solver::limit_initial_state() {
  adopt(false);
  if (!admissible()) {
    return;
  }
  if (limits_blocks()) {
    limit_blocks(make_stage(0, 0.0, 0.0, false));
    return;
  }
  ranks::collectively([&] {
    parallel_for(std::ssize(states_), threads_, [&](std::int64_t block, int thread) {
      workers_[thread].own->limit_cells(field_.blocks()[block], ranges_);
    });
  });
}

void Solver::adopt(bool with_points) {
  ranks::collectively([&] {
    parallel_for(std::ssize(states_), threads_,
                 [&](std::int64_t block, int thread) { adopt_block(block, workers_[thread], with_points); });
  });
  // Both copies of the halo, since a skipped block publishes no more.
  publish_all();
  publish_all();
  // The first step skips nothing, so a flux that fails on equal states is caught wherever the blocks lie.
  may_skip_ = false;
  agree_on_extremes(nullptr);
}

void Solver::adopt_block(std::size_t index, Worker& worker, bool with_points) {
  const Block& block = field_.blocks()[index];
  const std::int64_t count = block.box.count[0];
  const std::int64_t row_size = block.row_size();
  bool uniform = true;
  for (std::int64_t offset = 0; offset < block.size(); offset += block.pitch) {
    double* const values = block.values + offset;
    // Adding zero turns -0 into +0, which no update turns back: equal values then mean equal bits.
    if (offset % row_size < block.variables * block.pitch) {
      std::transform(values, values + count, values, [](double value) { return value + 0.0; });
    }
    std::fill(values + count, values + block.pitch, double{values[0]});
    const double first = block.values[offset % row_size];
    uniform = uniform && std::all_of(values, values + count, [first](double value) { return value == first; });
  }
  Surveyor surveyor(scheme_->equations());
  survey_averages(block, metrics_.of(block.box), surveyor);
  finish_survey(index, worker, surveyor, with_points);
  states_[index].uniform = uniform && scheme_->skips_unchanged();
  for (const Field& copy : copies_) {
    copy_block(field_, copy, index);
  }
}

void Solver::undo() {
  parallel_for(std::ssize(states_), threads_,
               [&](std::int64_t block, int /*thread*/) { copy_block(*saved_, field_, block); });
  adopt_field();
}

}  // namespace fluxlab::host
