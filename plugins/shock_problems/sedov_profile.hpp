// The similarity solution of a point blast in a cold gas of density 1, in d dimensions.
//
// With the shock at R(t) ~ t^delta, delta = 2 / (d + 2), and xi = r / R:
//     u = delta (r / t) V,   rho = G,   c^2 = (delta r / t)^2 Z.
// Conservation of energy gives Z = gamma (gamma - 1) (1 - V) V^2 / (2 (gamma V - 1)), and xi(V) is a product of
// powers. G follows from the continuity equation, d ln G = (dV + d V d ln xi) / (1 - V), which is integrated here
// since its closed form is singular at gamma = 2.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <stdexcept>
#include <vector>

namespace shock_problems {

class SedovProfile {
 public:
  struct Point {
    double log_radius;  ///< ln xi
    double v;
    double log_density;
    double log_pressure;  ///< of p / (dR/dt)^2
  };

  SedovProfile() = default;

  SedovProfile(int dimension, double gamma) : d_(dimension), gamma_(gamma), delta_(2.0 / (d_ + 2.0)) {
    if (gamma * (d_ - 2.0) >= 3.0 * d_ - 2.0) {
      throw std::invalid_argument("in 3D with gamma >= 7 the blast has a hollow core, which is not implemented");
    }
    constexpr int intervals = 20000;
    constexpr double least_radius = 1e-5;
    // The parameter is s = ln((gamma V - 1) / its value at the shock), with points crowded at the shock.
    const double last = std::log(least_radius) / centre_exponent();
    points_.push_back(point_at(0.0, std::log((gamma + 1.0) / (gamma - 1.0))));
    for (int i = 1; i <= intervals; ++i) {
      const double s = last * std::pow(static_cast<double>(i) / intervals, 3.0);
      const Point outer = points_.back();
      const Point bare = point_at(s, 0.0);
      const double v = 0.5 * (outer.v + bare.v);
      const Point inner = point_at(
          s, outer.log_density + (bare.v - outer.v + d_ * v * (bare.log_radius - outer.log_radius)) / (1.0 - v));
      energy_ += 0.5 * (shell_energy(outer) + shell_energy(inner)) * (outer.log_radius - inner.log_radius);
      points_.push_back(inner);
    }
    energy_ += std::exp(points_.back().log_pressure + d_ * points_.back().log_radius) / ((gamma - 1.0) * d_);
    constexpr std::array unit_sphere{2.0, 2.0 * std::numbers::pi, 4.0 * std::numbers::pi};
    energy_ *= unit_sphere.at(dimension - 1) * delta_ * delta_;
  }

  [[nodiscard]] double shock_radius(double energy, double time) const {
    return std::pow(energy * time * time / energy_, 0.5 * delta_);
  }
  [[nodiscard]] double delta() const { return delta_; }

  /// For 0 <= xi <= 1. Inside the last tabulated radius it is that point's.
  [[nodiscard]] Point at(double xi) const {
    const double log_radius = std::max(std::log(xi), points_.back().log_radius);
    const auto inner = std::partition_point(points_.begin() + 1, points_.end() - 1,
                                            [&](const Point& point) { return point.log_radius > log_radius; });
    const Point& outer = *(inner - 1);
    const double share = (outer.log_radius - log_radius) / (outer.log_radius - inner->log_radius);
    return {log_radius, std::lerp(outer.v, inner->v, share), std::lerp(outer.log_density, inner->log_density, share),
            std::lerp(outer.log_pressure, inner->log_pressure, share)};
  }

 private:
  /// xi ~ (gamma V - 1) to this power near the centre.
  [[nodiscard]] double centre_exponent() const { return (gamma_ - 1.0) / (2.0 * (gamma_ - 1.0) + d_); }

  [[nodiscard]] Point point_at(double s, double log_density) const {
    const double shock_v = 2.0 / (gamma_ + 1.0);
    const double shock_excess = gamma_ * shock_v - 1.0;
    const double v = (1.0 + shock_excess * std::exp(s)) / gamma_;
    const double slope = 0.5 * delta_ * (2.0 + d_ * (gamma_ - 1.0));
    const double exponent = gamma_ / slope * (0.5 * d_ * delta_ * delta_ * (2.0 - gamma_) / gamma_ + centre_exponent());
    const double log_radius = -delta_ * std::log(v / shock_v) + centre_exponent() * s -
                              exponent * std::log((1.0 - slope * v) / (1.0 - slope * shock_v));
    const double log_z_over_gamma = std::log(0.5 * (gamma_ - 1.0) * (1.0 - v) * v * v / shock_excess) - s;
    return {log_radius, v, log_density, log_density + 2.0 * log_radius + log_z_over_gamma};
  }

  /// Per unit of ln xi.
  [[nodiscard]] double shell_energy(const Point& point) const {
    const double kinetic = 0.5 * std::exp(point.log_density + 2.0 * point.log_radius) * point.v * point.v;
    return (kinetic + std::exp(point.log_pressure) / (gamma_ - 1.0)) * std::exp(d_ * point.log_radius);
  }

  double d_ = 0.0;
  double gamma_ = 0.0;
  double delta_ = 0.0;
  double energy_ = 0.0;  // E t^2 / R^(d + 2)
  std::vector<Point> points_;
};

}  // namespace shock_problems
