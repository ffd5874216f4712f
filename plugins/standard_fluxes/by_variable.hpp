// For any equations, a formula that treats all variables alike. The equations make its ingredients for a chunk of
// faces at a time, and it then works on single numbers, which stay in registers.
#pragma once

#include "for_any_equations.hpp"

namespace standard_fluxes {

/// Of one variable, on one side of a face.
struct Ingredients {
  Pack flux;
  Pack conserved;
};

/// What such a formula may ask of the equations.
struct KnownFace {
  SpeedRange range;

  [[nodiscard]] static Pack flux(const Ingredients& side) { return side.flux; }
  [[nodiscard]] static Pack conserved(const Ingredients& side) { return side.conserved; }
  [[nodiscard]] SpeedRange speeds(const Ingredients& /*left*/, const Ingredients& /*right*/) const { return range; }
  [[nodiscard]] Pack greatest_speed(const Ingredients& /*left*/, const Ingredients& /*right*/) const {
    return max(-range.slowest, range.fastest);
  }
};

template <class Formula>
class ByVariable final : public GeneralFlux {
 public:
  explicit ByVariable(const Setting& setting) : law_(setting), formula_(setting) {}
  static Description describe() { return without_claims(Formula::describe()); }

  [[gnu::flatten]] void compute(const GeneralFaces& request) const override {
    const GeneralFaces row = request;
    const Along along{row.axis, row.greatest_wave_speed};
    for_each_chunk(row.flux.count, row.count, [&](std::int64_t first, std::int64_t length) {
      std::array<Chunk, 5> room;
      const auto find = [&](Operation operation, const Variables& side, Chunk& chunk, const Variables& others = {}) {
        const Variables result = chunk.rows(law_.result_count(operation), length);
        law_.evaluate(operation, length, side.from(first), result, along, others);
        return result;
      };
      const Variables speeds = find(Operation::speeds, row.left, room[0], row.right.from(first));
      const std::array fluxes{find(Operation::flux, row.left, room[1]), find(Operation::flux, row.right, room[2])};
      const std::array amounts{find(Operation::to_conserved, row.left, room[3]),
                               find(Operation::to_conserved, row.right, room[4])};
      for (std::int64_t i = 0; i < std::min(length, row.count - first); i += lanes) {
        const KnownFace face{{Pack::load(speeds[0] + i), Pack::load(speeds[1] + i)}};
        for (std::int64_t v = 0; v < row.flux.count; ++v) {
          const auto side = [&](int k) {
            return Ingredients{Pack::load(fluxes[k][v] + i), Pack::load(amounts[k][v] + i)};
          };
          formula_.flux(side(0), side(1), face, row).store(row.flux[v] + first + i);
        }
      }
    });
  }

  [[nodiscard]] double step_limit(const Ranges& ranges) const override {
    return formula_.step_limit(ranges.greatest_wave_speed);
  }
  [[nodiscard]] Stability stability() const override { return Formula::stability(); }

 private:
  Law law_;
  Formula formula_;
};

}  // namespace standard_fluxes
