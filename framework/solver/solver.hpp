#pragma once

#include <exception>
#include <memory>
#include <optional>

#include "framework/solver/attempt.hpp"
#include "framework/solver/block_sweep.hpp"
#include "framework/solver/own_numbers.hpp"

namespace fluxlab::host {

/// The scheme on this rank's blocks. Every function but the getters is collective, and a plugin's failure on one rank
/// is thrown on all.
class Solver {
 public:
  /// `threads` 0 chooses.
  Solver(const Scheme& scheme, int threads);
  Solver(const Solver&) = delete;
  Solver& operator=(const Solver&) = delete;
  ~Solver();

  [[nodiscard]] const Scheme& scheme() const { return *scheme_; }
  [[nodiscard]] Field& field() { return field_; }
  [[nodiscard]] const Field& field() const { return field_; }
  [[nodiscard]] const Halo& halo() const { return halo_; }
  /// Null unless the method has numbers of its own.
  [[nodiscard]] const PointSchemes* points() const { return points_.get(); }
  [[nodiscard]] int threads() const { return threads_; }

  /// Sets the field to the initial condition.
  void set_initial_state();
  /// Call after the field was written from outside.
  void adopt_field() { adopt(true); }

  /// Counts these with the cells' until the next step has been taken.
  void include_extremes(const Extremes& more);
  /// The same for the waves between neighbouring cells, if the equations' can be faster than those of both.
  void include_waves_between_cells(double time);
  void forget_included();

  StepOutcome attempt(double time, const Attempt& attempt);
  /// Returns to the state that the last attempt saved.
  void undo();

  [[nodiscard]] bool admissible() const { return extremes_[inadmissible] <= 0.0; }

  /// max over cells of the sum over axes of the greatest wave speed over the width.
  [[nodiscard]] double greatest_wave_rate() const {
    return std::max(extremes_[wave_rate], further_extremes_[wave_rate]);
  }
  [[nodiscard]] const Ranges& ranges() const { return ranges_; }

  /// Over all ranks, since the last call.
  FallBacks take_fall_backs();

  /// Calls observer(row, thread) for each row, with the fluxes that a step of this length would use.
  void observe(double time, double step, const std::function<void(fluxlab_general_functional_row&, int)>& observer);

  /// What one rank allocates, about.
  static double bytes_per_rank(const Scheme& scheme);

 private:
  struct BlockState {
    Extremes extremes;
    bool uniform = false;
    FallBacks fall_backs{};  // of the last round, while marks settle
  };

  struct Worker {
    std::unique_ptr<BlockSweep> sweep;
    GhostScratch ghosts;
    std::unique_ptr<OwnNumbers> own;  // if the method has any
  };

  struct Balance;

  [[nodiscard]] Stage make_stage(std::int64_t index, double time, double step, bool guarded) const;
  /// Returns how many states and fluxes fell back, and how many cells are marked.
  FallBacks take_stage(std::int64_t index, double time, const Attempt& attempt);
  void advance_block(std::size_t block, const Stage& stage, Worker& worker);
  void advance_in_place(std::size_t block, BlockCopies all, const Ghosts& ghosts, const Stage& stage, Worker& worker);
  void finish_survey(std::size_t block, Worker& worker, Surveyor& surveyor, bool with_points);
  void publish_all();

  void limit_initial_state();
  /// `with_points` also surveys the points of a method with numbers of its own.
  void adopt(bool with_points);
  void adopt_block(std::size_t index, Worker& worker, bool with_points);

  [[nodiscard]] bool has_rising_marks() const { return scheme_->method.traits().marking == FLUXLAB_RISING_MARKS; }
  [[nodiscard]] bool limits_blocks() const {
    return points_ && scheme_->method.traits().limiting == FLUXLAB_BLOCK_LIMITER;
  }
  /// Leaves the stage's rates in rates_.
  void settle_marks(const Stage& stage);
  void limit_blocks(const Stage& stage);
  [[nodiscard]] std::int64_t count_marks() const;

  [[nodiscard]] bool drained_since(const Extremes& before) const;
  /// Writes dU/dt into `rates`, and leaves the field alone.
  void measure_rates(Stage stage, const Field& rates);
  void write_rates(std::size_t block, const Ghosts& ghosts, Stage stage, const Block& rates, Worker& worker) const;
  /// Runs body(block, thread) on the inner blocks while the halo travels, then on the others.
  [[nodiscard]] std::exception_ptr with_ghosts(const std::function<void(std::size_t, int)>& body);
  static void rethrow_if_any(const std::exception_ptr& failure);
  void update_ranges();
  void agree_on_extremes(const std::exception_ptr& failure);

  const Scheme* scheme_;
  int threads_;
  StepPlan plan_;
  Field field_;
  std::vector<Field> copies_;     // from copy 1 on
  std::unique_ptr<Field> saved_;  // made when it is first needed, like the next
  std::unique_ptr<Field> rates_;
  std::unique_ptr<PointSchemes> points_;  // if the method has numbers of its own
  FieldMetrics metrics_;
  Halo halo_;
  std::unique_ptr<Balance> balance_;
  std::vector<Worker> workers_;
  std::vector<BlockState> states_;
  std::array<std::vector<std::size_t>, 2> inner_and_outer_;
  Extremes extremes_ = no_extremes(scheme_->equations());
  Extremes further_extremes_ = extremes_;
  Ranges ranges_ = sized<Ranges>();  // of both
  FallBacks fall_backs_;
  bool may_skip_ = false;
};

}  // namespace fluxlab::host
