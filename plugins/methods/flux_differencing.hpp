#pragma once

#include <fluxlab/central_flux.hpp>
#include <fluxlab/componentwise.hpp>
#include <fluxlab/entropy.hpp>
#include <fluxlab/means.hpp>

#include "order.hpp"

namespace methods {

class FluxDifferencing final : public Method {
 public:
  static Description describe() {
    return {.name = "flux_differencing",
            .summary =
                "High order on point values, from a symmetric two-point flux between cells up to order / 2 apart. It "
                "conserves entropy if the flux does. Without dissipation, for smooth flows only.",
            .citation = "P. G. LeFloch, J. M. Mercier, C. Rohde, SIAM J. Numer. Anal. 40 (2002) 1968-1992",
            .parameters = {{"order", Type::integer, "2, 4, 6 or 8", "4", "[2, 8]"},
                           {"dissipation", Type::choice,
                            "rusanov adds that flux's diffusion, of the jump that the reconstruction leaves, or at a "
                            "shock of the cells' jump; it only makes entropy",
                            "none", "none|rusanov"}},
            .claims = all_claims};
  }

  FluxDifferencing(const Parameters& parameters, const Setting& setting)
      : reach_(static_cast<int>(parameters.integer("order") / 2)),
        dissipates_(parameters.text("dissipation") == "rusanov"),
        setting_(setting) {
    if (parameters.integer("order") % 2 != 0) {
      throw InvalidParameter("order", "must be 2, 4, 6 or 8");
    }
  }

  [[nodiscard]] MethodDefaults defaults() const override {
    return {"ranocha", dissipates_ ? "weno5" : "", "ssprk104", 2.4};
  }

  [[nodiscard]] MethodTraits traits(const Parts& parts) const override {
    MethodTraits traits{.reach = std::max(reach_, static_cast<int>(parts.reconstruction().reach)),
                        .corners = false,
                        .point_values = true,
                        .order = 2 * reach_,
                        .scratch_count = MethodBlock::reconstruction_scratch};
    if (dissipates_) {
      limit_order(traits, parts, 2 * reach_, 2 * reach_,
                  reach_ < 3 ? "weno5" : "no reconstruction but weno7, and that only up to order 6,");
    }
    if (!is_symmetric(parts)) {
      traits.order = 1;
      traits.warning =
          "this flux is not symmetric in its two states, so the scheme has order 1, and can be unstable; ranocha keeps "
          "the order, and dissipation = \"rusanov\" lets it take shocks";
    } else if (!dissipates_) {
      traits.caveat =
          "without dissipation it is for smooth flows only; for shocks, set method.dissipation = \"rusanov\"";
    }
    return traits;
  }

  void fluxes(const MethodBlock& block) const override {
    with_dimension(block.dimension, [&](auto dimension) {
      for (int axis = 0; axis < block.dimension; ++axis) {
        for (int distance = 1; distance <= reach_; ++distance) {
          add_pairs<dimension()>(block, axis, distance);
        }
        if (dissipates_) {
          block.for_each_reconstructed_row(
              axis, true, [&](const Index& first, std::int64_t count, const Arrays& left, const Arrays& right) {
                add_dissipation<dimension()>(block, axis, first, count, rotated(left, axis), rotated(right, axis));
              });
        }
      }
    });
  }

 private:
  /// Twice the weights of the central first derivative, by the number of cells on each side.
  static constexpr std::array<std::array<double, 4>, 4> weights{
      {{1.0}, {4.0 / 3, -1.0 / 6}, {3.0 / 2, -3.0 / 10, 1.0 / 30}, {8.0 / 5, -2.0 / 5, 8.0 / 105, -1.0 / 140}}};

  /// A face takes the flux of each pair of cells, so far apart, that lie on its two sides. Each pair is computed once.
  template <int D>
  void add_pairs(const MethodBlock& block, int axis, int distance) const {
    const Arrays pairs = block.scratch[0];  // at the upper cell
    const std::int64_t stride = block.stride[axis];
    const double weight = weights[reach_ - 1][distance - 1];
    block.for_each_face_row(axis, [&](const Index& first, std::int64_t count) {
      for (int ahead = axis > 0 && first[axis] > 0 ? distance - 1 : 0; ahead < (axis == 0 ? 1 : distance); ++ahead) {
        const Index upper = moved(first, axis, ahead);
        block.case_flux(axis, count + (axis == 0 ? distance - 1 : 0),
                        block.row(block.cells, moved(upper, axis, -distance)), block.row(block.cells, upper),
                        block.row(pairs, upper));
      }
      const Arrays fluxes = block.row(block.flux[axis], first);
      const Arrays row = block.row(pairs, first);
      for (std::int64_t i = 0; i < count; i += lanes) {
        const auto pair = [&](int ahead) { return load<Conserved, D>(row, i + ahead * stride); };
        // From both ends inwards, so that a wall's terms cancel exactly.
        Conserved<Pack, D> sum = distance % 2 == 0 ? Conserved<Pack, D>{} : pair(distance / 2);
        for (int ahead = 0; ahead < distance / 2; ++ahead) {
          sum += pair(ahead) + pair(distance - 1 - ahead);
        }
        store(distance == 1 ? weight * sum : load<Conserved, D>(fluxes, i) + weight * sum, fluxes, i);
      }
    });
  }

