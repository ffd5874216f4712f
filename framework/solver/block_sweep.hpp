// What the two ways of sweeping a block share: the host's own for the midpoint rule, and that through a method.
#pragma once

#include <functional>
#include <optional>
#include <utility>

#include "framework/solver/extremes.hpp"
#include "framework/solver/halo.hpp"
#include "framework/solver/mapped_faces.hpp"
#include "framework/solver/stage_plan.hpp"

namespace fluxlab::host {

/// What all blocks share during one Runge-Kutta stage.
struct Stage {
  StageConstants constants{};
  const StagePlan* plan = nullptr;
  double time = 0.0;
  double step = 0.0;           ///< the whole step, as fluxes and methods see it
  bool skips_repeats = false;  ///< in 2D, copies a row's result from the row before if it must be the same
  double stage_step = 0.0;     ///< the forward Euler step that the stage makes
  const Ranges* ranges = nullptr;
  const FieldMetrics* metrics = nullptr;
  bool keeps_marks = true;           ///< those that the method sets with its fluxes
  std::array<double, 3> exposure{};  ///< see fluxlab_fall_back; 0 leaves the fluxes alone

  [[nodiscard]] double greatest_speed() const { return std::ranges::max(ranges->greatest_wave_speed); }
};

/// How often higher order gave way to first order.
struct FallBacks {
  std::int64_t states = 0;
  std::int64_t fluxes = 0;
  std::int64_t marks = 0;  ///< cells that the method has marked, summed over the stages

  FallBacks& operator+=(const FallBacks& more) {
    states += more.states;
    fluxes += more.fluxes;
    marks += more.marks;
    return *this;
  }
};

/// One block in each field that a stage touches.
struct BlockCopies {
  const Block* cells = nullptr;                    ///< the state whose fluxes are taken
  std::array<const Block*, most_copies> copies{};  ///< what is updated; the first is usually that state
  const Block* drift = nullptr;                    ///< a rate to subtract, if any
  /// If set, a MethodSweep calls it with the first cell of each row that it has updated.
  std::function<void(const Index&)> after_row{};
};

/// Updates as many of the block's rows as `rates` has, from `first_row` on, in its row (j, k). It changes the rates.
void apply_rates(const BlockCopies& block, std::int64_t j, std::int64_t k, std::int64_t first_row,
                 const Variables& rates, const Stage& stage);

/// What leaves cell i of a row through its faces, per time and volume. The terms are grouped as in the update.
inline double outflow_rate(const RowUpdate& row, const StageConstants& constants, int dimension, std::int64_t variable,
                           std::int64_t i) {
  const Variables& metrics = row.metrics.rows;
  double outflow = 0.0;
  for (int axis = 0; axis < dimension; ++axis) {
    const double lower = row.flux[axis][0][variable][i];
    const double upper = row.flux[axis][1][variable][i];
    if (metrics.first == nullptr) {
      outflow += constants.inverse_width[axis] * (upper - lower);
    } else {
      const double* const area = metrics[FLUXLAB_FACE_DIRECTIONS + 3 * axis + 2] + i;
      outflow += area[axis == 0 ? 1 : row.metrics.stride] * upper - area[0] * lower;
    }
  }
  return metrics.first == nullptr ? outflow : metrics[FLUXLAB_INVERSE_VOLUME][i] * outflow;
}

using RowObserver = std::function<void(fluxlab_general_functional_row&)>;

/// One thread's passes over blocks.
class BlockSweep {
 public:
  BlockSweep(const Scheme& scheme, const Field& field);
  BlockSweep(const BlockSweep&) = delete;
  BlockSweep& operator=(const BlockSweep&) = delete;
  virtual ~BlockSweep() = default;

  virtual void advance(const BlockCopies& block, const Ghosts& ghosts, const Stage& stage, Surveyor& surveyor) = 0;

  /// Shows each row with its neighbours and fluxes, and changes nothing.
  virtual void observe(const Block& block, const Ghosts& ghosts, const Stage& stage, const RowObserver& observer) = 0;

  /// Lets a method that limits whole blocks do so.
  virtual void limit(const Block& /*block*/, const Ghosts& /*ghosts*/, const Stage& /*stage*/) {}

  /// Since the last call.
  FallBacks take_fall_backs() { return std::exchange(fall_backs_, {}); }

 protected:
  [[nodiscard]] const Scheme& scheme() const { return *scheme_; }
  [[nodiscard]] const Equations& equations() const { return *equations_; }
  [[nodiscard]] FallBacks& fall_backs() { return fall_backs_; }

  /// Call first for each block.
  void meet(const Box& block, const Ghosts& ghosts, const Stage& stage);
  /// From one of the block's cells on; without rows unless the mesh is mapped.
  [[nodiscard]] fluxlab_metrics metrics_from(const Index& cell) const {
    return mapped_ ? mapped_->block().from(cell) : fluxlab_metrics{};
  }

  // The case's parts on a row that starts at the block's cell `first`, or at the face below it.
  void reconstruct_row(const fluxlab_general_stencil& row, bool by_cell, const Index& first) const {
    if (mapped_) {
      mapped_->reconstruct(row, by_cell, first);
    } else {
      by_cell ? scheme_->reconstruction.edges(row) : scheme_->reconstruction.reconstruct(row);
    }
  }
  void compute_flux(const fluxlab_general_faces& row, const Index& first) const {
    mapped_ ? mapped_->compute(row, first) : scheme_->flux.compute(row);
  }
  void guard_flux(const fluxlab_fall_back& row, const Index& first) {
    mapped_ ? mapped_->guard(row, first, fall_backs_.fluxes) : equations_->guard(row, fall_backs_.fluxes);
  }

  /// Without its arrays.
  [[nodiscard]] fluxlab_general_faces face_row(const Box& block, int axis, const Stage& stage) const;

  /// For a row of faces that starts below the block's cell `first`, between these cells.
  [[nodiscard]] fluxlab_fall_back fall_back_row(const Box& block, const Index& first,
                                                const fluxlab_general_faces& faces, const Variables& left,
                                                const Variables& right, double exposure) const;

  /// The sources' rates in row (j, k), in a row of this sweep's.
  Variables source_rates(const Box& block, std::int64_t j, std::int64_t k, const Stage& stage, const Variables& state);

  /// `update` brings the fluxes, the metrics and the sources. Memory is fetched `rows_ahead` of row (j, k).
  void update_row(const BlockCopies& block, std::int64_t j, std::int64_t k, std::int64_t rows_ahead, const Stage& stage,
                  RowUpdate& update, Surveyor& surveyor) const;

  /// Without its box and arrays.
  [[nodiscard]] fluxlab_general_functional_row observed_row(const Box& block, double time) const;

 private:
  const Scheme* scheme_;
  const Equations* equations_;
  const Surroundings* surroundings_ = nullptr;
  std::optional<MappedFaces> mapped_;
  UpdateKernel update_;
  CellArrays rates_;
  FallBacks fall_backs_;
};

inline Box row_of(const Box& block, std::int64_t j, std::int64_t k) {
  return {{block.first[0], block.first[1] + j, block.first[2] + k}, {block.count[0], 1, 1}};
}

}  // namespace fluxlab::host
