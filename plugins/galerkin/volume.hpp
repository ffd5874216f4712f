// The rates at the nodes, in the flux differencing form of Fisher and Carpenter, and Gassner, Winters and Kopriva.
//
// Along a line of nodes, with the two-point flux f and the fluxes F at the element's faces:
//     h w_i du_i/dt = -sum_j S_ij f(u_i, u_j) + F_lower [i = 0] - F_upper [i = N].
// Finite volumes of widths h w_i have the same form, with the case's flux g between neighbours in place of S f.
#pragma once

#include "faces.hpp"

namespace galerkin {

/// That formula for elements of one width h.
class LineRule {
 public:
  LineRule(const Lobatto& rule, double width)
      : inverse_width_(1.0 / width), end_factor_(1.0 / (width * rule.weights[0])) {
    for (int i = 0; i <= rule.degree; ++i) {
      for (int j = 0; j <= rule.degree; ++j) {
        factors_[i][j] = -rule.skew[i][j] / (width * rule.weights[i]);
      }
    }
  }

  [[nodiscard]] double inverse_width() const { return inverse_width_; }

  /// Added to `start`. With the degree known, the sums stay in registers. The pairs' fluxes lie `stride` apart: first
  /// those of all neighbours, then of nodes two apart, and so on.
  template <int N>
  [[nodiscard, gnu::always_inline]] std::array<Pack, N + 1> rates(Pack start, Pack lower, Pack upper,
                                                                  const double* pair, std::int64_t stride) const {
    std::array<Pack, N + 1> sums{};
    sums.fill(start);
    sums[0] = fma(end_factor_, lower, start);
    sums[N] = fma(end_factor_, -upper, start);
    // By the nodes' symmetry, half of the factors serve, which spares registers.
    const auto add = [&](int i, int j, Pack flux) {
      sums[i] = i < j ? fma(factors_[i][j], flux, sums[i]) : fma(factors_[N - i][N - j], -flux, sums[i]);
    };
#pragma GCC unroll 8
    for (int distance = 1; distance <= N; ++distance) {
#pragma GCC unroll 8
      for (int i = 0; i + distance <= N; ++i, pair += stride) {
        const Pack flux = Pack::load(pair);
        add(i, i + distance, flux);
        add(i + distance, i, flux);
      }
    }
    return sums;
  }

 private:
  double inverse_width_;
  double end_factor_;
  std::array<AtNodes, greatest_degree + 1> factors_{};
};

class VolumeTerms {
 public:
  /// `states` are those of node_states. `upcoming` is of upcoming_rows.
  VolumeTerms(const Element& element, const GeneralBlock& block, const Group& group, const Variables& states,
              const RowsByAxis& upcoming)
      : element_(&element),
        block_(&block),
        group_(group),
        states_(states),
        upcoming_(&upcoming),
        layer_(element.lines * group.width) {}

  /// Of the deviations. `blending` has each element's share of finite volumes, and is null if all are 0.
  void write_rates(std::span<const LineRule> rules, const Sides& sides, const double* blending,
                   const Variables& own) const {
    thread_local Room sum_room;
    const int dimension = element_->dimension;
    const Variables sums = sum_room.rows(element_->variables, element_->nodes * group_.width);
    const Variables starts = starts_of_axes(rules, sides);
    with_constant<1, greatest_degree>(element_->degree(), [&](auto degree) {
      for (int axis = 0; axis < dimension; ++axis) {
        const bool is_last = axis + 1 == dimension;
        const Variables pairs = pair_fluxes(axis, is_last ? states_ : in_layers<degree()>(axis), blending);
        const Rates rates{axis < 2 ? starts : starts.from(group_.width), sums, is_last ? own.from(group_.first) : sums,
                          is_last ? sums.count * own.pitch : group_.width};
        axis == 0 ? add_axis<degree(), false>(axis, rules[axis], pairs, sides[axis], rates)
                  : add_axis<degree(), true>(axis, rules[axis], pairs, sides[axis], rates);
      }
    });
  }

 private:
  struct Rates {
    Variables start;            // of each element's sums along this axis
    Variables earlier;          // the sums over the axes so far, laid out as the states are
    Variables result;           // at the first node
    std::int64_t to_next_node;  // in the result
  };

  /// A deviation's rate is its node's less the average's. The sums along x and y each start with half of the latter, so
  /// that swapping them changes no bit. Those along z start with the zeros that follow.
  [[nodiscard]] Variables starts_of_axes(std::span<const LineRule> rules, const Sides& sides) const {
    thread_local Room room;
    const Variables starts = room.rows(element_->variables, 2 * group_.width);
    const double share = rules.size() == 1 ? 1.0 : 0.5;
    for (std::int64_t v = 0; v < starts.count; ++v) {
      for (std::int64_t i = 0; i < group_.width; i += lanes) {
        Pack outflow = 0.0;
        for (std::size_t axis = 0; axis < rules.size(); ++axis) {
          const auto mean = [&](int side) { return Pack::load(sides[axis][side].means[v] + group_.first + i); };
          outflow += (mean(1) - mean(0)) * rules[axis].inverse_width();
        }
        (share * outflow).store(starts[v] + i);
        Pack(0.0).store(starts[v] + group_.width + i);
      }
    }
    return starts;
  }

