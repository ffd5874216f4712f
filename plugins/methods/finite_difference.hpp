#pragma once

#include "case_method.hpp"
#include "order.hpp"
#include "scales.hpp"
#include "smoothness.hpp"

namespace methods {

class FiniteDifference final : public CaseMethod {
 public:
  static Description describe() {
    return {
        .name = "finite_difference",
        .summary =
            "Fifth order on point values, or seventh with weno7: the flux of interpolated states, with central "
            "corrections from the cells' own fluxes.",
        .citation = "Y. Jiang, C.-W. Shu, M. Zhang, SIAM J. Sci. Comput. 35 (2013) A1137-A1160",
        .parameters =
            {{"limit_corrections", Type::boolean,
              "drop the corrections next to a jump, for a gas in density or pressure; false is the scheme as published",
              "true"}},
        .claims = all_claims};
  }

  FiniteDifference(const Parameters& parameters, const Setting& setting)
      : CaseMethod(setting), limits_(parameters.boolean("limit_corrections")) {}

  [[nodiscard]] MethodDefaults defaults() const override { return {quick_upwind_flux(), "weno5", "ssprk104", 2.7}; }

  [[nodiscard]] MethodTraits traits(const Parts& parts) const override {
    MethodTraits traits{.reach = std::max(3, static_cast<int>(parts.reconstruction().reach)),
                        .corners = false,
                        .point_values = true,
                        .scratch_count = GeneralBlock::reconstruction_scratch + 1};
    limit_order(traits, parts, 5, 8, "weno5");
    return traits;
  }

  void fluxes(const GeneralBlock& block) const override {
    Sensor sensor{{law(), *block.ranges}, {law(), *block.ranges}};
    for (int axis = 0; axis < block.dimension; ++axis) {
      midpoint_fluxes(block, axis, true, [&](const Index& first, std::int64_t count) {
        if (block.parts->reconstruction->reach > 3) {
          correct<4>(block, axis, first, count, sensor);
        } else {
          correct<3>(block, axis, first, count, sensor);
        }
      });
    }
  }

 private:
  /// For the cells on each side of a face.
  struct Sensor {
    Scales below;
    Scales above;
  };

  /// The fluxes of the cells from Reach below a row of faces to Reach above it. Each is computed once. Across rows they
  /// lie in a ring, which stays in the cache.
  template <int Reach>
  [[nodiscard]] std::array<Variables, std::size_t{2} * Reach> cell_fluxes(const GeneralBlock& block, int axis,
                                                                          const Index& first,
                                                                          std::int64_t count) const {
    const Variables room = block.scratch[GeneralBlock::reconstruction_scratch];
    std::array<Variables, std::size_t{2} * Reach> rows{};
    for (int k = 0; k < 2 * Reach; ++k) {
      rows[k] = room.from(((first[axis] + k) % std::ssize(rows) - Reach) * block.stride[axis]);
      if (axis == 0 ? k == 0 : first[axis] == 0 || k == 2 * Reach - 1) {
        law().evaluate(Operation::flux, axis == 0 ? count + std::ssize(rows) - 1 : count,
                       block.row(block.cells, moved(first, axis, k - Reach)), rows[k], block.along(axis));
      }
    }
    return rows;
  }

  /// The correction is -h^2/24 f'' + 7 h^4/5760 f'''' - ...: the central flux of order 6 or 8, less the central
  /// interpolant of f of that order. It is in differences, which vanish exactly in a uniform flow.
  template <int Reach, class Pair>
  static Pack correction(const Pair& pair) {
    const Pack inner = pair(0);
    if constexpr (Reach > 3) {
      return fma(-139.0 / 840 + 245.0 / 2048, pair(1) - inner,
                 fma(29.0 / 840 - 49.0 / 2048, pair(2) - inner, (-3.0 / 840 + 5.0 / 2048) * (pair(3) - inner)));
    } else {
      return fma(-137.0 / 3840, pair(1) - inner, (19.0 / 3840) * (pair(2) - inner));
    }
  }

  template <int Reach>
  [[gnu::flatten, gnu::noinline]] void correct(const GeneralBlock& block, int axis, const Index& first,
                                               std::int64_t count, Sensor& sensor) const {
    const std::array<Variables, std::size_t{2} * Reach> rows = cell_fluxes<Reach>(block, axis, first, count);
    const Variables fluxes = block.row(block.flux[axis], first);
    for_each_chunk(fluxes.count, count, [&](std::int64_t start, std::int64_t length) {
      Chunk room;
      Pack* const shares = room.packs();
      find_shares(block.row(block.cells, first).from(start), block.stride[axis], length, sensor, shares);
      const std::int64_t end = std::min(start + length, count);
      for (std::int64_t v = 0; v < fluxes.count; ++v) {
        const Pack* share = shares;
        for (std::int64_t i = start; i < end; i += lanes) {
          const auto pair = [&](int k) {
            return Pack::load(rows[Reach - 1 - k][v] + i) + Pack::load(rows[Reach + k][v] + i);
          };
          fma(*share++, correction<Reach>(pair), Pack::load(fluxes[v] + i)).store(fluxes[v] + i);
        }
      }
    });
  }

  /// By the fifth difference, since central differences across a strong jump would ring. Of a gas it watches the
  /// density and the pressure, which are their own scales. `cells` are those above the faces.
  void find_shares(const Variables cells, std::int64_t stride, std::int64_t length, Sensor& sensor,
                   Pack* shares) const {
    std::fill_n(shares, length / lanes, Pack(1.0));
    if (!limits_) {
      return;
    }
    const Variables below = is_gas() ? cells.from(-stride) : sensor.below.of(cells.from(-stride), length);
    const Variables above = is_gas() ? cells : sensor.above.of(cells, length);
    for (std::int64_t v = 0; v < cells.count; v += is_gas() ? cells.count - 1 : 1) {
      for (std::int64_t i = 0; i < length; i += lanes) {
        const auto across = [&](int k) {
          return Pack::load(cells[v] + i + k * stride) - Pack::load(cells[v] + i - (k + 1) * stride);
        };
        Smoothness::lower(shares[i / lanes], abs(fma(10.0, across(0), fma(-5.0, across(1), across(2)))),
                          0.05 * min(Pack::load(below[v] + i), Pack::load(above[v] + i)));
      }
    }
  }

  bool limits_;
};

}  // namespace methods
