// A solution on a mesh that is some times finer than its own. Boxes are of that finer mesh.
#pragma once

#include <functional>

#include "framework/mesh/field.hpp"
#include "framework/solver/scheme.hpp"

namespace fluxlab::host {

/// Gives each subcell its cell's values, and NaN if that is solid. `of_cells` is called once.
CellArrays repeated_in_subcells(const Geometry& geometry, std::int64_t factor, const Box& wanted,
                                const std::function<CellArrays(const Box&)>& of_cells);

/// Enough to draw the polynomials of a method with numbers of its own, unless the mesh is fine already; else 1.
std::int64_t subdivision_for_figures(const Scheme& scheme);

/// All functions are collective. Each rank names any box, even an empty one. Solid cells are NaN.
class Subcells {
 public:
  Subcells(const Scheme& scheme, const Field& field, std::int64_t factor)
      : method_(&scheme.method), field_(&field), factor_(factor) {}

  /// The method's solution at the midpoints; without numbers of its own, the cells' values.
  [[nodiscard]] CellArrays fetch_primitives(const Box& wanted) const;
  /// The cells' own primitive variables, repeated.
  [[nodiscard]] CellArrays fetch_cell_values(const Box& wanted) const;
  /// Of a method that marks cells.
  [[nodiscard]] CellArrays fetch_marks(const Box& wanted) const;
  /// Of the whole mesh's subcells, those whose value is not admissible until it is moved towards the average.
  [[nodiscard]] std::int64_t count_moved() const;

 private:
  [[nodiscard]] std::int64_t unknown_rows() const;
  [[nodiscard]] std::int64_t cells_per_piece() const;
  [[nodiscard]] CellPoint midpoint_of(const Index& subcell) const;
  /// `unknowns` are over `piece`, which is a box of cells.
  void evaluate(const Box& piece, const Variables& unknowns, const Box& wanted, const Variables& target) const;

  const MethodHandle* method_;
  const Field* field_;
  std::int64_t factor_;
};

}  // namespace fluxlab::host
