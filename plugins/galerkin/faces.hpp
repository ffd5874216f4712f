// The case's flux between elements.
#pragma once

#include "element.hpp"

namespace galerkin {

/// What is known of the faces below a row of elements.
struct FaceValues {
  Variables fluxes{};      ///< of face i at the end of line l: at l `count` + i
  Variables jumps{};       ///< the mean square over the face of the jump in each primitive variable
  std::int64_t count = 0;  ///< of faces

  [[nodiscard]] FaceValues from(std::int64_t face) const { return {fluxes.from(face), jumps.from(face), count}; }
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
    values_ = {fluxes_.rows(element.variables, length), jumps_.rows(element.variables, count), count};

    load_ends(element, block.row(block.unknowns, moved(first, axis, -1)), axis, element.degree(), left);
    load_ends(element, block.row(block.unknowns, first), axis, 0, right);
    law.to_primitive(length, left, left);
    law.to_primitive(length, right, right);
    block.case_flux(axis, length, left, right, values_.fluxes);

    write_means(element, block.row(block.flux[axis], first),
                [fluxes = values_.fluxes](std::int64_t v, std::int64_t i) { return Pack::load(fluxes[v] + i); });
    if (with_jumps) {
      write_means(element, values_.jumps, [&](std::int64_t v, std::int64_t i) {
        return square(Pack::load(right[v] + i) - Pack::load(left[v] + i));
      });
    }
  }

  [[nodiscard]] const FaceValues& values() const { return values_; }

 private:
  /// The lines follow each other without padding: each overwrites what the one before wrote too much.
  void load_ends(const Element& element, const Variables unknowns, int axis, int end, const Variables states) const {
    const std::int64_t count = values_.count;
    for (std::int64_t v = 0; v < element.variables; ++v) {
      const double* const average = unknowns[v];
      for (std::int64_t line = 0; line < element.lines; ++line) {
        const double* const deviation = element.deviation(unknowns, element.node(axis, line, end), v);
        double* const state = states[v] + line * count;
        for (std::int64_t i = 0; i < count; i += lanes) {
          (Pack::load(average + i) + Pack::load(deviation + i)).store(state + i);
        }
      }
    }
    pad_states(states, element.lines * count);
  }

  template <class Value>
  void write_means(const Element& element, const Variables means, const Value& value) const {
    const std::int64_t count = values_.count;
    for (std::int64_t v = 0; v < element.variables; ++v) {
      for (std::int64_t i = 0; i < count; i += lanes) {
        Pack sum = 0.0;
        for (std::int64_t line = 0; line < element.lines; ++line) {
          sum += element.line_weights[line] * value(v, line * count + i);
        }
        sum.store(means[v] + i);
      }
    }
  }

  Room fluxes_;
  Room jumps_;
  FaceValues values_;
};

/// Calls body(first element, sides) for each row of the block. Each face is computed once.
template <class Body>
void for_each_element_row(const Law& law, const Element& element, const GeneralBlock& block, bool with_jumps,
                          const Body& body) {
  thread_local std::array<std::vector<FaceRowStore>, 3> lower;  // along z, one for each row of a plane
  thread_local std::array<FaceRowStore, 3> upper;
  for (int axis = 0; axis < element.dimension; ++axis) {
    lower[axis].resize(std::max<std::size_t>(lower[axis].size(), axis == 2 ? block.box.count[1] : 1));
  }
  for (Index first{}; first[2] < block.box.count[2]; ++first[2]) {
    for (first[1] = 0; first[1] < block.box.count[1]; ++first[1]) {
      Sides sides{};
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
