// The rates at the nodes, in the flux differencing form of Fisher and Carpenter, and Gassner, Winters and Kopriva.
//
// Along a line of nodes, with the two-point flux f and the fluxes F at the element's faces:
//     h w_i du_i/dt = -sum_j S_ij f(u_i, u_j) + F_lower [i = 0] - F_upper [i = N].
// Finite volumes of widths h w_i have the same form, with the case's flux g between neighbours in place of S f.
#pragma once

#include <fluxlab/general/constants.hpp>

#include "faces.hpp"

namespace galerkin {

/// That formula. With the degree known, its sums stay in registers.
template <int N>
class LineRule {
 public:
  LineRule(const Lobatto& rule, double width) {
    for (int i = 0; i <= N; ++i) {
      inverse_widths_[i] = 1.0 / (width * rule.weights[i]);
      std::copy_n(rule.skew[i].begin(), N + 1, skew_[i].begin());
    }
  }

  /// The pairs' fluxes lie `stride` apart: first those of all neighbours, then of nodes two apart, and so on.
  [[nodiscard, gnu::always_inline]] std::array<Pack, N + 1> rates(Pack lower, Pack upper, const double* pair,
                                                                  std::int64_t stride) const {
    std::array<Pack, N + 1> inflow{};
    inflow[0] = lower;
    inflow[N] = -upper;
#pragma GCC unroll 8
    for (int distance = 1; distance <= N; ++distance) {
#pragma GCC unroll 8
      for (int i = 0; i + distance <= N; ++i, pair += stride) {
        const Pack factor = skew_[i][i + distance];
        const Pack flux = Pack::load(pair);
        inflow[i] = fma(-factor, flux, inflow[i]);
        inflow[i + distance] = fma(factor, flux, inflow[i + distance]);
      }
    }
#pragma GCC unroll 8
    for (int i = 0; i <= N; ++i) {
      inflow[i] *= inverse_widths_[i];
    }
    return inflow;
  }

 private:
  std::array<std::array<double, N + 1>, N + 1> skew_{};
  std::array<double, N + 1> inverse_widths_{};
};

class VolumeTerms {
 public:
  /// `states` are those of node_states.
  VolumeTerms(const Element& element, const GeneralBlock& block, const Group& group, const Variables& states)
      : element_(&element), block_(&block), group_(group), states_(states), layer_(element.lines * group.width) {}

  /// Of the deviations. `blending` has each element's share of finite volumes, and is null if all are 0.
  void write_rates(const Index& row, const Sides& sides, const double* blending) const {
    thread_local Room mean_room;
    thread_local Room sum_room;
    const std::int64_t variables = element_->variables;
    const Variables own = block_->row(block_->own, row).from(group_.first);
    const Variables sums = sum_room.rows(variables, element_->nodes * group_.width);
    const Variables outflow = mean_room.rows(variables, group_.width);
    write_mean_outflow(row, outflow);
    for (int axis = 0; axis < element_->dimension; ++axis) {
      const Variables layers = in_layers(axis);
      const Variables pairs = pair_fluxes(axis, layers);
      if (blending != nullptr) {
        blend(axis, layers, blending, pairs);
      }
      with_constant<1, greatest_degree>(
          element_->degree(), [&](auto degree) { add_axis<degree()>(axis, pairs, sides[axis], {sums, outflow, own}); });
    }
  }

 private:
  struct Rates {
    Variables sums;     // over the axes so far, laid out as the states are
    Variables outflow;  // see write_mean_outflow
    Variables own;      // the block's, which the last axis writes
  };

  /// The negative of the averages' rates.
  void write_mean_outflow(const Index& row, const Variables& outflow) const {
    for (std::int64_t v = 0; v < outflow.count; ++v) {
      for (std::int64_t i = 0; i < group_.width; i += lanes) {
        Pack sum = 0.0;
        for (int axis = 0; axis < element_->dimension; ++axis) {
          const double* const flux = block_->row(block_->flux[axis], row)[v] + group_.first + i;
          sum += (Pack::load(flux + block_->stride[axis]) - Pack::load(flux)) * (1.0 / block_->width[axis]);
        }
        sum.store(outflow[v] + i);
      }
    }
  }

