#include "framework/solver/solver.hpp"

#include <cmath>

#include "framework/mesh/boxes.hpp"
#include "framework/parallel/threads.hpp"

namespace fluxlab::host {
namespace {

/// The same on every rank, since the grid of blocks depends on it.
int agreed_thread_count(int requested, const Mesh& mesh) {
  std::array<double, 1> least{-static_cast<double>(thread_count(requested, total_cells(mesh) / ranks::count()))};
  ranks::take_greatest(least);
  return static_cast<int>(-least[0]);
}

LaneExtremes no_extremes() {
  LaneExtremes extremes{};
  for (auto& lanes : extremes.greatest) {
    std::fill(std::begin(lanes), std::end(lanes), -HUGE_VAL);
  }
  return extremes;
}

std::array<double, extreme_count> over_lanes(const LaneExtremes& lanes) {
  std::array<double, extreme_count> extremes{};
  for (std::size_t which = 0; which < extremes.size(); ++which) {
    extremes[which] = *std::max_element(std::begin(lanes.greatest[which]), std::end(lanes.greatest[which]));
  }
  return extremes;
}

void rethrow_if_any(const std::exception_ptr& failure) {
  ranks::collectively([&] {
    if (failure) {
      std::rethrow_exception(failure);
    }
  });
}

}  // namespace

Solver::Solver(const Scheme& scheme, int threads)
    : scheme_(&scheme),
      threads_(agreed_thread_count(threads, scheme.setting.mesh)),
      field_(Decomposition(scheme.setting.mesh, scheme.reconstruction.reach(), ranks::count(), threads_)),
      halo_(scheme, field_),
      states_(field_.blocks().size()) {
  if (scheme.integrator.stages().count > 1) {
    start_.emplace(field_.decomposition());
  }
  workers_.reserve(threads_);
  for (int thread = 0; thread < threads_; ++thread) {
    workers_.push_back({Sweep(scheme, field_), {}});
  }
  for (std::size_t block = 0; block < states_.size(); ++block) {
    inner_and_outer_[halo_.waits_for_other_rank(block) ? 1 : 0].push_back(block);
  }
}

double Solver::bytes_per_rank(const Mesh& mesh, int reach, std::int64_t stages) {
  const Decomposition decomposition(mesh, reach, ranks::count(), 1);
  const Box box = decomposition.box_of(0);
  const Box grid = decomposition.block_grid();
  double cells = 1.0;
  double halo_share = 0.0;
  for (int axis = 0; axis < mesh.dimension; ++axis) {
    cells *= static_cast<double>(box.count[axis]);
    halo_share += 4.0 * reach * static_cast<double>(grid.count[axis]) / static_cast<double>(box.count[axis]);
  }
  const std::int64_t row = box.count[0] / grid.count[0];
  const double copies = (stages > 1 ? 2.0 : 1.0) * static_cast<double>(padded(row)) / static_cast<double>(row);
  return cells * static_cast<double>(mesh.dimension + 2) * sizeof(double) * (copies + halo_share);
}

void Solver::set_initial_state() {
  ranks::collectively([&] {
    parallel_for(std::ssize(states_), threads_, [&](std::int64_t index, int /*thread*/) {
      const Block& block = field_.blocks()[index];
      for_each_row(block.box, [&](const Index& first) {
        const Box row{{first[0], first[1], first[2]}, {block.box.count[0], 1, 1}};
        scheme_->initial.averages(field_.mesh(), row, 0.0, block.from(first));
      });
    });
  });
  adopt_field();
}

void Solver::adopt_field() {
  const Stage stage = make_stage(0, 0.0, 0.0);
  parallel_for(std::ssize(states_), threads_, [&](std::int64_t block, int /*thread*/) { adopt_block(block, stage); });
  // Both copies of the halo, since a skipped block publishes no more.
  for (int copy = 0; copy < 2; ++copy) {
    parallel_for(std::ssize(states_), threads_, [&](std::int64_t block, int /*thread*/) { halo_.publish(block); });
    halo_.flip();
  }
  // The first step skips nothing, so a flux that fails on equal states is caught wherever the blocks lie.
  may_skip_ = false;
  agree_on_extremes(nullptr);
}

void Solver::adopt_block(std::size_t index, const Stage& stage) {
  const Block& block = field_.blocks()[index];
  const std::int64_t count = block.box.count[0];
  const std::int64_t row_size = (block.dimension + 2) * block.pitch;
  bool uniform = true;
  for (std::int64_t offset = 0; offset < block.size(); offset += block.pitch) {
    double* const values = block.values + offset;
    // Adding zero turns -0 into +0, which no update turns back: equal values then mean equal bits.
    std::transform(values, values + count, values, [](double value) { return value + 0.0; });
    std::fill(values + count, values + block.pitch, double{values[0]});
    const double first = block.values[offset % row_size];
    uniform = uniform && std::all_of(values, values + count, [first](double value) { return value == first; });
  }
  LaneExtremes extremes = no_extremes();
  const Kernels& kernels = kernels_for(block.dimension);
  for_each_row(block.box,
               [&](const Index& first) { kernels.measure(stage.constants, block.from(first), count, extremes); });
  states_[index] = {over_lanes(extremes), uniform && scheme_->skip_uniform && scheme_->sources.empty()};
  if (start_) {
    std::copy_n(block.values, block.size(), start_->blocks()[index].values);
  }
}

Stage Solver::make_stage(std::int64_t index, double time, double step) const {
  const Integrator& integrator = scheme_->integrator;
  Stage stage;
  stage.time = time + integrator.stage_time(index) * step;
  stage.saves_start = index == 0 && start_;
  stage.skips_repeats = scheme_->skip_uniform && scheme_->sources.empty();
  stage.constants.gamma = scheme_->setting.gamma;
  stage.constants.step = integrator.stages().step_weight[index] * step;
  stage.constants.start_weight = index == 0 ? 0.0 : integrator.stages().start_weight[index];
  double rate = 0.0;
  for (int axis = 0; axis < scheme_->dimension(); ++axis) {
    const double width = cell_width(field_.mesh(), axis);
    stage.constants.inverse_width[axis] = 1.0 / width;
    stage.constants.step_per_width[axis] = stage.constants.step / width;
    stage.wave_speed[axis] = extremes_[wave_speed + axis];
    rate += stage.wave_speed[axis] / width;
  }
  // Each axis gets a share of the convex combination in proportion to its wave speed over its width.
  for (int axis = 0; axis < scheme_->dimension() && scheme_->protect_positivity && rate > 0.0; ++axis) {
    stage.exposure[axis] = 2.0 * integrator.euler_fraction(index) * step * rate / stage.wave_speed[axis];
  }
  return stage;
}

void Solver::advance(double time, double step) {
  for (std::int64_t index = 0; index < scheme_->integrator.stages().count && admissible(); ++index) {
    const Stage stage = make_stage(index, time, step);
    const std::exception_ptr failure =
        with_ghosts([&](std::size_t block, int thread) { advance_block(block, stage, workers_[thread]); });
    halo_.flip();
    agree_on_extremes(failure);
  }
  may_skip_ = true;
  for (Worker& worker : workers_) {
    const FallBacks counted = worker.sweep.take_fall_backs();
    fall_backs_.states += counted.states;
    fall_backs_.fluxes += counted.fluxes;
  }
}

void Solver::advance_block(std::size_t block, const Stage& stage, Worker& worker) {
  BlockState& state = states_[block];
  const Ghosts ghosts = halo_.ghosts(block, stage.time, worker.ghosts);
  // If all its faces see the same states, their fluxes have the same bits and cancel exactly.
  state.uniform = state.uniform && halo_.ghosts_match_block(block, ghosts);
  if (state.uniform && may_skip_) {
    return;
  }
  LaneExtremes extremes = no_extremes();
  worker.sweep.advance(field_.blocks()[block], (start_ ? *start_ : field_).blocks()[block], ghosts, stage, extremes);
  state.extremes = over_lanes(extremes);
  halo_.publish(block);
}

std::exception_ptr Solver::with_ghosts(const std::function<void(std::size_t, int)>& body) {
  std::exception_ptr failure;
  halo_.start_exchange();
  for (const std::vector<std::size_t>& blocks : inner_and_outer_) {
    try {
      parallel_for(failure ? 0 : std::ssize(blocks), threads_, [&](std::int64_t task, int thread) {
        body(blocks[task], thread);
        if (thread == 0) {
          halo_.make_progress();
        }
      });
    } catch (...) {
      failure = std::current_exception();
    }
    halo_.finish_exchange();
  }
  return failure;
}

/// One reduction carries both the extremes and whether any rank failed.
void Solver::agree_on_extremes(const std::exception_ptr& failure) {
  std::array<double, extreme_count + 1> shared{};
  shared.fill(-HUGE_VAL);
  for (const BlockState& state : states_) {
    std::transform(state.extremes.begin(), state.extremes.end(), shared.begin(), shared.begin(),
                   [](double a, double b) { return std::max(b, a); });
  }
  shared.back() = failure ? 1.0 : 0.0;
  ranks::take_greatest(shared);
  std::copy_n(shared.begin(), extremes_.size(), extremes_.begin());
  if (shared.back() > 0.0) {
    rethrow_if_any(failure);
  }
}

fluxlab_bounds Solver::bounds() const {
  fluxlab_bounds bounds{sizeof(bounds),
                        -extremes_[minus_density],
                        extremes_[density],
                        -extremes_[minus_pressure],
                        extremes_[pressure],
                        extremes_[sound_speed],
                        {}};
  std::copy_n(extremes_.begin() + wave_speed, scheme_->dimension(), bounds.greatest_wave_speed);
  return bounds;
}

FallBacks Solver::take_fall_backs() {
  std::array counts{fall_backs_.states, fall_backs_.fluxes};
  ranks::take_sum(counts);
  fall_backs_ = {};
  return {counts[0], counts[1]};
}

void Solver::observe(double time, double step, const std::function<void(fluxlab_functional_row&, int)>& observer) {
  const Stage stage = make_stage(0, time, step);
  rethrow_if_any(with_ghosts([&](std::size_t block, int thread) {
    Worker& worker = workers_[thread];
    worker.sweep.observe(field_.blocks()[block], halo_.ghosts(block, time, worker.ghosts), stage,
                         [&](fluxlab_functional_row& row) { observer(row, thread); });
    worker.sweep.take_fall_backs();  // no step was taken, so they do not count
  }));
}

}  // namespace fluxlab::host
