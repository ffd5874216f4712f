#include "framework/solver/solver.hpp"

#include <cmath>

#include "framework/mesh/boxes.hpp"
#include "framework/parallel/threads.hpp"
#include "framework/solver/fan_speeds.hpp"
#include "framework/solver/method_sweep.hpp"
#include "framework/solver/midpoint_sweep.hpp"
#include "framework/solver/unknowns.hpp"

namespace fluxlab::host {
namespace {

/// The same on every rank, since the grid of blocks depends on it.
int agreed_thread_count(int requested, const Mesh& mesh) {
  std::array<double, 1> least{-static_cast<double>(thread_count(requested, total_cells(mesh) / ranks::count()))};
  ranks::take_greatest(least);
  return static_cast<int>(-least[0]);
}

void rethrow_if_any(const std::exception_ptr& failure) {
  ranks::collectively([&] {
    if (failure) {
      std::rethrow_exception(failure);
    }
  });
}

/// By dimension. Rows this long keep a 2D sweep's working set in the first cache level; in 3D its planes fit the
/// second. A method has its whole block at once, with the fluxes, so its blocks are smaller.
Index preferred_block(const Scheme& scheme) {
  constexpr std::array<Index, 3> fused{{{512, 1, 1}, {128, 64, 1}, {128, 32, 32}}};
  constexpr std::array<Index, 3> whole{{{512, 1, 1}, {192, 32, 1}, {128, 16, 16}}};
  return (scheme.is_fused() ? fused : whole)[scheme.dimension() - 1];
}

Decomposition decompose(const Scheme& scheme, int threads) {
  return {scheme.geometry(), scheme.reach(), preferred_block(scheme), ranks::count(), threads};
}

StepPlan plan_for(const Scheme& scheme) {
  return scheme.holds_equilibrium ? StepPlan{} : plan_step(scheme.integrator.stages());
}

bool is_balanced(const Scheme& scheme) { return scheme.balanced_source() != nullptr && !scheme.holds_equilibrium; }

Scheme equilibrium_of(const Scheme& scheme) {
  Scheme alone = scheme;
  alone.sources = {*scheme.balanced_source()};
  alone.holds_equilibrium = true;
  return alone;
}

void set_plan(Stage& stage, const StagePlan& plan) {
  stage.plan = &plan;
  stage.constants.combinations = plan.combinations.data();
  stage.constants.combination_count = static_cast<int>(plan.combinations.size());
}

void copy_block(const Field& from, const Field& to, std::size_t index) {
  std::copy_n(from.blocks()[index].values, from.blocks()[index].size(), to.blocks()[index].values);
}

bool skips_unchanged(const Scheme& scheme) { return scheme.skip_uniform && scheme.is_fused() && !scheme.has_sources(); }

}  // namespace

/// The scheme's rate on the equilibrium of a balanced source, which should be zero. It is subtracted from every
/// stage's, and measured for each step, since a flux or a method may depend on the step's length.
struct Solver::Balance {
  Balance(const Scheme& original, int threads)
      : scheme(equilibrium_of(original)),
        solver(scheme, threads),
        drift(solver.field().decomposition(), scheme.equations()) {
    solver.set_initial_state();
  }

