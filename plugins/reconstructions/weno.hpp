#pragma once

#include "candidates.hpp"

namespace reconstructions {

template <int Reach>
class Weno final : public JumpRule<Weno<Reach>, Reach> {
 public:
  static Description describe() {
    const std::string order = Reach == 3 ? "Fifth" : "Seventh";
    const std::string tau = Reach == 3 ? "|b0 - b2|" : "|b0 + 3 b1 - 3 b2 - b3|";
    const std::string loss = Reach == 3
                                 ? "Where the first two derivatives both vanish, the greatest error has order 2 to 3, "
                                   "or 3 to 4 if the third does too."
                                 : "Where the first three derivatives all vanish, the greatest error has order 3 to 4.";
    return {.name = "weno" + std::to_string(2 * Reach - 1),
            .summary =
                order +
                " order WENO. With Jiang and Shu's indicators b, its Z weights are d (1 + (tau / b)^exponent), where "
                "tau = " +
                tau + ", and are free of any scale. " + loss +
                " With the method midpoint in 2D and 3D, second order on nonlinear flows.",
            .citation = Reach == 3 ? "R. Borges, M. Carmona, B. Costa, W. S. Don, J. Comput. Phys. 227 (2008) 3191-3211"
                                   : "M. Castro, B. Costa, W. S. Don, J. Comput. Phys. 230 (2011) 1766-1792",
            .parameters = rule_parameters(
                {{"weights", Type::choice,
                  "jiang_shu is d / (epsilon + b)^exponent (J. Comput. Phys. 126, 1996), which loses order at "
                  "extrema until b there is below epsilon",
                  "z", "z|jiang_shu"},
                 {"exponent", Type::integer,
                  "Borges and others take 1, which is sharper; 2 keeps the order at an extremum with curvature", "2",
                  "[1, 2]"},
                 {"epsilon", Type::real, "of the jiang_shu weights, in the units of each variable squared", "1e-6",
                  "[0, inf)"}})};
  }

  Weno(const Parameters& parameters, const Setting& setting)
      : JumpRule<Weno<Reach>, Reach>(parameters, setting),
        classical_(parameters.text("weights") == "jiang_shu"),
        squared_(parameters.integer("exponent") == 2),
        epsilon_(parameters.real("epsilon")) {
    if ((classical_ || !squared_) && Reach > 3) {
      this->add_warning(
          "with the jiang_shu weights or the exponent 1, data with extrema can give order 6 instead of 7");
    }
  }

  template <bool PointValues>
  [[nodiscard]] Candidates<Reach> prepare(const Jumps<Reach>& jumps) const {
    return candidates<PointValues>(jumps);
  }

  template <bool PointValues>
  [[nodiscard]] Rises rule(const Jumps<Reach>& jumps, const Candidates<Reach>& all) const {
    // The defaults get code of their own, since branches among the weights cost registers.
    if (!classical_ && squared_) [[likely]] {
      return blend<PointValues>(jumps, all, factors_of(all, false, true));
    }
    return blend<PointValues>(jumps, all, factors_of(all, classical_, squared_));
  }

 private:
  [[nodiscard]] std::array<Pack, Reach> factors_of(const Candidates<Reach>& all, bool classical, bool squared) const {
    // Each factor is multiplied by the product of all denominators.
    std::array<Pack, Reach> denominators = all.indicator;
    if (classical) {
      const Pack epsilon = min(epsilon_ * all.scale * all.scale, 1e30);
      for_each(denominators, [&](Pack& value, int /*k*/) { value += epsilon; });
    }
    Pack tau = global_indicator(all.indicator);
    if (squared) {
      tau = square(tau);
      for_each(denominators, [](Pack& value, int /*k*/) { value = square(value); });
    }
    std::array<Pack, Reach> factors = products_of_others(denominators);
    if (!classical) {
      const Pack product = product_of_all(denominators);
      for_each(factors, [&](Pack& value, int /*k*/) { value = fma(tau, value, product); });
    }
    return factors;
  }

  template <class Change>
  static void for_each(std::array<Pack, Reach>& values, const Change& change) {
#pragma GCC unroll 4
    for (int k = 0; k < Reach; ++k) {
      change(values[k], k);
    }
  }

  bool classical_;
  bool squared_;
  double epsilon_;
};

}  // namespace reconstructions
