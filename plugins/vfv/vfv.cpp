// The viscosity finite volume flux, in the form that docs/numerics.md gives. With <a> the mean and [a] the jump:
//     Up(r) = <r><u> - (|<u>| / 2 + h^epsilon) [r]
//     mass: Up(rho)    momentum: Up(m) + <p> n - h^(alpha - 1) [u]
//     energy: Up(E) + (p_L u_R + p_R u_L) / 2 - h^(alpha - 1) [|u|^2 / 2]
#include <algorithm>
#include <fluxlab/numerical_flux.hpp>

namespace {

using namespace fluxlab;

class Vfv final : public FaceFlux<Vfv> {
 public:
  static Description describe() {
    return {.name = "vfv",
            .summary =
                "The viscosity finite volume flux. Its diffusion is a power of the mesh width, so it expects units of "
                "order 1.",
            .citation = "E. Feireisl, M. Lukáčová-Medviďová, H. Mizerová, Numer. Math. 144 (2020) 89-132",
            .parameters = {{"epsilon", Type::real, "the diffusion of all variables is h^epsilon", "0.2", "(-1, inf)"},
                           {"alpha", Type::real, "the viscosity is h^(alpha - 1)", "1.8", "(0, inf)"},
                           {"viscosity", Type::choice,
                            "on all components of the momentum, or on the normal one as in the paper's 2D tables",
                            "full", "full|normal"},
                           {"limit_step", Type::boolean, "shorten the time step where the CFL condition is not enough",
                            "true"}},
            .claims = "positivity"};
  }

  Vfv(const Parameters& parameters, const Setting& setting)
      : setting_(setting),
        full_(parameters.text("viscosity") == "full"),
        limits_step_(parameters.boolean("limit_step")) {
    for (int axis = 0; axis < setting.mesh.dimension; ++axis) {
      diffusion_[axis] = std::pow(cell_width(setting.mesh, axis), parameters.real("epsilon"));
      viscosity_[axis] = std::pow(cell_width(setting.mesh, axis), parameters.real("alpha") - 1.0);
    }
  }

  template <class Real, int D>
  [[nodiscard]] Conserved<Real, D> flux(const State<Real, D>& left, const State<Real, D>& right,
                                        const Face& face) const {
    const double viscosity = viscosity_[face.axis];
    const Real half_mean = 0.25 * (left.velocity[0] + right.velocity[0]);
    const Real spread = abs(half_mean) + diffusion_[face.axis];
    // Up(r) = from_left r_L + from_right r_R, so the kinetic terms share the two sides' mass fluxes.
    const Real from_left = half_mean + spread;
    const Real from_right = half_mean - spread;
    const Real left_mass = from_left * left.density;
    const Real right_mass = from_right * right.density;
    const Real left_weight = left_mass + viscosity;
    const Real right_weight = right_mass - viscosity;

    Conserved<Real, D> flux{left_mass + right_mass, {}, {}};
    for (int d = 0; d < D; ++d) {
      const bool viscous = d == 0 || full_;
      flux.momentum[d] = (viscous ? left_weight : left_mass) * left.velocity[d] +
                         (viscous ? right_weight : right_mass) * right.velocity[d];
    }
    flux.momentum[0] += 0.5 * (left.pressure + right.pressure);
    const auto twice_energy = [&](const State<Real, D>& own, Real share, Real weight, Real other_velocity) {
      return fma(weight, dot(own.velocity, own.velocity),
                 own.pressure * fma(2.0 * face.gas.heat_capacity(), share, other_velocity));
    };
    flux.energy = 0.5 * (twice_energy(left, from_left, left_weight, right.velocity[0]) +
                         twice_energy(right, from_right, right_weight, left.velocity[0]));
    return flux;
  }

  /// Forward Euler needs three things of the step, each a rate summed over the axes.
  [[nodiscard]] double step_limit(const Bounds& bounds) const override {
    if (!limits_step_) {
      return NumericalFlux::step_limit(bounds);
    }
    double diffusive = 0.0;
    double acoustic = 0.0;
    double heating = 0.0;
    for (int axis = 0; axis < setting_.mesh.dimension; ++axis) {
      const double h = cell_width(setting_.mesh, axis);
      const double s = bounds.greatest_wave_speed[axis];
      const double c = bounds.greatest_sound_speed;
      // The explicit diffusion must not overshoot.
      diffusive += (2.0 * (diffusion_[axis] + viscosity_[axis] / bounds.least_density) + s) / h;
      // The diffusion must outweigh the growth of central differences, dt (|u| + c)^2 / h. The ratio is convex
      // in |u|, so the worst cell is at rest or the fastest.
      const double damping = 2.0 * diffusion_[axis] + viscosity_[axis] / bounds.greatest_density;
      acoustic += std::max(c * c / damping, s * s / (s - c + damping)) / h;
      // A cold cell beside a hot one must gain more energy by diffusion than the pressure jump makes kinetic.
      heating +=
          (setting_.gamma - 1.0) * bounds.greatest_pressure / (8.0 * diffusion_[axis] * bounds.least_density * h);
    }
    constexpr double margin = 0.9;
    return margin / std::max({diffusive, acoustic, heating});
  }

  [[nodiscard]] Stability stability() const override { return {.cfl = 0.3}; }

 private:
  Setting setting_;
  bool full_;
  bool limits_step_;
  std::array<double, 3> diffusion_{};
  std::array<double, 3> viscosity_{};
};

}  // namespace

FLUXLAB_EXPORT_PLUGINS(Vfv)