  /// The states with the index along the axis slowest. All pairs that lie equally far apart are then two long rows.
  [[nodiscard]] Variables in_layers(int axis) const {
    if (axis + 1 == element_->dimension) {
      return states_;
    }
    thread_local Room room;
    const std::int64_t width = group_.width;
    const std::int64_t layer = layer_;
    const std::int64_t length = element_->nodes * width;
    const std::int64_t step = element_->stride[axis] * width;
    const Variables layers = room.rows(states_.count, length);
    for (std::int64_t v = 0; v < states_.count; ++v) {
      double* line = layers[v];
      for (const std::int64_t start : element_->line_starts[axis]) {
        const double* state = states_[v] + start * width;
        for (std::int64_t place = 0; place < length; place += layer, state += step) {
          for (std::int64_t i = 0; i < width; i += lanes) {
            Pack::load(state + i).store(line + place + i);
          }
        }
        line += width;
      }
    }
    pad_states(layers, length);
    return layers;
  }

  /// A layer for each pair i < j, in the order of LineRule.
  [[nodiscard]] Variables pair_fluxes(int axis, const Variables& layers) const {
    thread_local Room room;
    const Variables pairs = room.rows(layers.count, pair_count() * layer_);
    std::int64_t done = 0;
    for (int distance = 1; distance <= element_->degree(); ++distance) {
      const std::int64_t count = (element_->degree() + 1 - distance) * layer_;
      block_->second_flux(axis, count, layers, layers.from(distance * layer_), pairs.from(done));
      done += count;
    }
    return pairs;
  }
  [[nodiscard]] std::int64_t pair_count() const { return element_->degree() * (element_->degree() + 1) / 2; }

  /// S f becomes (1 - a) S f + a g. An element with a = 0 keeps its bits, whatever the others of its group have.
  void blend(int axis, const Variables& layers, const double* blending, const Variables& pairs) const {
    thread_local Room room;
    const int degree = element_->degree();
    const Variables upwind = room.rows(layers.count, degree * layer_);
    block_->case_flux(axis, degree * layer_, layers, layers.from(layer_), upwind);
    for (std::int64_t i = 0; i < group_.width; i += lanes) {
      const Pack share = Pack::load(blending + i);
      for (std::int64_t pair = 0; pair < pair_count() && any(share > 0.0); ++pair) {
        const bool are_neighbours = pair < degree;
        const Pack factor = are_neighbours ? share / element_->rule.skew[pair][pair + 1] : Pack(0.0);
        for (std::int64_t v = 0; v < pairs.count; ++v) {
          for (std::int64_t place = pair * layer_ + i; place < (pair + 1) * layer_; place += group_.width) {
            const Pack high = Pack::load(pairs[v] + place);
            const Pack low = are_neighbours ? Pack::load(upwind[v] + place) : Pack(0.0);
            select(share > 0.0, (1.0 - share) * high + factor * low, high).store(pairs[v] + place);
          }
        }
      }
    }
  }

  /// The axes are added before the average's rate, so that swapping x and y changes no bit.
  template <int N>
  [[gnu::noinline]] void add_axis(int axis, const Variables pairs, const std::array<FaceValues, 2> faces,
                                  const Rates rates) const {
    const std::int64_t width = group_.width;
    const std::int64_t layer = layer_;
    const std::int64_t to_next_sum = element_->stride[axis] * width;
    const std::int64_t to_next_rate = element_->stride[axis] * pairs.count * rates.own.pitch;
    const bool is_first = axis == 0;
    const bool is_last = axis + 1 == element_->dimension;
    const LineRule<N> rule(element_->rule, block_->width[axis]);
    for (std::int64_t v = 0; v < pairs.count; ++v) {
      const double* pair = pairs[v];
      const double* lower = faces[0].fluxes[v] + group_.first;
      const double* upper = faces[1].fluxes[v] + group_.first;
      for (const std::int64_t start : element_->line_starts[axis]) {
        double* sums = rates.sums[v] + start * width;
        double* own = rates.own[start * pairs.count + v];
        for (std::int64_t i = 0; i < width; i += lanes, pair += lanes, sums += lanes, own += lanes) {
          std::array<Pack, N + 1> line = rule.rates(Pack::load(lower + i), Pack::load(upper + i), pair, layer);
          const Pack outflow = Pack::load(rates.outflow[v] + i);
#pragma GCC unroll 8
          for (int k = 0; k <= N; ++k) {
            if (is_first) {
              __builtin_prefetch(own + k * to_next_rate, 1, 2);
            } else {
              line[k] += Pack::load(sums + k * to_next_sum);
            }
          }
#pragma GCC unroll 8
          for (int k = 0; k <= N; ++k) {
            is_last ? (line[k] + outflow).store(own + k * to_next_rate) : line[k].store(sums + k * to_next_sum);
          }
        }
        lower += faces[0].count;
        upper += faces[1].count;
      }
    }
  }

  const Element* element_;
  const GeneralBlock* block_;
  Group group_;
  Variables states_;
  std::int64_t layer_;  // how many states have one index along an axis
};

}  // namespace galerkin
