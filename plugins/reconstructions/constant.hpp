#pragma once

#include <fluxlab/reconstruction.hpp>

namespace reconstructions {

using namespace fluxlab;

class Constant final : public FaceReconstruction<Constant, 1> {
 public:
  static Description describe() {
    return {.name = "constant", .summary = "First order: the face states are the cell states."};
  }

  template <class Real, int D>
  [[nodiscard]] FaceStates<Real, D> face_states(const Stencil<Real, D, 1>& cells, const Gas& /*gas*/) const {
    return {cells[0], cells[1]};
  }

  [[nodiscard]] bool piecewise_constant() const override { return true; }
  [[nodiscard]] Stability stability() const override { return {}; }
};

}  // namespace reconstructions
