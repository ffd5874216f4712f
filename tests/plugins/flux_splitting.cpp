// Finite difference WENO with global Lax-Friedrichs flux splitting (Jiang and Shu, J. Comput. Phys. 126, 1996), for the
// Euler equations and for any; and a scheme that shows the stage's length.
#include <fluxlab/face_method.hpp>
#include <fluxlab/general/face_method.hpp>

namespace {

using namespace fluxlab;

/// At the upper face of the middle one. The weights are those of Borges, Carmona, Costa and Don.
Pack weno_face(Pack a, Pack b, Pack c, Pack d, Pack e) {
  const Pack low = 13.0 / 12.0 * square(a - 2.0 * b + c) + 0.25 * square(a - 4.0 * b + 3.0 * c) + 1e-6;
  const Pack middle = 13.0 / 12.0 * square(b - 2.0 * c + d) + 0.25 * square(b - d) + 1e-6;
  const Pack high = 13.0 / 12.0 * square(c - 2.0 * d + e) + 0.25 * square(3.0 * c - 4.0 * d + e) + 1e-6;
  const Pack first = 1.0 + square((low - high) / low);
  const Pack second = 6.0 * (1.0 + square((low - high) / middle));
  const Pack third = 3.0 * (1.0 + square((low - high) / high));
  return (first * (2.0 * a - 7.0 * b + 11.0 * c) + second * (5.0 * c + 2.0 * d - b) + third * (2.0 * c + 5.0 * d - e)) /
         (6.0 * (first + second + third));
}

/// `part(k, sign)` is (f + sign speed u) / 2 in cell k.
auto split_flux(const auto& part) {
  return componentwise(&weno_face, part(-2, 1.0), part(-1, 1.0), part(0, 1.0), part(1, 1.0), part(2, 1.0)) +
         componentwise(&weno_face, part(3, -1.0), part(2, -1.0), part(1, -1.0), part(0, -1.0), part(-1, -1.0));
}

class SplitWeno final : public FaceMethod<SplitWeno, 3, true> {
 public:
  static Description describe() { return {"split_weno", "Of the split fluxes."}; }
  [[nodiscard]] MethodDefaults defaults() const override { return {.integrator = "ssprk104", .cfl = 1.0}; }
  [[nodiscard]] MethodTraits traits(const Parts& parts) const override {
    MethodTraits traits = FaceMethod::traits(parts);
    traits.order = 5;
    return traits;
  }

  template <class Real, int D>
  [[nodiscard]] Conserved<Real, D> flux(const Around<Real, D>& face) const {
    return split_flux([&](int k, double sign) {
      const State<Real, D> cell = face.cell(k);
      return Real(0.5) * (face.euler_flux(cell) + Real(sign * face.greatest_wave_speed[0]) * face.gas.conserved(cell));
    });
  }
};

class GeneralSplitWeno final : public GeneralFaceMethod<GeneralSplitWeno, 3, true> {
 public:
  using GeneralFaceMethod::GeneralFaceMethod;
  static Description describe() { return {"general_split_weno", "Of the split fluxes."}; }
  [[nodiscard]] MethodDefaults defaults() const override { return {.integrator = "ssprk104", .cfl = 1.0}; }
  [[nodiscard]] MethodTraits traits(const Parts& parts) const override {
    MethodTraits traits = GeneralFaceMethod::traits(parts);
    traits.order = 5;
    return traits;
  }

  [[nodiscard]] static Packs flux(const GeneralAround& face) {
    return split_flux([&](int k, double sign) {
      const RowPacks cell = face.cell(k);
      return 0.5 * (face.equations.flux(cell) + sign * face.greatest_wave_speed[0] * face.equations.conserved(cell));
    });
  }
};

/// Only mass moves: the stage's length times the density below the face.
class StageLength final : public FaceMethod<StageLength, 1> {
 public:
  static Description describe() { return {"stage_length", "A flux that tells the stage's length."}; }
  [[nodiscard]] MethodDefaults defaults() const override { return {.integrator = "ssprk104", .cfl = 1.0}; }

  template <class Real, int D>
  [[nodiscard]] Conserved<Real, D> flux(const Around<Real, D>& face) const {
    return {face.stage_step * face.cell(0).density, {}, 0.0};
  }
};

}  // namespace

FLUXLAB_EXPORT_PLUGINS(SplitWeno, GeneralSplitWeno, StageLength)