  /// The states with the index along the axis slowest. All pairs that lie equally far apart are then two long rows.
  template <int N>
  [[nodiscard, gnu::noinline]] Variables in_layers(int axis) const {
    thread_local Room room;
    const std::int64_t layer = layer_;
    const std::int64_t step = element_->stride[axis] * group_.width;
    const std::span<const LinePack> packs = element_->line_packs(axis, group_.width);
    const Variables layers = room.rows(states_.count, (N + 1) * layer);
    for (std::int64_t v = 0; v < layers.count; ++v) {
      const double* const states = states_[v];
      double* line = layers[v];
      for (const LinePack& pack : packs) {
#pragma GCC unroll 8
        for (int k = 0; k <= N; ++k) {
          Pack::load(states + pack.place + k * step).store(line + k * layer);
        }
        line += lanes;
      }
    }
    pad_states(layers, (N + 1) * layer);
    return layers;
  }

  /// A layer for each pair i < j, in the order of LineRule.
  [[nodiscard, gnu::noinline]] Variables pair_fluxes(int axis, const Variables& layers, const double* blending) const {
    thread_local Room room;
    const Variables pairs = room.rows(layers.count, pair_count() * layer_);
    std::int64_t done = 0;
    for (int distance = 1; distance <= element_->degree(); ++distance) {
      const std::int64_t count = (element_->degree() + 1 - distance) * layer_;
      prefetch_ends(axis, distance - 1);
      block_->second_flux(axis, count, layers, layers.from(distance * layer_), pairs.from(done));
      done += count;
    }
    if (blending != nullptr) {
      blend(axis, layers, blending, pairs);
    }
    return pairs;
  }
  /// Of the ends that the next row's faces will read, the share that arrives during one call of the flux.
  void prefetch_ends(int axis, int part) const {
    const Variables row = (*upcoming_)[axis];
    // A cache line serves the groups that start within it.
    const std::int64_t first = padded_count(group_.first);
    for (std::int64_t i = first; i < group_.first + group_.width && row.first != nullptr; i += FLUXLAB_ROW_PADDING) {
      for (std::int64_t line = part; line < element_->lines; line += element_->degree()) {
        const double* const start = element_->deviation(row, element_->line_starts[axis][line], 0) + i;
        for (std::int64_t v = 0; v < element_->variables; ++v) {
          __builtin_prefetch(start + v * row.pitch, 0, 2);
        }
      }
    }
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

  template <int N, bool HasEarlier>
  [[gnu::noinline, gnu::flatten]] void add_axis(int axis, const LineRule& given, const Variables pairs,
                                                const std::array<FaceValues, 2>& faces, const Rates rates) const {
    const std::int64_t layer = layer_;
    const std::int64_t face_count = faces[0].count;
    const std::int64_t to_next_sum = element_->stride[axis] * group_.width;
    const std::int64_t to_next_result = element_->stride[axis] * rates.to_next_node;
    const std::span<const LinePack> packs = element_->line_packs(axis, group_.width);
    const LineRule rule = given;  // which no store can change
    for (std::int64_t v = 0; v < pairs.count; ++v) {
      const double* pair = pairs[v];
      const double* const lower = faces[0].fluxes[v] + group_.first;
      const double* const upper = faces[1].fluxes[v] + group_.first;
      for (const LinePack pack : packs) {
        const std::int64_t face = pack.line * face_count + pack.element;
        std::array<Pack, N + 1> line = rule.rates<N>(Pack::load(rates.start[v] + pack.element),
                                                     Pack::load(lower + face), Pack::load(upper + face), pair, layer);
        const double* const earlier = rates.earlier[v] + pack.place;
        double* const result = rates.result[v] + pack.start * rates.to_next_node + pack.element;
#pragma GCC unroll 8
        for (int k = 0; k <= N; ++k) {
          line[k] = HasEarlier ? line[k] + Pack::load(earlier + k * to_next_sum) : line[k];
        }
#pragma GCC unroll 8
        for (int k = 0; k <= N; ++k) {
          line[k].store(result + k * to_next_result);
        }
        pair += lanes;
      }
    }
  }

  const Element* element_;
  const GeneralBlock* block_;
  Group group_;
  Variables states_;
  const RowsByAxis* upcoming_;
  std::int64_t layer_;  // how many states have one index along an axis
};

}  // namespace galerkin
