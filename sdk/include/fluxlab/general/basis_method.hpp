// A method whose solution in a cell is a sum of basis functions, the same for each variable.
#pragma once

#include <fluxlab/general/cell_rule.hpp>
#include <fluxlab/general/element_method.hpp>
#include <fluxlab/general/element_row.hpp>
#include <mutex>

namespace fluxlab::inline FLUXLAB_ISA {

/// Unknown 0 is the average, and the own numbers are further whole states. From basis() and projection() it makes
/// project(), evaluate() and at_points().
class BasisMethod : public ElementMethod {
 public:
  using ElementMethod::ElementMethod;

  /// The factor of unknown k in the solution at a point. Its mean over the cell is 1 for k = 0, and 0 for the others.
  [[nodiscard]] virtual double basis(int k, const CellPoint& point) const = 0;

  /// The factor of the value at point p of own_numbers() in unknown k.
  [[nodiscard]] virtual double projection(int k, int p) const = 0;

  void project(std::int64_t count, const Variables& values, const Variables& unknowns) const final {
    tables().project.write(view(values, count), view(unknowns, count));
  }
  void evaluate(std::int64_t count, const Variables& unknowns, const CellPoint& point,
                const Variables& result) const final {
    at({point}, tables().size).write(view(unknowns, count), view(result, count));
  }
  void at_points(std::int64_t count, const Variables& unknowns, const Variables& values) const final {
    tables().at_points.write(view(unknowns, count), view(values, count));
  }

 protected:
  [[nodiscard]] StateRows view(const Variables& rows, std::int64_t count) const { return {law().count(), rows, count}; }

  /// From so many unknowns to the solution at these points.
  [[nodiscard]] StateMatrix at(const std::vector<CellPoint>& points, std::int64_t size) const {
    return {std::ssize(points), size, [&](int p, int k) { return basis(k, points[p]); }};
  }

  /// Calls body(const ElementRow&) for each row of the block's cells.
  template <class Body>
  void for_each_row(const GeneralBlock& block, const Body& body) const {
    for_each_cell_row(block,
                      [&](const Index& first, std::int64_t /*count*/) { body(ElementRow(block, law(), first)); });
  }

  /// Zhang and Shu's scaling: draws each cell's solution towards its average, until at all the method's points every
  /// bounded quantity has at least `share` of the average's. Those cells get the mark 1, unless `marks` is null.
  void keep_admissible(const StateRows& unknowns, double* marks, double share = 0.1) const {
    if (law().bounded_count() == 0) {
      return;
    }
    for (const std::int64_t i : cells_near_bounds(unknowns, share)) {
      const StateRows cell = unknowns.copy(i, 1);
      const StateRows trial = cell.copy();
      double kept = 0.0;
      for (int halving = 1; halving <= 10; ++halving) {
        const double more = kept + std::ldexp(1.0, -halving);
        scale_cell(cell, more, trial, 0);
        kept = cells_near_bounds(trial, share).empty() ? more : kept;
      }
      scale_cell(cell, kept, unknowns, i);
      if (marks != nullptr) {
        marks[i] = 1.0;
      }
    }
  }

 private:
  struct Tables {
    std::int64_t size = 0;
    bool has_rest = false;  // of own numbers that are no whole state
    StateMatrix project;
    StateMatrix at_points;
    std::vector<double> of_one;  // the unknowns of the constant 1
  };

  /// Made when first needed, since a base class's constructor cannot call the author's functions.
  [[nodiscard]] const Tables& tables() const {
    std::call_once(made_, [this] {
      const OwnNumbers declared = own_numbers();
      tables_.size = 1 + declared.count / law().count();
      tables_.has_rest = declared.count % law().count() != 0;
      tables_.project = {tables_.size, std::ssize(declared.points), [this](int k, int p) { return projection(k, p); }};
      tables_.at_points = at(declared.points, tables_.size);
      for (int k = 0; k < tables_.size; ++k) {
        double sum = 0.0;
        for (int p = 0; p < std::ssize(declared.points); ++p) {
          sum += projection(k, p);
        }
        tables_.of_one.push_back(sum);
      }
    });
    if (tables_.has_rest) {
      throw std::logic_error("the count of its own numbers must be a multiple of the equations' count");
    }
    return tables_;
  }

  [[nodiscard]] std::vector<std::int64_t> cells_near_bounds(const StateRows& unknowns, double share) const {
    const auto bounded = [this](const StateRows& states) {
      return states.evaluated(law(), Operation::to_primitive).evaluated(law(), Operation::bounded);
    };
    const StateRows of_average = bounded(view(unknowns[0], unknowns.count()));
    const StateRows of_points = bounded(tables().at_points(unknowns));
    std::vector<std::int64_t> cells;
    for (std::int64_t i = 0; i < unknowns.count(); i += lanes) {
      Mask within = !Mask{};
      for (std::int64_t quantity = 0; quantity < of_points.variables(); ++quantity) {
        const Pack least = share * Pack::load(of_average.rows()[quantity] + i);
        for (std::int64_t row = quantity; row < of_points.rows().count; row += of_points.variables()) {
          within = within && Pack::load(of_points.rows()[row] + i) >= least;
        }
      }
      for (unsigned bits = lane_bits(!within && first_lanes(unknowns.count() - i)); bits != 0; bits &= bits - 1) {
        cells.push_back(i + __builtin_ctz(bits));
      }
    }
    return cells;
  }

  /// Gives cell i of the target the own states of `cell`, with this factor on their distance from a constant's.
  void scale_cell(const StateRows& cell, double factor, const StateRows& target, std::int64_t i) const {
    const CellValues average = read_cell(cell[0], 0);
    for (std::int64_t k = 1; k < cell.states(); ++k) {
      const CellValues flat = tables().of_one[k] * average;
      write_cell(flat + factor * (read_cell(cell[k], 0) - flat), target[k], i);
    }
  }

  mutable std::once_flag made_;
  mutable Tables tables_;
};

}  // namespace fluxlab::inline FLUXLAB_ISA
