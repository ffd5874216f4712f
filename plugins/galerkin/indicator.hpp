// How much of an element's rate comes from finite volumes.
//
// Hennemann, Rueda-Ramirez, Hindenlang and Gassner compare the energy of the two highest modes with the whole. That
// takes a slope for trouble at degree 1, and any zero at degree 2. Here the comparison is with the equations' scale,
// only modes that fall quickly with the mesh count, and so do the jumps at the faces, which fall faster still.
#pragma once

#include <fluxlab/general/scales.hpp>

#include "faces.hpp"

namespace galerkin {

class Indicator {
 public:
  explicit Indicator(const Element& element)
      : element_(&element),
        jump_weight_(0.5 / element.degree()),
        onset_(0.125 * std::pow(10.0, -1.8 * std::pow(element.degree() + 1.0, 0.25))) {
    for (int n = std::max(element.degree() - 1, 3); n <= element.degree(); ++n) {
      modes_.push_back(element.rule.mode(n));
    }
    if (element.degree() == 2) {
      // The curvature of smooth data falls only slowly, so it counts half.
      for (double& factor : modes_.emplace_back(element.rule.mode(2))) {
        factor *= 0.5;
      }
    }
  }

  /// The blending factors of a group, whose `states` are those of node_states. They last until the next call.
  [[nodiscard]] const double* blending(const Law& law, const GeneralBlock& block, const Index& row, const Group& group,
                                       const Variables& states, const Sides& sides) const {
    thread_local Room room;
    const Variables rows = room.rows(2, group.width);
    double* const shares = rows[0];  // at first the energy
    double* const sums = rows[1];
    const Variables scales = scales_of(law, block.row(block.cells, row).from(group.first), group, *block.ranges);
    std::fill_n(shares, group.width, 0.0);
    // Sums over axes and components come first, so that swapping x and y changes no bit.
    for (const NamedVariable& variable : law.primitive_variables()) {
      double* const target = variable.size() == 1 ? shares : sums;
      std::fill_n(sums, variable.size() == 1 ? 0 : group.width, 0.0);
      for (std::int64_t v = variable.first; v < variable.first + variable.size(); ++v) {
        with_constant<1, greatest_degree>(element_->degree(), [&](auto degree) {
          add_energy<degree()>(v, group, states[v], sides, scales[v], target);
        });
      }
      for (std::int64_t i = 0; i < group.width && target == sums; i += lanes) {
        (Pack::load(shares + i) + Pack::load(sums + i)).store(shares + i);
      }
    }
    for (std::int64_t i = 0; i < group.width; i += lanes) {
      const Pack energy = Pack::load(shares + i);
      const Mask is_rough = energy > onset_ && first_lanes(group.count - i);
      // What is left of the polynomial's scheme is in inverse proportion to the roughness, and nothing from 21
      // times the onset. As published, about half is left at the threshold.
      const Pack share = any(is_rough) ? min(1.0, 1.05 * (1.0 - sqrt(onset_ / energy))) : Pack(0.0);
      select(is_rough, share, 0.0).store(shares + i);
    }
    return shares;
  }

 private:
  /// Of each primitive variable.
  static Variables scales_of(const Law& law, const Variables& averages, const Group& group, const Ranges& ranges) {
    thread_local Room room;
    const Variables scales = room.rows(averages.count, group.width);
    if (law.has(Operation::scale)) {
      thread_local Room for_averages;
      law.evaluate(Operation::scale, group.count, padded_copy(averages, group.count, for_averages), scales);
      return scales;
    }
    const CellValues spans = range_scales(law, ranges);
    for (std::int64_t v = 0; v < averages.count; ++v) {
      for (std::int64_t i = 0; i < group.width; i += lanes) {
        // A source or a side may have widened the range since it was taken.
        const Pack average = Pack::load(averages[v] + i);
        max(spans[v], max(average - ranges.least[v], ranges.greatest[v] - average)).store(scales[v] + i);
      }
    }
    return scales;
  }

  /// Of variable v in the jumps and the high modes, relative to its scale.
  template <int N>
  [[gnu::noinline]] void add_energy(std::int64_t v, const Group group, const double* values, const Sides& sides,
                                    const double* scales, double* sums) const {
    for (std::int64_t i = 0; i < group.width; i += lanes) {
      Pack rough = 0.0;
      for (int axis = 0; axis < element_->dimension; ++axis) {
        const auto jumps = [&](int side) { return Pack::load(sides[axis][side].jumps[v] + group.first + i); };
        rough += jump_weight_ * (jumps(0) + jumps(1)) + mode_energy<N>(values + i, axis, group.width);
      }
      (Pack::load(sums + i) + select(rough > 0.0, rough / square(Pack::load(scales + i)), 0.0)).store(sums + i);
    }
  }

  template <int N>
  [[nodiscard]] Pack mode_energy(const double* values, int axis, std::int64_t width) const {
    const std::int64_t step = element_->stride[axis] * width;
    Pack energy = 0.0;
    for (const AtNodes& mode : modes_) {
      for (std::int64_t line = 0; line < element_->lines; ++line) {
        const double* const start = values + element_->line_starts[axis][line] * width;
        Pack amplitude = mode[0] * Pack::load(start);
#pragma GCC unroll 8
        for (int k = 1; k <= N; ++k) {
          amplitude = fma(mode[k], Pack::load(start + k * step), amplitude);
        }
        energy += element_->line_weights[line] * square(amplitude);
      }
    }
    return energy;
  }

  const Element* element_;
  double jump_weight_;  // the fewer modes there are to go by, the more
  double onset_;        // a quarter of the published threshold, where the published blending starts too
  std::vector<AtNodes> modes_;
};

}  // namespace galerkin
