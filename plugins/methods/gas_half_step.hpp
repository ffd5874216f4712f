// Hancock's half step for the Euler equations, from dW/dt = -A(W) grad W in the primitive variables.
#pragma once

#include <fluxlab/general/metrics.hpp>

#include "half_step.hpp"

namespace methods::half_step {

/// One variable's edges in a vector of cells. All of them fit the registers, where those of a whole state would not.
template <int D>
class Edges {
 public:
  // NOLINTNEXTLINE(*-member-init): the loop sets them
  Edges(const EdgeRows& rows, int variable, std::int64_t i) : rows_(&rows), variable_(variable), i_(i) {
#pragma GCC unroll 3
    for (int axis = 0; axis < D; ++axis) {
      lower_[axis] = Pack::load(rows.lower[axis][variable] + i);
      upper_[axis] = Pack::load(rows.upper[axis][variable] + i);
    }
  }

  [[nodiscard]] Pack jump(int axis) const { return upper_[axis] - lower_[axis]; }

  /// Stores them with the change, and returns the least. No NaN is lost: through the change, it reaches all or none.
  Pack move(Pack change) const {  // NOLINT(*-nodiscard): a velocity has no bound
    Pack least = HUGE_VAL;
#pragma GCC unroll 3
    for (int axis = 0; axis < D; ++axis) {
      const Pack lower = lower_[axis] + change;
      const Pack upper = upper_[axis] + change;
      lower.store(rows_->lower[axis][variable_] + i_);
      upper.store(rows_->upper[axis][variable_] + i_);
      least = axis == 0 ? min(lower, upper) : min(least, min(lower, upper));
    }
    return least;
  }

 private:
  const EdgeRows* rows_;
  int variable_;
  std::int64_t i_;
  Pack lower_[D];
  Pack upper_[D];
};

/// A plain sum, which keeps the symmetry between x and y.
template <int D, class Term>
Pack sum_over(const Term& term) {
  return [&]<int... Index>(std::integer_sequence<int, Index...>) {
    return (... + term(Index));
  }(std::make_integer_sequence<int, D>());
}

/// weight_of(axis, d, i) times a variable's jump along the axis is that axis' share of its derivative along x or y,
/// times the negative half step. On a Cartesian mesh only d = axis counts.
template <int D, bool IsMapped, class Weight>
[[gnu::flatten, gnu::noinline]] bool move_edges(const Variables cells, std::int64_t count, const EdgeRows rows,
                                                double gamma, const Weight weight_of) {
  const auto mixed = [](int own, const auto& term) { return IsMapped ? sum_over<D>(term) : term(own); };
  Mask positive = !Mask{};
  for (std::int64_t i = 0; i < count; i += lanes) {
    const auto cell = [&](int variable) { return Pack::load(cells[variable] + i); };
    Pack speed[D];      // NOLINT(*-member-init): the loops set them, like the next
    Pack push[D];       // NOLINT(*-member-init)
    Pack stretch[D];    // NOLINT(*-member-init)
    Pack weight[D][D];  // NOLINT(*-member-init)
#pragma GCC unroll 9
    for (int pair = 0; pair < D * D; ++pair) {
      weight[pair / D][pair % D] = weight_of(pair / D, pair % D, i);
    }
    const Pack volume = 1.0 / cell(0);
    const Edges<D> pressure(rows, D + 1, i);
#pragma GCC unroll 3
    for (int d = 0; d < D; ++d) {
      speed[d] = mixed(d, [&](int component) { return weight[d][component] * cell(1 + component); });
      push[d] = mixed(d, [&](int axis) { return weight[axis][d] * pressure.jump(axis); });
    }
    const auto carried = [&](const Edges<D>& edges) {
      return sum_over<D>([&](int axis) { return speed[axis] * edges.jump(axis); });
    };
#pragma GCC unroll 3
    for (int d = 0; d < D; ++d) {
      const Edges<D> velocity(rows, 1 + d, i);
      stretch[d] = mixed(d, [&](int axis) { return weight[axis][d] * velocity.jump(axis); });
      velocity.move(fma(volume, push[d], carried(velocity)));
    }
    const Pack expansion = sum_over<D>([&](int d) { return stretch[d]; });
    const auto compress = [&](int variable, double exponent) {
      const Edges<D> edges(rows, variable, i);
      return edges.move(fma(exponent * cell(variable), expansion, carried(edges))) > 0.0;
    };
    positive = positive && compress(0, 1.0) && compress(D + 1, gamma);
  }
  return all(positive);
}

/// Returns whether all the edges are positive.
template <int D>
bool of_gas(const GeneralBlock& block, const Index& first, std::int64_t count, const EdgeRows& rows, double gamma) {
  const Variables cells = block.row(block.cells, first);
  const double half_step = -0.5 * block.step;
  if constexpr (D < 3) {
    if (block.metrics != nullptr) {
      const auto weight = [=, metrics = RowMetrics(*block.metrics, first)](int axis, int d, std::int64_t i) {
        const MeshDirection direction = metrics.cell(axis, i);
        return (half_step * direction.size) * (d == 0 ? direction.x : direction.y);
      };
      return move_edges<D, true>(cells, count, rows, gamma, weight);
    }
  }
  std::array<double, D> weights{};
  for (int axis = 0; axis < D; ++axis) {
    weights[axis] = half_step / block.width[axis];
  }
  return move_edges<D, false>(cells, count, rows, gamma,
                              [=](int axis, int /*d*/, std::int64_t /*i*/) { return Pack(weights[axis]); });
}

}  // namespace methods::half_step
