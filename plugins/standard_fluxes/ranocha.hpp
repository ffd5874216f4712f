#pragma once

#include <fluxlab/means.hpp>
#include <fluxlab/numerical_flux.hpp>

namespace standard_fluxes {

using namespace fluxlab;

class Ranocha final : public NumericalFlux {
 public:
  static Description describe() {
    return {.name = "ranocha",
            .summary =
                "Entropy-conservative, kinetic-energy preserving and pressure-equilibrium preserving. It has no "
                "dissipation, so it is for smooth flows, or for the method flux_differencing.",
            .citation = "H. Ranocha, PhD thesis, TU Braunschweig (2018)",
            .claims = "entropy_inequality galilean_invariance scale_invariance"};
  }

  void compute(const FaceRow& row) const override {
    with_dimension(row.dimension, [&](auto dimension) { loop<dimension()>(row); });
  }

  /// The spectrum is imaginary, which methods of order 1 and 2 amplify.
  [[nodiscard]] Stability stability() const override { return {.cfl = 0.45, .least_time_order = 3}; }

 private:
  /// `density` is its logarithmic mean, and `temperature` the inverse of that of density / pressure.
  template <int D>
  static Conserved<Pack, D> flux(const State<Pack, D>& left, const State<Pack, D>& right, Pack density,
                                 Pack temperature, const Gas& gas) {
    const Pack half_mass = density * (0.25 * (left.velocity[0] + right.velocity[0]));
    Conserved<Pack, D> flux{half_mass + half_mass, {}, {}};
    for (int d = 0; d < D; ++d) {
      flux.momentum[d] = half_mass * (left.velocity[d] + right.velocity[d]);
    }
    flux.momentum[0] = fma(0.5, left.pressure + right.pressure, flux.momentum[0]);
    flux.energy = fma(0.5, left.pressure * right.velocity[0] + right.pressure * left.velocity[0],
                      half_mass * fma(2.0 * gas.heat_capacity(), temperature, dot(left.velocity, right.velocity)));
    return flux;
  }

  /// Each mean has a loop of its own, in which its series stays in registers and the divisions overlap.
  template <int D>
  [[gnu::flatten]] static void loop(const FaceRow& row) {
    constexpr std::int64_t piece = 64;
    const Gas gas(row.gamma);
    std::array<Pack, piece> densities;     // NOLINT(*-member-init): written before it is read
    std::array<Pack, piece> temperatures;  // NOLINT(*-member-init)
    for (std::int64_t first = 0; first < row.count; first += piece * lanes) {
      const std::int64_t packs = std::min(piece, (row.count - first + lanes - 1) / lanes);
      const auto left = [&](std::int64_t k) { return load<State, D>(row.left, first + k * lanes); };
      const auto right = [&](std::int64_t k) { return load<State, D>(row.right, first + k * lanes); };
      for (std::int64_t k = 0; k < packs; ++k) {
        densities[k] = logarithmic_mean(left(k).density, right(k).density);
      }
      for (std::int64_t k = 0; k < packs; ++k) {
        temperatures[k] =
            inverse_logarithmic_mean_of_ratios(left(k).density, left(k).pressure, right(k).density, right(k).pressure);
      }
      for (std::int64_t k = 0; k < packs; ++k) {
        store(flux(left(k), right(k), densities[k], temperatures[k], gas), row.flux, first + k * lanes);
      }
    }
  }
};

}  // namespace standard_fluxes
