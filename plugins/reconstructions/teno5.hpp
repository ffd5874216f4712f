#pragma once

#include "candidates.hpp"

namespace reconstructions {

class Teno5 final : public JumpRule<Teno5, 3> {
 public:
  static Description describe() {
    return {.name = "teno5",
            .summary =
                "Fifth order targeted ENO. A stencil has its linear weight, or none if its share of (1 + tau / b)^6 is "
                "below the cut-off. The linear weights are those of the full order. It keeps that order at an extremum "
                "with curvature. Where the first two derivatives both vanish, the greatest error has order 2 to 3, or "
                "3 to 4 if the third does too.",
            .citation = "L. Fu, X. Y. Hu, N. A. Adams, J. Comput. Phys. 305 (2016) 333-359",
            .parameters = rule_parameters({{"cutoff", Type::real, "C_T", "1e-5", "(0, 0.1]"}})};
  }

  Teno5(const Parameters& parameters, const Setting& setting)
      : VariableWise(parameters, setting), cutoff_(parameters.real("cutoff")) {}

  template <bool PointValues>
  [[nodiscard]] Candidates<3> prepare(const Jumps<3>& jumps) const {
    return candidates<PointValues>(jumps);
  }

  template <bool PointValues>
  [[nodiscard]] Rises rule(const Jumps<3>& jumps, const Candidates<3>& all) const {
    const Pack tau = global_indicator(all.indicator);
    std::array<Pack, 3> measures = products_of_others(all.indicator);
#pragma GCC unroll 3
    for (std::size_t k = 0; k < 3; ++k) {
      measures[k] *= all.indicator[k] + tau;
    }
    const Pack scale = scale_of(measures);
#pragma GCC unroll 3
    for (Pack& measure : measures) {
      const Pack squared =
          square(max(scale * measure, 1e-20));  // a smaller one is cut off, and its power would be slow
      measure = squared * square(squared);
    }
    const Pack least = cutoff_ * ((measures[0] + measures[2]) + measures[1]);
    const auto kept = [&](std::size_t k) { return select(measures[k] < least, 0.0, 1.0); };
    return blend<PointValues>(jumps, all, {kept(0), kept(1), kept(2)});
  }

 private:
  double cutoff_;
};

}  // namespace reconstructions
