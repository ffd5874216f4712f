// The case's flux between elements.
#pragma once

#include "element.hpp"

namespace galerkin {

/// What is known of the faces below a row of elements.
struct FaceValues {
  Variables fluxes{};      ///< of face i at the end of line l: at l `count` + i
  Variables means{};       ///< of the fluxes over each face, which unlike the block's stay unguarded
  Variables jumps{};       ///< the mean square over the face of the jump in each primitive variable
  std::int64_t count = 0;  ///< of faces

  [[nodiscard]] FaceValues from(std::int64_t face) const {
    return {fluxes.from(face), means.from(face), jumps.from(face), count};
  }
};

/// The lower and the upper faces of a row of elements, by axis.
using Sides = std::array<std::array<FaceValues, 2>, 3>;

class FaceRowStore {
 public:
  /// Also writes the mean fluxes to the block.
  void compute(const Law& law, const Element& element, const GeneralBlock& block, int axis, const Index& first,
               bool with_jumps) {
    thread_local std::array<Room, 2> rooms;
    const std::int64_t count = block.box.count[0] + (axis == 0 ? 1 : 0);
    const std::int64_t length = element.lines * count;
    const Variables left = rooms[0].rows(element.variables, length);
    const Variables right = rooms[1].rows(element.variables, length);
    values_ = {fluxes_.rows(element.variables, length), means_.rows(element.variables, count),
               jumps_.rows(element.variables, count), count};

    const RowsInPlace rows(block);
    if (axis == 0) {
      load_ends(element, rows.unknowns(first), 0, element.degree(), count - 1, left.from(1));
      load_ends(element, rows.unknowns(first), 0, 0, count - 1, right);
      load_ghost_ends(element, rows.beside(first, 0), element.degree(), left);
      load_ghost_ends(element, rows.beside(first, 1), 0, right.from(count - 1));
    } else {
      load_ends(element, rows.unknowns(moved(first, axis, -1)), axis, element.degree(), count, left);
      load_ends(element, rows.unknowns(first), axis, 0, count, right);
    }
    for (const Variables& states : {left, right}) {
      pad_states(states, length);
      law.to_primitive(length, states, states);
    }
    block.case_flux(axis, length, left, right, values_.fluxes);

    write_means(element, values_.means,
                [fluxes = values_.fluxes](std::int64_t v, std::int64_t i) { return Pack::load(fluxes[v] + i); });
    transform_rows(count, block.row(block.flux[axis], first), [](Pack mean) { return mean; }, values_.means);
    if (with_jumps) {
      write_means(element, values_.jumps, [&](std::int64_t v, std::int64_t i) {
        return square(Pack::load(right[v] + i) - Pack::load(left[v] + i));
      });
    }
  }

  [[nodiscard]] const FaceValues& values() const { return values_; }

 private:
  /// The lines follow each other without padding: each overwrites what the one before wrote too much.
  [[gnu::noinline]] void load_ends(const Element& element, const Variables unknowns, int axis, int end,
                                   std::int64_t elements, const Variables states) const {
    const std::int64_t count = values_.count;
    const std::int64_t to_next_node = element.variables * unknowns.pitch;
    const std::span<const std::int64_t> starts = element.line_starts[axis];
    const double* const deviations = element.deviation(unknowns, element.node(axis, 0, end), 0);
    double* line = states.first;
    for (const std::int64_t start : starts) {
      const double* average = unknowns.first;
      const double* deviation = deviations + start * to_next_node;
      for (double* state = line; state != line + states.count * states.pitch; state += states.pitch) {
        add_rows(average, deviation, state, elements);
        average += unknowns.pitch;
        deviation += unknowns.pitch;
      }
      line += count;
    }
  }

  /// The same for one element, along x.
  [[gnu::noinline]] void load_ghost_ends(const Element& element, const Variables unknowns, int end,
                                         const Variables states) const {
    const std::int64_t count = values_.count;
    const std::int64_t lines = element.lines;
    const std::int64_t to_next_line = (element.degree() + 1) * element.variables * unknowns.pitch;
    for (std::int64_t v = 0; v < states.count; ++v) {
      const double average = *unknowns[v];
      const double* const deviations = element.deviation(unknowns, end, v);
      for (std::int64_t line = 0; line < lines; ++line) {
        states[v][line * count] = average + deviations[line * to_next_line];
      }
    }
  }

  template <class Value>
  [[gnu::noinline]] void write_means(const Element& element, const Variables means, const Value& value) const {
    const std::int64_t count = values_.count;
    for (std::int64_t v = 0; v < element.variables; ++v) {
      for (std::int64_t i = 0; i < count; i += lanes) {
        Pack sum = 0.0;
        for (std::int64_t line = 0; line < element.lines; ++line) {
          sum = fma(element.line_weights[line], value(v, line * count + i), sum);
        }
        sum.store(means[v] + i);
      }
    }
  }

  Room fluxes_;
  Room means_;
  Room jumps_;
  FaceValues values_;
};

using RowsByAxis = std::array<Variables, 3>;

/// Along y and z, the rows that the upper faces of the row after this one will be the first to read; null if none.
inline RowsByAxis upcoming_rows(const GeneralBlock& block, const Index& row) {
  const Index next = row[1] + 1 < block.box.count[1] ? moved(row, 1, 1) : Index{0, 0, row[2] + 1};
  RowsByAxis rows{};
  for (int axis = 1; axis < block.dimension && next[2] < block.box.count[2]; ++axis) {
    rows[axis] = RowsInPlace(block).unknowns(moved(next, axis, 1));
  }
  return rows;
}

/// Calls body(first element, sides) for each row of the block. Each face is computed once, before the
/// rows beside it are finished.
template <class Body>
void for_each_element_row(const Law& law, const Element& element, const GeneralBlock& block, bool with_jumps,
                          const Body& body) {
  thread_local std::array<std::vector<FaceRowStore>, 3> lower;  // along z, one for each row of a plane
  thread_local std::array<FaceRowStore, 3> upper;
  for (int axis = 0; axis < element.dimension; ++axis) {
    lower[axis].resize(std::max<std::size_t>(lower[axis].size(), axis == 2 ? block.box.count[1] : 1));
  }
  Sides sides{};
  for (Index first{}; first[2] < block.box.count[2]; ++first[2]) {
    for (first[1] = 0; first[1] < block.box.count[1]; ++first[1]) {
      lower[0][0].compute(law, element, block, 0, first, with_jumps);
      sides[0] = {lower[0][0].values(), lower[0][0].values().from(1)};
      for (int axis = 1; axis < element.dimension; ++axis) {
        FaceRowStore& below = lower[axis][axis == 2 ? first[1] : 0];
        if (first[axis] == 0) {
          below.compute(law, element, block, axis, first, with_jumps);
        }
        upper[axis].compute(law, element, block, axis, moved(first, axis, 1), with_jumps);
        sides[axis] = {below.values(), upper[axis].values()};
        std::swap(below, upper[axis]);
      }
      body(std::as_const(first), sides);
    }
  }
}

}  // namespace galerkin
