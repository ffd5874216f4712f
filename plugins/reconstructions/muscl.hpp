#pragma once

#include <fluxlab/reconstruction.hpp>

namespace reconstructions {

using namespace fluxlab;

class Muscl final : public FaceReconstruction<Muscl, 2> {
 public:
  static Description describe() {
    return {
        .name = "muscl",
        .summary = "Second order: limited slopes of the primitive variables.",
        .citation = "B. van Leer, J. Comput. Phys. 32 (1979) 101-136",
        .parameters = {{"limiter", Type::choice, "mc is the monotonised central limiter", "mc", "minmod|van_leer|mc"}}};
  }

  explicit Muscl(const Parameters& parameters)
      : harmonic_(parameters.text("limiter") == "van_leer"),
        steepness_(parameters.text("limiter") == "minmod" ? 0.5 : 1.0) {}

  template <class Real, int D>
  [[nodiscard]] FaceStates<Real, D> face_states(const Stencil<Real, D, 2>& cells, const Gas& /*gas*/) const {
    if (harmonic_) {
      return limited<Real, D>(cells, [](Real a, Real b) { return select(a * b > 0.0, a * b / (a + b), 0.0); });
    }
    // The central slope, clamped to what both one-sided slopes allow: nothing if their signs differ.
    return limited<Real, D>(cells, [steepness = steepness_](Real a, Real b) {
      return min(max(0.25 * (a + b), steepness * min(max(a, b), 0.0)), steepness * max(min(a, b), 0.0));
    });
  }

 private:
  template <class Real, int D, class Limiter>
  static FaceStates<Real, D> limited(const Stencil<Real, D, 2>& cells, const Limiter& half_slope) {
    FaceStates<Real, D> face{};
    const auto limit = [&](const auto& variable) {
      const Real across = variable(cells[2]) - variable(cells[1]);
      variable(face.left) = variable(cells[1]) + half_slope(variable(cells[1]) - variable(cells[0]), across);
      variable(face.right) = variable(cells[2]) - half_slope(variable(cells[3]) - variable(cells[2]), across);
    };
    limit([](auto& state) -> auto& { return state.density; });
    limit([](auto& state) -> auto& { return state.pressure; });
#pragma GCC unroll 3
    for (int d = 0; d < D; ++d) {
      limit([d](auto& state) -> auto& { return state.velocity[d]; });
    }
    return face;
  }

  bool harmonic_;
  double steepness_;
};

}  // namespace reconstructions