  /// Twice what the reconstruction leaves of the cells' jump, up to 1: all of it at a shock, and O(h^4) with weno5 in a
  /// smooth flow.
  template <int D>
  static Pack roughness(const FaceStates<Pack, D>& cells, const FaceStates<Pack, D>& states, Pack speed) {
    const auto size = [&](const FaceStates<Pack, D>& sides) {
      const State<Pack, D> jump = componentwise(std::minus(), sides.right, sides.left);
      return abs(jump.density) / (cells.left.density + cells.right.density) +
             abs(jump.pressure) / (cells.left.pressure + cells.right.pressure) +
             sqrt(dot(jump.velocity, jump.velocity)) / speed;
    };
    const Pack whole = size(cells);
    const Pack left_over = 2.0 * size(states);
    return select(left_over < whole, left_over / whole, 1.0);
  }

  /// The left's less the right's. Logarithmic means keep the digits of a small jump, and are quicker than logarithms.
  template <int D>
  static Conserved<Pack, D> fall_of_entropy_variables(const State<Pack, D>& left, const State<Pack, D>& right,
                                                      const Gas& gas) {
    const auto log_ratio = [](Pack a, Pack b) { return (a - b) / logarithmic_mean(a, b); };
    const Pack entropy = gas.heat_capacity() * (log_ratio(left.pressure, right.pressure) -
                                                gas.gamma() * log_ratio(left.density, right.density));
    const Pack cold_left = left.density / left.pressure;
    const Pack cold_right = right.density / right.pressure;
    Conserved<Pack, D> fall{entropy + 0.5 * (cold_left * dot(left.velocity, left.velocity) -
                                             cold_right * dot(right.velocity, right.velocity)),
                            {},
                            cold_left - cold_right};
    for (int d = 0; d < D; ++d) {
      fall.momentum[d] = cold_right * right.velocity[d] - cold_left * left.velocity[d];
    }
    return fall;
  }

  /// A blend of the reconstructed jump and the cells'. Diffusing the first damps noise, but may destroy entropy.
  /// Diffusing the second can only make entropy, since that is concave; it gets the share that makes up for the loss,
  /// and at least the square of the roughness. With the roughness itself, noise in one variable would drive a flux of
  /// its own size in the others, and grow.
  template <int D>
  static Conserved<Pack, D> diffused_jump(const FaceStates<Pack, D>& cells, const FaceStates<Pack, D>& states,
                                          Pack speed, const Gas& gas) {
    const Conserved<Pack, D> of_cells = gas.conserved(cells.right) - gas.conserved(cells.left);
    const Conserved<Pack, D> of_states = gas.conserved(states.right) - gas.conserved(states.left);
    const Conserved<Pack, D> fall = fall_of_entropy_variables(cells.left, cells.right, gas);
    const Pack gain = max(dot(fall, of_cells), 0.0);
    const Pack loss = -dot(fall, of_states);
    const Pack share = max(square(roughness(cells, states, speed)), select(loss > 0.0, loss / (loss + gain), 0.0));
    return share * of_cells + (1.0 - share) * of_states;
  }

  template <int D>
  [[gnu::flatten]] static void add_dissipation(const MethodBlock& block, int axis, const Index& first,
                                               std::int64_t count, const Arrays& left, const Arrays& right) {
    const Gas gas(block.gamma);
    const Arrays cells = rotated(block.row(block.cells, first), axis);
    const Arrays fluxes = rotated(block.row(block.flux[axis], first), axis);
    for (std::int64_t i = 0; i < count; i += lanes) {
      const FaceStates<Pack, D> beside{load<State, D>(cells, i - block.stride[axis]), load<State, D>(cells, i)};
      const FaceStates<Pack, D> states{load<State, D>(left, i), load<State, D>(right, i)};
      const Pack speed = fastest_wave(beside.left, beside.right, gas);
      store(load<Conserved, D>(fluxes, i) - (0.5 * speed) * diffused_jump(beside, states, speed, gas), fluxes, i);
    }
  }

  /// On two unlike states, in both orders.
  [[nodiscard]] bool is_symmetric(const Parts& parts) const {
    using Row = std::array<std::array<double, FLUXLAB_ROW_PADDING>, FLUXLAB_SLOTS>;
    const auto arrays_of = [&](Row& row) {
      Arrays arrays{};
      for (int slot = 0; slot < FLUXLAB_SLOTS; ++slot) {
        arrays.slot[slot] = slot <= setting_.mesh.dimension || slot == FLUXLAB_PRESSURE ? row[slot].data() : nullptr;
      }
      return arrays;
    };
    Row left{};
    Row right{};
    Row flux{};
    for (int slot = 0; slot < FLUXLAB_SLOTS; ++slot) {
      left[slot].fill(1.0 - 0.1 * slot);
      right[slot].fill(0.7 + 0.05 * slot * slot);
      std::swap(left[slot][1], right[slot][1]);
    }
    const double width = cell_width(setting_.mesh, 0);
    parts.flux({sizeof(FaceRow), 2, setting_.mesh.dimension, 0, setting_.gamma, width, 0.0, arrays_of(left),
                arrays_of(right), arrays_of(flux), 0.1 * width});
    return std::all_of(flux.begin(), flux.end(), [](const auto& values) {
      return std::abs(values[0] - values[1]) <= 1e-12 * std::abs(values[0]);
    });
  }

  int reach_;
  bool dissipates_;
  Setting setting_;
};

}  // namespace methods
