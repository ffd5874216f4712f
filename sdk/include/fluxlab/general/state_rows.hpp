// Several states in each cell of a row, such as moments or the values at points, and linear maps between such rows.
#pragma once

#include <fluxlab/general/pack_equations.hpp>
#include <fluxlab/general/scales.hpp>
#include <functional>
#include <vector>

namespace fluxlab::inline FLUXLAB_ISA {

/// Repeats the last of `count` cells in the padding, since the equations and the fluxes compute on that too.
inline void pad_rows(const Variables& rows, std::int64_t count) {
  for (std::int64_t v = 0; v < rows.count && count > 0; ++v) {
    std::fill(rows[v] + count, rows[v] + padded_count(count), rows[v][count - 1]);
  }
}

/// Of each primitive variable of these states: the equations' scale, or else the variable's range over the mesh.
inline void evaluate_scales(const Law& law, const Ranges& ranges, std::int64_t count, const Variables& states,
                            const Variables& result) {
  if (law.has(Operation::scale)) {
    law.evaluate(Operation::scale, count, states, result);
    return;
  }
  const CellValues scales = range_scales(law, ranges);
  for (std::int64_t v = 0; v < scales.size(); ++v) {
    std::fill_n(result[v], padded_count(count), scales[v]);
  }
}

/// Variable v of state k is row k n + v. As with a span, the numbers of a const one can be changed.
class StateRows {
 public:
  /// Zeros of its own.
  StateRows(std::int64_t variables, std::int64_t states, std::int64_t count)
      : storage_(variables * states * padded_count(count)),
        rows_{storage_.data(), padded_count(count), variables * states},
        variables_(variables),
        states_(states),
        count_(count) {}
  /// A view of padded rows.
  StateRows(std::int64_t variables, const Variables& rows, std::int64_t count)
      : rows_(rows), variables_(variables), states_(rows.count / variables), count_(count) {}
  StateRows(const StateRows&) = delete;
  StateRows(StateRows&&) = default;
  StateRows& operator=(const StateRows&) = delete;
  StateRows& operator=(StateRows&&) = default;
  ~StateRows() = default;

  [[nodiscard]] std::int64_t variables() const { return variables_; }
  [[nodiscard]] std::int64_t states() const { return states_; }
  /// Of cells.
  [[nodiscard]] std::int64_t count() const { return count_; }
  [[nodiscard]] const Variables& rows() const { return rows_; }
  Variables operator[](std::int64_t state) const {
    if (state < 0 || state >= states_) {
      throw std::out_of_range("it indexes a state that its rows do not have");
    }
    return {rows_[state * variables_], rows_.pitch, variables_};
  }

  /// Zeros of the same shape.
  [[nodiscard]] StateRows blank() const { return {variables_, states_, count_}; }
  /// Of so many cells from one on, or of all.
  [[nodiscard]] StateRows copy(std::int64_t first, std::int64_t count) const {
    StateRows result(variables_, states_, count);
    for (std::int64_t row = 0; row < rows_.count; ++row) {
      std::copy_n(rows_[row] + first, count, result.rows_[row]);
    }
    pad_rows(result.rows_, count);
    return result;
  }
  [[nodiscard]] StateRows copy() const { return copy(0, count_); }

  void clear() const {
    for (std::int64_t row = 0; row < rows_.count; ++row) {
      std::fill_n(rows_[row], padded_count(count_), 0.0);
    }
  }

  /// The result of an operation on each state.
  [[nodiscard]] StateRows evaluated(const Law& law, Operation operation, Along along = {}) const {
    StateRows result(law.result_count(operation), states_, count_);
    for (std::int64_t k = 0; k < states_ && result.variables_ > 0; ++k) {
      law.evaluate(operation, count_, (*this)[k], result[k], along);
    }
    return result;
  }

 private:
  std::vector<double> storage_;
  Variables rows_;
  std::int64_t variables_;
  std::int64_t states_;
  std::int64_t count_;
};

/// A matrix that acts on each variable alike: result k is the sum over j of weight(k, j) times state j. Weights of 0
/// cost nothing, and a single 1 copies the bits.
class StateMatrix {
 public:
  StateMatrix() = default;
  StateMatrix(std::int64_t results, std::int64_t states, const std::function<double(int, int)>& weight)
      : terms_(results), states_(states) {
    for (int k = 0; k < results; ++k) {
      for (int j = 0; j < states; ++j) {
        if (const double value = weight(k, j); value != 0.0) {
          terms_[k].push_back({j, value});
        }
      }
    }
  }
  /// The weighted sum of all states.
  explicit StateMatrix(const std::vector<double>& weights)
      : StateMatrix(1, std::ssize(weights), [&](int /*k*/, int j) { return weights[j]; }) {}

  [[nodiscard]] StateRows operator()(const StateRows& source) const {
    StateRows result(source.variables(), std::ssize(terms_), source.count());
    add(source, result);
    pad_rows(result.rows(), result.count());
    return result;
  }

  /// The target must not overlap the source.
  void write(const StateRows& source, const StateRows& target) const {
    target.clear();
    add(source, target);
  }
  void add(const StateRows& source, const StateRows& target) const {
    if (source.states() != states_ || target.states() != std::ssize(terms_) ||
        source.variables() != target.variables() || source.count() != target.count()) {
      throw std::length_error("it applies a matrix to rows of another shape");
    }
    const std::int64_t n = source.variables();
    const std::int64_t length = padded_count(source.count());
    for (std::int64_t row = 0; row < target.rows().count; ++row) {
      double* const sums = target.rows()[row];
      for (const auto [state, weight] : terms_[row / n]) {
        const double* const values = source.rows()[state * n + row % n];
        for (std::int64_t i = 0; i < length; i += lanes) {
          (Pack::load(sums + i) + weight * Pack::load(values + i)).store(sums + i);
        }
      }
    }
  }

 private:
  struct Term {
    int state = 0;
    double weight = 0.0;
  };

  std::vector<std::vector<Term>> terms_;
  std::int64_t states_ = 0;
};

}  // namespace fluxlab::inline FLUXLAB_ISA
