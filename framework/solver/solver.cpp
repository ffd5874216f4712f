#include "framework/solver/solver.hpp"

#include <cmath>

#include "framework/mesh/boxes.hpp"
#include "framework/parallel/threads.hpp"
#include "framework/solver/balance.hpp"
#include "framework/solver/fan_speeds.hpp"
#include "framework/solver/method_sweep.hpp"
#include "framework/solver/midpoint_sweep.hpp"
#include "framework/solver/save_block.hpp"
#include "framework/solver/shown_rows.hpp"

namespace fluxlab::host {
namespace {

/// The same on every rank, since the grid of blocks depends on it.
int agreed_thread_count(int requested, const Scheme& scheme) {
  const double work = fluid_cells(scheme.geometry()) * scheme.method.unknowns_per_cell();
  std::array<double, 1> least{-static_cast<double>(thread_count(requested, work / ranks::count()))};
  ranks::take_greatest(least);
  return static_cast<int>(-least[0]);
}

/// By dimension. Rows this long keep a 2D sweep's working set in the first cache level; in 3D its planes fit the
/// second. A method has its whole block at once, with the fluxes, so its blocks are smaller; with numbers of its own,
/// more so.
Index preferred_block(const Scheme& scheme) {
  constexpr std::array<Index, 3> fused{{{512, 1, 1}, {128, 64, 1}, {128, 32, 32}}};
  constexpr std::array<Index, 3> whole{{{512, 1, 1}, {192, 32, 1}, {128, 16, 16}}};
  constexpr std::array<Index, 3> few_numbers{{{256, 1, 1}, {64, 16, 1}, {32, 8, 8}}};
  constexpr std::array<Index, 3> many_numbers{{{128, 1, 1}, {32, 16, 1}, {16, 4, 4}}};
  if (scheme.has_own_numbers()) {
    return (scheme.method.own_count() <= 400 ? few_numbers : many_numbers)[scheme.dimension() - 1];
  }
  return (scheme.is_fused() ? fused : whole)[scheme.dimension() - 1];
}

Decomposition decompose(const Scheme& scheme, int threads) {
  return {scheme.geometry(), scheme.reach(), preferred_block(scheme), ranks::count(), threads};
}

std::unique_ptr<BlockSweep> make_sweep(const Scheme& scheme, const Field& field, const PointSchemes* points) {
  if (scheme.is_fused()) {
    return std::make_unique<MidpointSweep>(scheme, field);
  }
  return std::make_unique<MethodSweep>(scheme, field, points);
}

StepPlan plan_for(const Scheme& scheme) {
  return scheme.holds_equilibrium ? StepPlan{} : plan_step(scheme.integrator.stages());
}

bool is_balanced(const Scheme& scheme) { return scheme.balanced_source() != nullptr && !scheme.holds_equilibrium; }

void set_plan(Stage& stage, const StagePlan& plan) {
  stage.plan = &plan;
  stage.constants.combinations = plan.combinations.data();
  stage.constants.combination_count = static_cast<int>(plan.combinations.size());
}

}  // namespace

void Solver::rethrow_if_any(const std::exception_ptr& failure) {
  ranks::collectively([&] {
    if (failure) {
      std::rethrow_exception(failure);
    }
  });
}

Solver::Solver(const Scheme& scheme, int threads)
    : scheme_(&scheme),
      threads_(agreed_thread_count(threads, scheme)),
      plan_(plan_for(scheme)),
      field_(decompose(scheme, threads_), scheme.equations(), scheme.point_values(), scheme.further_rows()),
      points_(scheme.has_own_numbers() ? std::make_unique<PointSchemes>(scheme) : nullptr),
      metrics_(scheme, field_, threads_),
      halo_(scheme, field_),
      balance_(is_balanced(scheme) ? std::make_unique<Balance>(scheme, threads_) : nullptr),
      states_(field_.blocks().size(), {no_extremes(scheme.equations())}) {
  for (int copy = 1; copy < plan_.copies; ++copy) {
    copies_.push_back(field_.alike());
  }
  for (int thread = 0; thread < threads_; ++thread) {
    workers_.push_back({make_sweep(scheme, field_, points_.get()),
                        {GhostMaker(scheme, points_.get())},
                        points_ ? std::make_unique<OwnNumbers>(scheme, *points_) : nullptr});
  }
  for (std::size_t block = 0; block < states_.size(); ++block) {
    inner_and_outer_[halo_.waits_for_other_rank(block) ? 1 : 0].push_back(block);
  }
}

Solver::~Solver() = default;

double Solver::bytes_per_rank(const Scheme& scheme) {
  const auto [block, cells] =
      estimate_blocks(scheme.geometry(), scheme.reach(), preferred_block(scheme), ranks::count());
  double halo_share = 0.0;
  double with_corners = 1.0;
  for (int axis = 0; axis < scheme.dimension(); ++axis) {
    const double share = 2.0 * scheme.reach() / static_cast<double>(block[axis]);
    halo_share += share;
    with_corners *= 1.0 + share;
  }
  const double halos = 2.0 * (scheme.needs_corners() ? with_corners - 1.0 : halo_share);
  const double field = static_cast<double>(padded(block[0])) / static_cast<double>(block[0]);
  const double copies = (plan_for(scheme).copies + (scheme.takes_plain_steps() ? 0 : 1) +
                         (scheme.method.traits().marking == FLUXLAB_RISING_MARKS ? 1 : 0)) *
                            field +
                        halos + (is_balanced(scheme) ? 2.0 * field + halos : 0.0);
  return cells * static_cast<double>(scheme.equations().count() + scheme.further_rows()) * sizeof(double) * copies +
         cells * BlockMetrics::bytes_per_cell(scheme, block) +
         (scheme.is_fused() ? 0.0 : MethodSweep::bytes(scheme, block));
}

Stage Solver::make_stage(std::int64_t index, double time, double step, bool guarded) const {
  const Integrator& integrator = scheme_->integrator;
  Stage stage;
  stage.ranges = &ranges_;
  stage.metrics = &metrics_;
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
        scheme_->skips_unchanged() && std::find_first_of(plan.read.begin(), plan.read.end(), plan.written.begin(),
                                                         plan.written.end()) == plan.read.end();
  }
  double rate = 0.0;
  for (int axis = 0; axis < scheme_->dimension(); ++axis) {
    const double width = scheme_->geometry().is_mapped() ? 1.0 : cell_width(field_.mesh(), axis);
    stage.constants.inverse_width[axis] = 1.0 / width;
    stage.constants.step_per_width[axis] = stage.constants.step / width;
    rate += speeds[axis] / scheme_->geometry().least_width(axis);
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

FallBacks Solver::take_stage(std::int64_t index, double time, const Attempt& attempt) {
  const Stage stage = make_stage(index, time, attempt.step, scheme_->guards_fluxes() && !attempt.unguarded);
  const bool saves = index == 0 && attempt.saves;
  std::exception_ptr failure;
  if (has_rising_marks()) {
    parallel_for(saves ? std::ssize(states_) : 0, threads_,
                 [&](std::int64_t block, int /*thread*/) { save_block(field_, *saved_, block); });
    settle_marks(stage);
    ranks::collectively([&] {
      parallel_for(std::ssize(states_), threads_,
                   [&](std::int64_t block, int thread) { advance_block(block, stage, workers_[thread]); });
    });
  } else {
    const auto advance = [&](std::size_t block, int thread) {
      if (saves) {  // here, since the sweep then finds the block in the cache
        save_block(field_, *saved_, block);
      }
      advance_block(block, stage, workers_[thread]);
    };
    failure = with_ghosts(std::cref(advance));  // a copy would be allocated, which shows on a small mesh
  }
  halo_.flip();
  agree_on_extremes(failure);
  if (limits_blocks() && admissible()) {
    Stage after = stage;
    after.time = time + scheme_->integrator.stages().time(index + 1) * attempt.step;
    limit_blocks(after);
  }
  FallBacks counted;
  for (Worker& worker : workers_) {
    counted += worker.sweep->take_fall_backs();
  }
  if (scheme_->method.marks_cells()) {
    counted.marks = count_marks();
    for (const BlockState& state : states_) {
      counted += state.fall_backs;
    }
  }
  return counted;
}

StepOutcome Solver::attempt(double time, const Attempt& attempt) {
  if (attempt.saves && !saved_) {
    ranks::collectively([&] { saved_ = std::make_unique<Field>(field_.alike()); });
  }
  if (balance_) {
    balance_->solver.measure_rates(make_stage(0, time, attempt.step, scheme_->guards_fluxes() && !attempt.unguarded),
                                   balance_->drift);
  }
  bool sound = true;
  FallBacks counted;
  for (std::int64_t index = 0; index < std::ssize(plan_.stages) && sound; ++index) {
    const Extremes before = extremes_;
    counted += take_stage(index, time, attempt);
    sound = admissible() && !(attempt.unguarded && drained_since(before)) &&
            (index + 1 == std::ssize(plan_.stages) || extremes_[wave_rate] <= attempt.greatest_rate);
  }
  may_skip_ = true;
  if (sound) {
    fall_backs_ += counted;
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
  std::vector<FanSpeeds> by_block(states_.size());
  rethrow_if_any(with_ghosts([&](std::size_t index, int thread) {
    const Block& block = field_.blocks()[index];
    by_block[index] = speeds_between_cells(block, halo_.ghosts(index, time, workers_[thread].ghosts),
                                           metrics_.of(block.box), *scheme_);
  }));
  FanSpeeds greatest{};
  for (const FanSpeeds& speeds : by_block) {
    std::ranges::transform(greatest, speeds, greatest.begin(), std::ranges::max);
  }
  ranks::take_greatest(greatest);
  Extremes between = no_extremes(scheme_->equations());
  between[wave_rate] = 0.0;
  for (int axis = 0; axis < scheme_->dimension(); ++axis) {
    between[wave_speed + axis] = greatest[axis];
    between[wave_rate] += greatest[3 + axis];
  }
  include_extremes(between);
}

void Solver::measure_rates(Stage stage, const Field& rates) {
  stage.keeps_marks = false;
  rethrow_if_any(with_ghosts([&](std::size_t index, int thread) {
    Worker& worker = workers_[thread];
    write_rates(index, halo_.ghosts(index, stage.time, worker.ghosts), stage, rates.blocks()[index], worker);
  }));
}

void Solver::write_rates(std::size_t block, const Ghosts& ghosts, Stage stage, const Block& rates,
                         Worker& worker) const {
  // An Euler step of length 1 from zero.
  static const StagePlan plan{{{.target = 0, .step_weight = 1.0, .term_count = 0, .terms = {}}}, {}, {}};
  set_plan(stage, plan);
  stage.constants.step = 1.0;
  std::copy_n(stage.constants.inverse_width, 3, stage.constants.step_per_width);
  std::fill_n(rates.values, rates.size(), 0.0);
  Surveyor unused(scheme_->equations());
  worker.sweep->advance({&field_.blocks()[block], {&rates}}, ghosts, stage, unused);
}

void Solver::advance_block(std::size_t block, const Stage& stage, Worker& worker) {
  const Block& cells = field_.blocks()[block];
  Surveyor surveyor(scheme_->equations());
  BlockCopies all{&cells, {&cells}, balance_ ? &balance_->drift.blocks()[block] : nullptr};
  for (std::size_t copy = 0; copy < copies_.size(); ++copy) {
    all.copies[copy + 1] = &copies_[copy].blocks()[block];
  }
  if (has_rising_marks()) {
    for_each_row(from_origin(cells.box), [&](const Index& first) {
      const Variables rates = rows_of(rates_->blocks()[block].row(first[1], first[2]), 0, unknown_count(*scheme_));
      apply_rates(all, first[1], first[2], 0, rates, stage);
    });
    survey_averages(cells, metrics_.of(cells.box), surveyor);
  } else {
    BlockState& state = states_[block];
    const Ghosts ghosts = halo_.ghosts(block, stage.time, worker.ghosts);
    // If all its faces see the same states, their fluxes have the same bits and cancel exactly.
    state.uniform = state.uniform && halo_.ghosts_match_block(block, ghosts);
    if (state.uniform && may_skip_) {
      return;
    }
    if (scheme_->method.works_in_place()) {
      advance_in_place(block, all, ghosts, stage, worker);
      return;
    }
    worker.sweep->advance(all, ghosts, stage, surveyor);
  }
  if (worker.own) {
    worker.own->limit_cells(cells, *stage.ranges);
  }
  finish_survey(block, worker, surveyor, !limits_blocks());
  halo_.publish(block);
}

/// All that follows the update is done to each row while it is in the cache.
void Solver::advance_in_place(std::size_t block, BlockCopies all, const Ghosts& ghosts, const Stage& stage,
                              Worker& worker) {
  Surveyor surveyor(scheme_->equations());
  const auto after_row = [&](const Index& first) {
    worker.own->limit_row(*all.cells, first, *stage.ranges);
    worker.own->survey_row(*all.cells, first, surveyor);
    halo_.publish_own_numbers(block, first, worker.own->read_across());
  };
  all.after_row = std::cref(after_row);
  worker.sweep->advance(all, ghosts, stage, surveyor);
  states_[block].extremes = surveyor.extremes();
  halo_.publish(block, false);
}

void Solver::finish_survey(std::size_t block, Worker& worker, Surveyor& surveyor, bool with_points) {
  if (worker.own && with_points) {
    worker.own->survey(field_.blocks()[block], surveyor);
  }
  states_[block].extremes = surveyor.extremes();
}

void Solver::publish_all() {
  parallel_for(std::ssize(states_), threads_, [&](std::int64_t block, int /*thread*/) { halo_.publish(block); });
  halo_.flip();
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
      parallel_for(failure ? 0 : std::ssize(blocks), threads_, std::cref(sweep), Dealing::in_stretches);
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
  std::array counts{fall_backs_.states, fall_backs_.fluxes, fall_backs_.marks};
  ranks::take_sum(counts);
  fall_backs_ = {};
  return {counts[0], counts[1], counts[2]};
}

void Solver::observe(double time, double step,
                     const std::function<void(fluxlab_general_functional_row&, int)>& observer) {
  const Stage stage = make_stage(0, time, step, scheme_->guards_fluxes());
  rethrow_if_any(with_ghosts([&](std::size_t block, int thread) {
    Worker& worker = workers_[thread];
    worker.sweep->observe(field_.blocks()[block], halo_.ghosts(block, time, worker.ghosts), stage,
                          [&](fluxlab_general_functional_row& row) { observer(row, thread); });
    worker.sweep->take_fall_backs();  // no step was taken, so they do not count
  }));
}

}  // namespace fluxlab::host
