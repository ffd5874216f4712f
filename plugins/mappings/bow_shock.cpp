#include <algorithm>
#include <cmath>
#include <fluxlab/initial_condition.hpp>
#include <fluxlab/mapping.hpp>
#include <numbers>

namespace {

using namespace fluxlab;

/// The density ahead of a normal shock over that behind it.
double thinning(double mach, double gamma) { return (gamma - 1.0 + 2.0 / (mach * mach)) / (gamma + 1.0); }

class BowShock final : public Mapping {
 public:
  static Description describe() {
    return {
        .name = "bow_shock",
        .summary =
            "Rays in front of a cylinder of radius 1 at the origin, for a stream along x. xi runs from 0 in the "
            "stream to 1 on the cylinder, and eta from -1 to 1 around it. Lines of constant xi follow Billig's "
            "estimate of the bow shock.",
        .citation = "F. S. Billig, J. Spacecraft Rockets 4 (1967) 822-823",
        .parameters = {
            {"mach", Type::real, "of the stream", "20", "[1.5, inf)"},
            {"gamma", Type::real, "of the gas", "1.4", "(1, inf)"},
            {"depth", Type::real, "of the mesh, over the distance from the cylinder to that shock", "1.5", "(0, inf)"},
            {"angle", Type::real, "in degrees, between the nose and the ray of eta = 1", "90", "(0, 120]"}}};
  }

  BowShock(const Parameters& parameters, const Setting& setting)
      : mach_(parameters.real("mach")),
        angle_(parameters.real("angle") * std::numbers::pi / 180.0),
        // Billig measured in air. A gas that is compressed less has a thicker layer. One that is compressed more
        // has a thinner one at the nose, but hardly at the flanks.
        depth_(parameters.real("depth") * thinning(mach_, std::max(1.4, parameters.real("gamma"))) /
               thinning(mach_, 1.4)) {
    require_dimension(setting, 2);
  }

  [[nodiscard]] Vector place(const Vector& logical) const override {
    const double angle = angle_ * logical.y();
    const double radius = 1.0 + (1.0 - logical.x()) * depth_ * (shock_radius(angle) - 1.0);
    return {-radius * std::cos(angle), radius * std::sin(angle), 0.0};
  }

 private:
  /// Where a ray meets the hyperbola that has Billig's distance and curvature at the nose, and Mach lines for
  /// asymptotes: (nose + a - r cos)^2 = a^2 + (M^2 - 1) (r sin)^2.
  [[nodiscard]] double shock_radius(double angle) const {
    const double nose = 1.0 + 0.386 * std::exp(4.67 / (mach_ * mach_));
    const double radius_of_curvature = 1.386 * std::exp(1.8 / std::pow(mach_ - 1.0, 0.75));
    const double a = radius_of_curvature * (mach_ * mach_ - 1.0);
    const double product = nose * (nose + 2.0 * a);
    const double across = std::sqrt((mach_ * mach_ - 1.0) * product) * std::sin(angle);
    return product / ((nose + a) * std::cos(angle) + std::hypot(a * std::cos(angle), across));
  }

  double mach_;
  double angle_;
  double depth_;
};

}  // namespace

FLUXLAB_EXPORT_PLUGINS(BowShock)