  Scheme scheme;
  Solver solver;
  Field drift;
};

Solver::Solver(const Scheme& scheme, int threads)
    : scheme_(&scheme),
      threads_(agreed_thread_count(threads, scheme.setting.mesh)),
      plan_(plan_for(scheme)),
      field_(decompose(scheme, threads_), scheme.equations(), scheme.point_values()),
      halo_(scheme, field_),
      balance_(is_balanced(scheme) ? std::make_unique<Balance>(scheme, threads_) : nullptr),
      states_(field_.blocks().size(), {no_extremes(scheme.equations())}) {
  for (int copy = 1; copy < plan_.copies; ++copy) {
    copies_.emplace_back(field_.decomposition(), scheme.equations());
  }
  for (int thread = 0; thread < threads_; ++thread) {
    Worker& worker = workers_.emplace_back(Worker{nullptr, {GhostFiller(scheme)}});
    if (scheme.is_fused()) {
      worker.sweep = std::make_unique<MidpointSweep>(scheme, field_);
    } else {
      worker.sweep = std::make_unique<MethodSweep>(scheme, field_);
    }
  }
  for (std::size_t block = 0; block < states_.size(); ++block) {
    inner_and_outer_[halo_.waits_for_other_rank(block) ? 1 : 0].push_back(block);
  }
}

Solver::~Solver() = default;

double Solver::bytes_per_rank(const Scheme& scheme) {
  const Decomposition decomposition = decompose(scheme, 1);
  const Box box = decomposition.box_of(0);
  const Box grid = decomposition.block_grid();
  Index block{1, 1, 1};
  double cells = 1.0;
  double halo_share = 0.0;
  double with_corners = 1.0;
  for (int axis = 0; axis < scheme.dimension(); ++axis) {
    block[axis] = box.count[axis] / grid.count[axis];
    cells *= static_cast<double>(box.count[axis]);
    const double share =
        2.0 * scheme.reach() * static_cast<double>(grid.count[axis]) / static_cast<double>(box.count[axis]);
    halo_share += share;
    with_corners *= 1.0 + share;
  }
  const double halos = 2.0 * (scheme.needs_corners() ? with_corners - 1.0 : halo_share);
  const double field = static_cast<double>(padded(block[0])) / static_cast<double>(block[0]);
  const double copies = (plan_for(scheme).copies + (scheme.takes_plain_steps() ? 0 : 1)) * field + halos +
                        (is_balanced(scheme) ? 2.0 * field + halos : 0.0);
  return cells * scheme.equations().count() * sizeof(double) * copies +
         (scheme.is_fused() ? 0.0 : MethodSweep::bytes(scheme, block));
}

void Solver::set_initial_state() {
  ranks::collectively([&] {
    parallel_for(std::ssize(states_), threads_, [&](std::int64_t index, int /*thread*/) {
      const Block& block = field_.blocks()[index];
      for_each_row(block.box, [&](const Index& first) {
        const Box row{{first[0], first[1], first[2]}, {block.box.count[0], 1, 1}};
        sample_initial_state(*scheme_, row, block.from(first));
      });
    });
  });
  if (balance_) {
    start_from_equilibrium_if_alike(field_, balance_->solver.field());
  }
  adopt_field();
}

void Solver::adopt_field() {
  parallel_for(std::ssize(states_), threads_, [&](std::int64_t block, int /*thread*/) { adopt_block(block); });
  // Both copies of the halo, since a skipped block publishes no more.
  for (int copy = 0; copy < 2; ++copy) {
    parallel_for(std::ssize(states_), threads_, [&](std::int64_t block, int /*thread*/) { halo_.publish(block); });
    halo_.flip();
  }
  // The first step skips nothing, so a flux that fails on equal states is caught wherever the blocks lie.
  may_skip_ = false;
  agree_on_extremes(nullptr);
}

void Solver::adopt_block(std::size_t index) {
  const Block& block = field_.blocks()[index];
  const std::int64_t count = block.box.count[0];
  const std::int64_t row_size = block.row_size();
  bool uniform = true;
  for (std::int64_t offset = 0; offset < block.size(); offset += block.pitch) {
    double* const values = block.values + offset;
    // Adding zero turns -0 into +0, which no update turns back: equal values then mean equal bits.
    std::transform(values, values + count, values, [](double value) { return value + 0.0; });
    std::fill(values + count, values + block.pitch, double{values[0]});
    const double first = block.values[offset % row_size];
    uniform = uniform && std::all_of(values, values + count, [first](double value) { return value == first; });
  }
  Surveyor surveyor(scheme_->equations());
  for_each_row(block.box, [&](const Index& first) { surveyor.add(block.from(first), count, block.values); });
  states_[index] = {surveyor.extremes(), uniform && skips_unchanged(*scheme_)};
  for (const Field& copy : copies_) {
    copy_block(field_, copy, index);
  }
}

Stage Solver::make_stage(std::int64_t index, double time, double step, bool guarded) const {
  const Integrator& integrator = scheme_->integrator;
  Stage stage;
  stage.ranges = &ranges_;
  const double* const speeds = ranges_.greatest_wave_speed;
  stage.time = time + integrator.stages().time(index) * step;
  stage.step = step;
  stage.stage_step = integrator.euler_fraction(index) * step;
  stage.constants.step = step;
  if (!plan_.stages.empty()) {
    const StagePlan& plan = plan_.stages[index];
    set_plan(stage, plan);
    // A row that is read and then replaced can no longer be compared with the next.
    stage.skips_repeats =
        skips_unchanged(*scheme_) && std::find_first_of(plan.read.begin(), plan.read.end(), plan.written.begin(),
                                                        plan.written.end()) == plan.read.end();
  }
  double rate = 0.0;
  for (int axis = 0; axis < scheme_->dimension(); ++axis) {
    const double width = cell_width(field_.mesh(), axis);
    stage.constants.inverse_width[axis] = 1.0 / width;
    stage.constants.step_per_width[axis] = stage.constants.step / width;
    rate += speeds[axis] / width;
  }
  // Above 1/2 the guard gives no guarantee, and only false alarms; it is capped there, except under the midpoint
  // rule, whose CFL numbers are the user's to keep low.
  const double cfl = std::min(stage.stage_step * rate, scheme_->is_midpoint_rule() ? HUGE_VAL : 0.5);
  // Each axis gets a share of the convex combination in proportion to its wave speed over its width.
  for (int axis = 0; axis < scheme_->dimension() && guarded && rate > 0.0; ++axis) {
    stage.exposure[axis] = speeds[axis] > 0.0 ? 2.0 * cfl / speeds[axis] : 0.0;
  }
  return stage;
}

StepOutcome Solver::attempt(double time, const Attempt& attempt) {
  const double step = attempt.step;
  const bool guarded = scheme_->guards() && !attempt.unguarded;
  if (attempt.saves && !saved_) {
    ranks::collectively([&] { saved_ = std::make_unique<Field>(field_.decomposition(), field_.equations()); });
  }
  if (balance_) {
    balance_->solver.measure_rates(make_stage(0, time, step, guarded), balance_->drift);
  }
  bool sound = true;
  for (std::int64_t index = 0; index < std::ssize(plan_.stages) && sound; ++index) {
    const Stage stage = make_stage(index, time, step, guarded);
    const Extremes before = extremes_;
    const std::exception_ptr failure = with_ghosts([&](std::size_t block, int thread) {
      if (index == 0 && attempt.saves) {  // here, since the sweep then finds the block in the cache
        copy_block(field_, *saved_, block);
      }
      advance_block(block, stage, workers_[thread]);
    });
    halo_.flip();
    agree_on_extremes(failure);
    sound = admissible() && !(attempt.unguarded && drained_since(before)) &&
            (index + 1 == std::ssize(plan_.stages) || extremes_[wave_rate] <= attempt.greatest_rate);
  }
  may_skip_ = true;
  for (Worker& worker : workers_) {
    const FallBacks counted = worker.sweep->take_fall_backs();
    fall_backs_.states += sound ? counted.states : 0;
    fall_backs_.fluxes += sound ? counted.fluxes : 0;
  }
  if (sound) {
    forget_included();
  }
  const StepOutcome::End cut_short = admissible() ? StepOutcome::End::stopped : StepOutcome::End::broken;
  return {sound ? StepOutcome::End::whole : cut_short, greatest_wave_rate()};
}

bool Solver::drained_since(const Extremes& before) const {
  bool drained = false;
  for (int quantity = 0; quantity < scheme_->equations().bounded_count(); ++quantity) {
    drained = drained || extremes_[minus_least_of(quantity)] > 0.5 * before[minus_least_of(quantity)];
  }
  return drained;
}

void Solver::include_waves_between_cells(double time) {
  if (scheme_->equations().traits().speeds_between == 0) {
    return;
  }
  std::vector<std::array<double, 3>> by_block(states_.size());
  rethrow_if_any(with_ghosts([&](std::size_t block, int thread) {
    by_block[block] =
        speeds_between_cells(field_.blocks()[block], halo_.ghosts(block, time, workers_[thread].ghosts), *scheme_);
  }));
  std::array<double, 3> greatest{};
  for (const std::array<double, 3>& speeds : by_block) {
    std::ranges::transform(greatest, speeds, greatest.begin(), std::ranges::max);
  }
  ranks::take_greatest(greatest);
  Extremes between = no_extremes(scheme_->equations());
  between[wave_rate] = 0.0;
  for (int axis = 0; axis < scheme_->dimension(); ++axis) {
    between[wave_speed + axis] = greatest[axis];
    between[wave_rate] += greatest[axis] / cell_width(field_.mesh(), axis);
  }
  include_extremes(between);
}

void Solver::undo() {
  parallel_for(std::ssize(states_), threads_,
               [&](std::int64_t block, int /*thread*/) { copy_block(*saved_, field_, block); });
  adopt_field();
}

void Solver::measure_rates(Stage stage, const Field& rates) {
  // An Euler step of length 1 from zero.
  const StagePlan plan{{{.target = 0, .step_weight = 1.0, .term_count = 0, .terms = {}}}, {}, {}};
  set_plan(stage, plan);
  stage.constants.step = 1.0;
  std::copy_n(stage.constants.inverse_width, 3, stage.constants.step_per_width);
  rethrow_if_any(with_ghosts([&](std::size_t index, int thread) {
    Worker& worker = workers_[thread];
    const Block& target = rates.blocks()[index];
    std::fill_n(target.values, target.size(), 0.0);
    Surveyor unused(scheme_->equations());
    worker.sweep->advance({&field_.blocks()[index], {&target}}, halo_.ghosts(index, stage.time, worker.ghosts), stage,
                          unused);
  }));
}

void Solver::advance_block(std::size_t block, const Stage& stage, Worker& worker) {
  BlockState& state = states_[block];
  const Ghosts ghosts = halo_.ghosts(block, stage.time, worker.ghosts);
  // If all its faces see the same states, their fluxes have the same bits and cancel exactly.
  state.uniform = state.uniform && halo_.ghosts_match_block(block, ghosts);
  if (state.uniform && may_skip_) {
    return;
  }
  Surveyor surveyor(scheme_->equations());
  BlockCopies all{
      &field_.blocks()[block], {&field_.blocks()[block]}, balance_ ? &balance_->drift.blocks()[block] : nullptr};
  for (std::size_t copy = 0; copy < copies_.size(); ++copy) {
    all.copies[copy + 1] = &copies_[copy].blocks()[block];
  }
  worker.sweep->advance(all, ghosts, stage, surveyor);
  state.extremes = surveyor.extremes();
  halo_.publish(block);
}

std::exception_ptr Solver::with_ghosts(const std::function<void(std::size_t, int)>& body) {
  std::exception_ptr failure;
  halo_.start_exchange();
  for (const std::vector<std::size_t>& blocks : inner_and_outer_) {
    const auto sweep = [&](std::int64_t task, int thread) {
      body(blocks[task], thread);
      if (thread == 0) {
        halo_.make_progress();
      }
    };
    try {
      parallel_for(failure ? 0 : std::ssize(blocks), threads_, sweep, Dealing::in_stretches);
    } catch (...) {
      failure = std::current_exception();
    }
    halo_.finish_exchange();
  }
  return failure;
}

/// One reduction carries both the extremes and whether any rank failed.
void Solver::agree_on_extremes(const std::exception_ptr& failure) {
  Extremes own = no_extremes(scheme_->equations());
  for (const BlockState& state : states_) {
    std::transform(own.begin(), own.end(), state.extremes.begin(), own.begin(), std::ranges::max);
  }
  const double failed = failure ? 1.0 : 0.0;
  Extremes shared =
      Extremes::generate(own.size() + 1, [&](std::int64_t k) { return k < own.size() ? own[k] : failed; });
  ranks::take_greatest(std::span(shared.begin(), shared.end()));
  std::copy_n(shared.begin(), own.size(), own.begin());
  extremes_ = with_mesh_speed(own, scheme_->equations());
  update_ranges();
  if (shared[own.size()] > 0.0) {
    rethrow_if_any(failure);
  }
}

void Solver::include_extremes(const Extremes& more) {
  further_extremes_ = merged(further_extremes_, with_mesh_speed(more, scheme_->equations()));
  update_ranges();
}

void Solver::forget_included() {
  further_extremes_ = no_extremes(scheme_->equations());
  update_ranges();
}

void Solver::update_ranges() { write_ranges(merged(extremes_, further_extremes_), scheme_->equations(), ranges_); }

FallBacks Solver::take_fall_backs() {
  std::array counts{fall_backs_.states, fall_backs_.fluxes};
  ranks::take_sum(counts);
  fall_backs_ = {};
  return {counts[0], counts[1]};
}

void Solver::observe(double time, double step,
                     const std::function<void(fluxlab_general_functional_row&, int)>& observer) {
  const Stage stage = make_stage(0, time, step, scheme_->guards());
  rethrow_if_any(with_ghosts([&](std::size_t block, int thread) {
    Worker& worker = workers_[thread];
    worker.sweep->observe(field_.blocks()[block], halo_.ghosts(block, time, worker.ghosts), stage,
                          [&](fluxlab_general_functional_row& row) { observer(row, thread); });
    worker.sweep->take_fall_backs();  // no step was taken, so they do not count
  }));
}

}  // namespace fluxlab::host
