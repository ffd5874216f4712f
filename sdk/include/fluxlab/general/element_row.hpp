// A block as a method with numbers of its own sees it, one row of cells at a time.
#pragma once

#include <fluxlab/general/method_block.hpp>
#include <fluxlab/general/state_rows.hpp>

namespace fluxlab::inline FLUXLAB_ISA {

/// Calls body(first cell, count) for each row of the block's cells.
template <class Body>
void for_each_cell_row(const GeneralBlock& block, const Body& body) {
  for (std::int64_t k = 0; k < block.box.count[2]; ++k) {
    for (std::int64_t j = 0; j < block.box.count[1]; ++j) {
      body(Index{0, j, k}, block.box.count[0]);
    }
  }
}

/// For a method whose own numbers are whole states. All states here are conserved.
class ElementRow {
 public:
  ElementRow(const GeneralBlock& block, const Law& law, const Index& first)
      : block_(&block), law_(&law), first_(first) {}

  /// Of cells.
  [[nodiscard]] std::int64_t count() const { return block_->box.count[0]; }

  /// The averages and then the own states: of these cells, or of those at a distance within the reach. Read only.
  [[nodiscard]] StateRows unknowns(int axis = 0, std::int64_t distance = 0) const {
    return view(block_->unknowns, moved(first_, axis, distance));
  }
  /// Output: the rates of the own states, or in limit_block their new values. State 0 here is state 1 of the unknowns.
  [[nodiscard]] StateRows own() const { return view(block_->own, first_); }
  /// Output: the averages' flux through the lower faces for side 0, and the upper ones for side 1. Write 0 before 1.
  [[nodiscard]] StateRows face_flux(int axis, int side) const {
    return view(block_->flux[axis], moved(first_, axis, side));
  }
  /// Output; null unless the method marks cells.
  [[nodiscard]] double* new_marks() const {
    return block_->new_marks == nullptr ? nullptr : block_->new_marks + block_->position(first_);
  }

  [[nodiscard]] StateRows primitive(const StateRows& states) const {
    return states.evaluated(*law_, Operation::to_primitive);
  }
  /// Of each primitive variable in these cells, for a sensor.
  [[nodiscard]] StateRows scales() const {
    StateRows result(law_->count(), 1, count());
    evaluate_scales(*law_, *block_->ranges, count(), block_->row(block_->cells, first_), result[0]);
    return result;
  }
  /// The equations' flux of each state.
  [[nodiscard]] StateRows flux(int axis, const StateRows& states) const {
    return primitive(states).evaluated(*law_, Operation::flux, block_->along(axis));
  }
  /// The case's flux between each pair of states.
  [[nodiscard]] StateRows case_flux(int axis, const StateRows& left, const StateRows& right) const {
    const StateRows lower = primitive(left);
    const StateRows upper = primitive(right);
    StateRows result = left.blank();
    for (std::int64_t k = 0; k < result.states(); ++k) {
      block_->case_flux(axis, result.count(), lower[k], upper[k], result[k]);
    }
    return result;
  }

 private:
  [[nodiscard]] StateRows view(const Variables& arrays, const Index& first) const {
    return {law_->count(), block_->row(arrays, first), count()};
  }

  const GeneralBlock* block_;
  const Law* law_;
  Index first_;
};

}  // namespace fluxlab::inline FLUXLAB_ISA
