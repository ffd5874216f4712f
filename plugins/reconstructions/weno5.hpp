#pragma once

#include <fluxlab/reconstruction.hpp>
#include <limits>

namespace reconstructions {

using namespace fluxlab;

/// It reconstructs the conserved variables: only their cell averages are known beyond second order.
class Weno5 final : public FaceReconstruction<Weno5, 3> {
 public:
  static Description describe() {
    return {
        .name = "weno5",
        .summary =
            "WENO with Z weights, free of any scale. Fifth order in 1D; in 2D and 3D, second order on nonlinear flows.",
        .citation = "R. Borges, M. Carmona, B. Costa, W. S. Don, J. Comput. Phys. 227 (2008) 3191-3211",
        .parameters = {
            {"characteristic", Type::boolean, "reconstruct the waves' amplitudes, which oscillates less", "false"}}};
  }

  explicit Weno5(const Parameters& parameters) : characteristic_(parameters.boolean("characteristic")) {}

  template <class Real, int D>
  [[nodiscard]] FaceStates<Real, D> face_states(const Stencil<Real, D, 3>& cells, const Gas& gas) const {
    using Variables = Conserved<Real, D>;
    std::array<Variables, 5> jumps{};
    for (std::size_t k = 0; k < jumps.size(); ++k) {
      jumps[k] = gas.conserved(cells[k + 1]) - gas.conserved(cells[k]);
    }
    const Waves<Real, D> waves(cells[2], cells[3], gas);
    for (std::size_t k = 0; k < jumps.size() && characteristic_; ++k) {
      jumps[k] = waves.amplitudes(jumps[k]);
    }
    Variables left{};
    Variables right{};
    for (int index = 0; index < D + 2; ++index) {
      const auto jump = [&](int k) { return component(jumps[k], index); };
      component(left, index) = rise(jump(0), jump(1), jump(2), jump(3));
      component(right, index) = rise(jump(4), jump(3), jump(2), jump(1));
    }
    if (characteristic_) {
      left = waves.conserved(left);
      right = waves.conserved(right);
    }
    return {gas.primitive(gas.conserved(cells[2]) + left), gas.primitive(gas.conserved(cells[3]) - right)};
  }

  [[nodiscard]] Stability stability() const override { return {.cfl = 0.4, .least_time_order = 3}; }

 private:
  /// The eigenvectors of the flux's Jacobian at the mean of two states. Amplitudes are stored with the slow wave
  /// as mass, the fast one as energy, and the contact and shear waves as momentum.
  template <class Real, int D>
  class Waves {
   public:
    Waves(const State<Real, D>& left, const State<Real, D>& right, const Gas& gas)
        : c_(sqrt(gas.gamma() * (left.pressure + right.pressure) / (left.density + right.density))), gas_(gas) {
      for (int d = 0; d < D; ++d) {
        u_[d] = 0.5 * (left.velocity[d] + right.velocity[d]);
      }
    }

    [[nodiscard]] Conserved<Real, D> amplitudes(const Conserved<Real, D>& jump) const {
      const Real inverse = 1.0 / c_;
      const Real acoustic = (gas_.gamma() - 1.0) * square(inverse) *
                            (jump.energy - dot(u_, jump.momentum) + 0.5 * dot(u_, u_) * jump.mass);
      const Real motion = (jump.momentum[0] - u_[0] * jump.mass) * inverse;
      Conserved<Real, D> waves{0.5 * (acoustic - motion), {jump.mass - acoustic}, 0.5 * (acoustic + motion)};
      for (int d = 1; d < D; ++d) {
        waves.momentum[d] = jump.momentum[d] - u_[d] * jump.mass;
      }
      return waves;
    }

    [[nodiscard]] Conserved<Real, D> conserved(const Conserved<Real, D>& waves) const {
      const Real acoustic = waves.mass + waves.energy;
      const Real motion = (waves.energy - waves.mass) * c_;
      const Real mass = acoustic + waves.momentum[0];
      Conserved<Real, D> jump{mass,
                              {mass * u_[0] + motion},
                              0.5 * dot(u_, u_) * mass + gas_.heat_capacity() * c_ * c_ * acoustic + motion * u_[0]};
      for (int d = 1; d < D; ++d) {
        jump.momentum[d] = mass * u_[d] + waves.momentum[d];
        jump.energy += u_[d] * waves.momentum[d];
      }
      return jump;
    }

   private:
    std::array<Real, D> u_{};
    Real c_;
    Gas gas_;
  };

  template <class Real, int D>
  static Real& component(Conserved<Real, D>& variables, int index) {
    if (index < D) {
      return variables.momentum[index];
    }
    return index == D ? variables.mass : variables.energy;
  }

  /// From a cell's average to its face, given the four jumps of its stencil in order towards and past the face.
  template <class Real>
  static Real rise(Real a, Real b, Real c, Real d) {
    constexpr double curvature = 13.0 / 3.0;
    const Real far = curvature * square(b - a) + square(3.0 * b - a);
    const Real middle = curvature * square(c - b) + square(c + b);
    const Real near = curvature * square(d - c) + square(3.0 * c - d);
    // The indicators are divided by their sum, so the small number that guards against 0 / 0 has no units.
    const Real inverse = 1.0 / (far + middle + near + std::numeric_limits<double>::min());
    const auto squared = [&](Real indicator) { return square(indicator * inverse + 1e-30); };
    const Real tau = square((far - near) * inverse);
    // d_k (1 + (tau / beta_k)^2), times the product of all beta^2.
    const Real far_weight = (squared(far) + tau) * (squared(middle) * squared(near));
    const Real middle_weight = 6.0 * (squared(middle) + tau) * (squared(far) * squared(near));
    const Real near_weight = 3.0 * (squared(near) + tau) * (squared(far) * squared(middle));
    const Real share = 1.0 / (6.0 * (far_weight + middle_weight + near_weight));
    return (far_weight * share) * (5.0 * b - 2.0 * a) + (middle_weight * share) * (b + 2.0 * c) +
           (near_weight * share) * (4.0 * c - d);
  }

  bool characteristic_;
};

}  // namespace reconstructions
