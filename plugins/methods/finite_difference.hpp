#pragma once

#include <fluxlab/face_method.hpp>

#include "order.hpp"
#include "smoothness.hpp"

namespace methods {

class FiniteDifference final : public FaceMethod<FiniteDifference, 3, true> {
 public:
  static Description describe() {
    return {
        .name = "finite_difference",
        .summary =
            "Fifth order on point values, or seventh with weno7: the flux of interpolated states, with central "
            "corrections from the cells' own fluxes.",
        .citation = "Y. Jiang, C.-W. Shu, M. Zhang, SIAM J. Sci. Comput. 35 (2013) A1137-A1160",
        .parameters = {{"limit_corrections", Type::boolean,
                        "drop the corrections next to a jump in density or pressure; false is the scheme as published",
                        "true"}},
        .claims = all_claims};
  }

  explicit FiniteDifference(const Parameters& parameters) : limits_(parameters.boolean("limit_corrections")) {}

  [[nodiscard]] MethodDefaults defaults() const override { return {"hllc", "weno5", "ssprk104", 2.7}; }

  [[nodiscard]] MethodTraits traits(const Parts& parts) const override {
    MethodTraits traits = FaceMethod::traits(parts);
    traits.corners = false;
    limit_order(traits, parts, 5, 8, "weno5");
    return traits;
  }

  /// The correction is -h^2/24 f'' + 7 h^4/5760 f'''' - ...: the central flux of order 6 or 8, less the central
  /// interpolant of f of that order.
  template <class Real, int D>
  [[nodiscard]] Conserved<Real, D> flux(const Around<Real, D>& face, const Conserved<Real, D>& midpoint) const {
    const auto pair = [&](int k) { return face.gas.flux(face.cell(-k)) + face.gas.flux(face.cell(k + 1)); };
    const Conserved<Real, D> inner = pair(0);
    // In differences, which vanish exactly in a uniform flow.
    const Conserved<Real, D> correction = face.reach() > 3
                                              ? (-139.0 / 840 + 245.0 / 2048) * (pair(1) - inner) +
                                                    (29.0 / 840 - 49.0 / 2048) * (pair(2) - inner) +
                                                    (-3.0 / 840 + 5.0 / 2048) * (pair(3) - inner)
                                              : (-137.0 / 3840) * (pair(1) - inner) + (19.0 / 3840) * (pair(2) - inner);
    const Real share =
        limits_ ? smoothness(roughness(face, &State<Real, D>::density), roughness(face, &State<Real, D>::pressure))
                : 1.0;
    return midpoint + share * correction;
  }

 private:
  /// By the fifth difference. Central differences across a strong jump would ring.
  template <class Real, int D>
  static Roughness<Real> roughness(const Around<Real, D>& face, Real State<Real, D>::* variable) {
    const auto across = [&](int k) { return face.cell(k + 1).*variable - face.cell(-k).*variable; };
    return {abs(fma(10.0, across(0), fma(-5.0, across(1), across(2)))),
            0.05 * min(face.cell(0).*variable, face.cell(1).*variable)};
  }

  bool limits_;
};

}  // namespace methods
