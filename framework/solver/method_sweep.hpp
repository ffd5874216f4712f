#pragma once

#include <exception>
#include <optional>
#include <span>

#include "framework/solver/corner_views.hpp"
#include "framework/solver/own_numbers.hpp"
#include "framework/solver/patch_sources.hpp"

namespace fluxlab::host {

/// Hands a block with its ghost cells to the method, then guards and applies the fluxes that it gives.
class MethodSweep final : public BlockSweep, private PartsServer {
 public:
  /// `points` is null unless the method has numbers of its own.
  MethodSweep(const Scheme& scheme, const Field& field, const PointSchemes* points = nullptr);

  void advance(const BlockCopies& block, const Ghosts& ghosts, const Stage& stage, Surveyor& surveyor) override;
  void observe(const Block& block, const Ghosts& ghosts, const Stage& stage, const RowObserver& observer) override;
  void limit(const Block& block, const Ghosts& ghosts, const Stage& stage) override;

  /// What one thread allocates, about.
  static double bytes(const Scheme& scheme, const Index& largest_block);

 private:
  using RowFluxes = Variables[3][2];
  enum class Task : std::uint8_t { fluxes, limiting };

  /// A call of advance.
  struct Advance {
    const BlockCopies* block = nullptr;
    Surveyor* surveyor = nullptr;
    std::int64_t rows_done = 0;
    RowUpdate update{};
    std::exception_ptr failure{};  // of an update within the method's call, which must not be blamed on the method
  };

  void evaluate(const Block& block, const Ghosts& ghosts, const Stage& stage, Task task, Advance* early = nullptr);
  void call_method(const Box& part, Task task);
  [[nodiscard]] fluxlab_rows_in_place rows_in_place() const;
  void add_further_arrays(const Box& part, Task task, fluxlab_general_block& request);
  void finish_rows(std::int64_t j, std::int64_t k) override;
  /// Those that are left of the block's first so many.
  void update_rows(Advance& advance, std::int64_t end);
  /// Guards the fluxes of row (j, k) that the rows before have not, and points at all of them.
  void guard_row(std::int64_t j, std::int64_t k, RowFluxes& fluxes);
  /// Of the row of faces that starts below this cell.
  void guard(int axis, const Index& first);
  /// The sources' rates in row (j, k), whose fluxes `update` has; null if there are none.
  Variables row_sources(std::int64_t j, std::int64_t k, const RowUpdate& update);
  void restore(const fluxlab_general_faces& row, const Index& first) override;
  void flux_at(const fluxlab_general_faces& row, const Index& first) override { compute_flux(row, in_block(first)); }
  void reconstruct_at(const fluxlab_general_stencil& row, bool by_cell, const Index& first) override {
    reconstruct_row(row, by_cell, in_block(first));
  }
  /// Of a cell that counts from the part which the method has.
  [[nodiscard]] Index in_block(const Index& cell) const {
    return {part_.first[0] + cell[0], part_.first[1] + cell[1], part_.first[2] + cell[2]};
  }
  [[nodiscard]] std::pair<Variables, Variables> cells_beside(int axis, const Index& face) const;
  Variables sources_at_points(std::int64_t j, std::int64_t k);
  [[nodiscard]] Variables further_row(std::int64_t j, std::int64_t k) const;
  [[nodiscard]] Variables own_row(std::int64_t j, std::int64_t k) const;

  std::vector<PatchArray> arrays_;
  Patch patch_;
  std::span<const PatchArray> fluxes_;
  std::vector<Variables> scratch_;
  const PatchArray* further_ = nullptr;  // what the method writes: its own numbers' rates, and its marks
  CellArrays further_in_place_;          // one row of those instead, if it works in place
  std::span<const PatchArray> source_arrays_;
  std::optional<PatchSources> sources_;
  std::optional<OwnNumbers> own_;
  CornerViews views_;
  const Block* block_ = nullptr;
  const Ghosts* ghosts_ = nullptr;
  Box box_{};
  Box part_{};  // of the block, which the method has now
  bool counts_fall_backs_ = true;
  Advance* early_ = nullptr;  // if rows may be updated while the method runs
  const Stage* stage_ = nullptr;
  std::array<fluxlab_general_faces, 3> faces_{};
};

}  // namespace fluxlab::host
