#pragma once

#include <span>

#include "framework/solver/block_sweep.hpp"
#include "framework/solver/patch.hpp"

namespace fluxlab::host {

/// Takes sources to a method's order, so that no method has to know of them. It serves one thread.
class PatchSources {
 public:
  /// Of those that the constructor takes.
  static std::int64_t array_count(const Scheme& scheme) { return scheme.averages_sources() ? 2 : 1; }
  PatchSources(const Scheme& scheme, const Field& field, std::span<const PatchArray> arrays);

  /// Before the method is called. A method that makes a whole step gets cells that the sources have already moved half
  /// a step, so its fluxes are those of the middle of the step.
  void prepare(const Box& block, const Stage& stage, Patch& patch);

  /// The rates in row (j, k), whose fluxes `update` has.
  Variables rates(const Box& block, std::int64_t j, std::int64_t k, const Stage& stage, const Patch& patch,
                  const RowUpdate& update);

 private:
  void evaluate(const Box& block, const Box& row, double time, const Stage& stage, const Variables& states,
                const Variables& rates) const;
  /// Sets states_ to the cells plus a multiple of a change in the conserved variables.
  void change_states(const Variables& cells, double factor, const Variables& change, std::int64_t count) const;
  /// Sets states_ to the cells after half a step with the fluxes of `update`.
  void flow_half_step(const Variables& cells, std::int64_t count, const Stage& stage, const RowUpdate& update) const;
  /// Sets states_ to the cells after that time at the rates of `row`, which the kernel takes.
  void move_states(const Variables& cells, std::int64_t count, double time, UpdateKernel kernel,
                   const double* inverse_width, RowUpdate& row) const;
  /// Sets change_ to what the averages over a row's cells exceed the values at their midpoints by.
  void find_excess(const Surroundings& surroundings, const Box& row, const PatchArray& values) const;
  void add_curvature(const Surroundings& surroundings, const Box& row) const;

  const Scheme* scheme_;
  UpdateKernel by_sources_;
  UpdateKernel by_fluxes_;
  PatchArray cell_rates_;  // at the patch's states
  PatchArray conserved_;   // those states, if sources are averaged
  CellArrays states_;      // of one row, like the next two
  CellArrays change_;
  CellArrays row_rates_;
};

}  // namespace fluxlab::host
