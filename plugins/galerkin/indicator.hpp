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
    double* const shares = room.rows(1, group.width)[0];
    const Variables scales = scales_of(law, block.row(block.cells, row).from(group.first), group, *block.ranges);
    for (std::int64_t i = 0; i < group.width; i += lanes) {
      Pack energy = 0.0;
      // Sums over axes and components come first, so that swapping x and y changes no bit.
      for (const NamedVariable& variable : law.primitive_variables()) {
        Pack sum = 0.0;
        for (std::int64_t v = variable.first; v < variable.first + variable.size(); ++v) {
          std::array<Pack, 3> in_modes{};
          with_constant<1, greatest_degree>(
              element_->degree(), [&](auto degree) { in_modes = mode_energies<degree()>(states[v] + i, group.width); });
          Pack rough = 0.0;
          for (int axis = 0; axis < element_->dimension; ++axis) {
            const Pack jumps = Pack::load(sides[axis][0].jumps[v] + group.first + i) +
                               Pack::load(sides[axis][1].jumps[v] + group.first + i);
            rough += jump_weight_ * jumps + in_modes[axis];
          }
          sum += select(rough > 0.0, rough / square(Pack::load(scales[v] + i)), 0.0);
        }
        energy += sum;
      }
      // What is left of the polynomial's scheme is in inverse proportion to the roughness, and nothing from 21
      // times the onset. As published, about half is left at the threshold.
      const Pack share = min(1.0, 1.05 * (1.0 - sqrt(onset_ / energy)));
      select(energy > onset_ && first_lanes(group.count - i), share, 0.0).store(shares + i);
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
      for (std::int64_t i = 0; i < group.count; ++i) {
        // A source or a side may have widened the range since it was taken.
        scales[v][i] = std::max({spans[v], averages[v][i] - ranges.least[v], ranges.greatest[v] - averages[v][i]});
      }
    }
    return scales;
  }

  /// Of one variable in a pack of elements, along each axis.
  template <int N>
  [[nodiscard, gnu::noinline]] std::array<Pack, 3> mode_energies(const double* values, std::int64_t width) const {
    std::array<Pack, 3> energies{};
    for (const AtNodes mode : modes_) {
      for (int axis = 0; axis < element_->dimension; ++axis) {
        const std::int64_t step = element_->stride[axis] * width;
        Pack energy = energies[axis];
        for (std::int64_t line = 0; line < element_->lines; ++line) {
          const double* const start = values + element_->line_starts[axis][line] * width;
          Pack amplitude = mode[0] * Pack::load(start);
#pragma GCC unroll 8
          for (int k = 1; k <= N; ++k) {
            amplitude = fma(mode[k], Pack::load(start + k * step), amplitude);
          }
          energy += element_->line_weights[line] * square(amplitude);
        }
        energies[axis] = energy;
      }
    }
    return energies;
  }

  const Element* element_;
  double jump_weight_;  // the fewer modes there are to go by, the more
  double onset_;        // a quarter of the published threshold, where the published blending starts too
  std::vector<AtNodes> modes_;
};

}  // namespace galerkin
