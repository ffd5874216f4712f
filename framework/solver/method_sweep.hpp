#pragma once

#include <memory>
#include <optional>
#include <span>

#include "framework/solver/corner_views.hpp"
#include "framework/solver/own_numbers.hpp"
#include "framework/solver/patch_sources.hpp"

namespace fluxlab::host {

/// Hands a block with its ghost cells to the method, then guards and applies the fluxes that it gives.
class MethodSweep : public BlockSweep, private PartsServer {
 public:
  /// `points` is null unless the method has numbers of its own.
  MethodSweep(const Scheme& scheme, const Field& field, const PointSchemes* points = nullptr);

  void advance(const BlockCopies& block, const Ghosts& ghosts, const Stage& stage, Surveyor& surveyor) override;
  void observe(const Block& block, const Ghosts& ghosts, const Stage& stage, const RowObserver& observer) override;
  void limit(const Block& block, const Ghosts& ghosts, const Stage& stage) override;

  /// What one thread allocates, about.
  static double bytes(const Scheme& scheme, const Index& largest_block);

 protected:
  /// Before the method gets it.
  virtual void complete(fluxlab_general_block& /*request*/) {}
  /// Of the row of faces that starts below this cell.
  virtual void guard(int axis, const Index& first);
  /// The sources' rates in row (j, k), whose fluxes `update` has; null if there are none.
  Variables row_sources(std::int64_t j, std::int64_t k, const RowUpdate& update);
  /// Updates the averages of row (j, k), whose fluxes `update` has.
  virtual void apply_row(const BlockCopies& block, std::int64_t j, std::int64_t k, RowUpdate& update,
                         Surveyor& surveyor);

  /// Of the block at hand.
  [[nodiscard]] const Box& box() const { return box_; }
  [[nodiscard]] const Stage& stage() const { return *stage_; }
  [[nodiscard]] const Patch& patch() const { return patch_; }
  [[nodiscard]] const PatchArray& fluxes(int axis) const { return fluxes_[axis]; }
  [[nodiscard]] std::pair<Variables, Variables> cells_beside(int axis, const Index& face) const;

 private:
  using RowFluxes = Variables[3][2];
  enum class Task : std::uint8_t { fluxes, limiting };

  void evaluate(const Block& block, const Ghosts& ghosts, const Stage& stage, Task task);
  void call_method(const Box& part, Task task);
  void add_further_arrays(const Box& part, Task task, fluxlab_general_block& request);
  /// Guards the fluxes of row (j, k) that the rows before have not, and points at all of them.
  void finish_row(std::int64_t j, std::int64_t k, RowFluxes& fluxes);
  void restore(const fluxlab_general_faces& row, const Index& first) override;
  Variables sources_at_points(std::int64_t j, std::int64_t k);
  [[nodiscard]] Variables own_row(std::int64_t j, std::int64_t k) const;

  std::vector<PatchArray> arrays_;
  Patch patch_;
  std::span<const PatchArray> fluxes_;
  std::vector<Variables> scratch_;
  const PatchArray* further_ = nullptr;  // what the method writes: its own numbers' rates, and its marks
  std::span<const PatchArray> source_arrays_;
  std::optional<PatchSources> sources_;
  std::optional<OwnNumbers> own_;
  CornerViews views_;
  Box box_{};
  Box part_{};  // of the block, which the method has now
  bool counts_fall_backs_ = true;
  const Stage* stage_ = nullptr;
  std::array<fluxlab_general_faces, 3> faces_{};
};

/// The one that suits the scheme.
std::unique_ptr<BlockSweep> make_sweep(const Scheme& scheme, const Field& field, const PointSchemes* points);

}  // namespace fluxlab::host
