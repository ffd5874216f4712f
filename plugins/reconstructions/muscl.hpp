#pragma once

#include <fluxlab/cell_reconstruction.hpp>
#include <fluxlab/componentwise.hpp>
#include <fluxlab/means.hpp>

namespace reconstructions {

using namespace fluxlab;

class Muscl final : public CellReconstruction<Muscl, 2, 2> {
 public:
  static Description describe() {
    return {
        .name = "muscl",
        .summary = "Second order: limited slopes of the primitive variables.",
        .citation = "B. van Leer, J. Comput. Phys. 32 (1979) 101-136",
        .parameters = {{"limiter", Type::choice, "mc is the monotonised central limiter", "mc", "minmod|van_leer|mc"}}};
  }

  explicit Muscl(const Parameters& parameters)
      : harmonic_(parameters.text("limiter") == "van_leer"), central_(parameters.text("limiter") == "mc") {}

  template <class Real, int D>
  [[nodiscard]] Edges<Real, D> edges(const CellStencil<Real, D, 2>& cells, const Gas& /*gas*/) const {
    if (central_) {
      return limited<monotonised_central<Real>, Real, D>(cells);
    }
    return harmonic_ ? limited<harmonic_slope<Real>, Real, D>(cells) : limited<minmod<Real>, Real, D>(cells);
  }

 private:
  template <auto Slope, class Real, int D>
  static Edges<Real, D> limited(const CellStencil<Real, D, 2>& cells) {
    const State<Real, D> slopes =
        componentwise([](Real below, Real cell, Real above) { return Slope(cell - below, above - cell); }, cells[0],
                      cells[1], cells[2]);
    // Fused, since the limiter keeps the adders busy; halving is exact, so no bit changes.
    const auto edge = [&](double side) {
      return componentwise([side](Real slope, Real cell) { return fma(side, slope, cell); }, slopes, cells[1]);
    };
    return {edge(-0.5), edge(0.5)};
  }

  bool harmonic_;
  bool central_;
};

}  // namespace reconstructions
