#pragma once

#include <fluxlab/cell_places.hpp>
#include <optional>

#include "formula.hpp"

namespace expressions {

/// The height of a bed, from the parameter `height`.
class Terrain {
 public:
  using Vector = fluxlab::Vector;

  explicit Terrain(const fluxlab::Parameters& parameters)
      : height_(parameters.text("height"), "height", {"x", "y"}, parameters) {}

  [[nodiscard]] bool depends_on(int axis) const { return axis < 2 && height_.uses(axis == 0 ? "x" : "y"); }
  [[nodiscard]] double height(const Vector& point) const { return height_({point.data(), 2}); }

  /// At the midpoint of a cell, to sixth order, where the bed is smooth across it. Elsewhere it is the mean over the
  /// cell, so that a kink or a steep bank exerts the right force in all.
  [[nodiscard]] double slope(const Vector& midpoint, int axis, double width) const {
    const auto secant = [&](double length) {
      const Vector half = 0.5 * length * Vector::Unit(axis);
      return (height(midpoint + half) - height(midpoint - half)) / length;
    };
    const double whole = secant(width);
    const double half = secant(0.5 * width);
    const double quarter = secant(0.25 * width);
    const double coarse = half + (half - whole) / 3.0;
    const double fine = quarter + (quarter - half) / 3.0;
    return std::abs(fine - coarse) <= 0.1 * std::abs(fine - whole) ? fine + (fine - coarse) / 15.0 : whole;
  }

  /// A point where it jumps or is not finite, on some lines across the mesh.
  [[nodiscard]] std::optional<Vector> find_step(const fluxlab::Geometry& geometry) const {
    const std::vector<Stretch> stretches = stretches_of(geometry);
    double least = HUGE_VAL;
    double greatest = -HUGE_VAL;
    for (const Stretch& stretch : stretches) {
      least = std::min(least, stretch.at_start);
      greatest = std::max(greatest, stretch.at_start);
    }
    const double tolerance = 1e-5 * (greatest - least) + 1e-12 * std::max(std::abs(least), std::abs(greatest));
    for (const Stretch& stretch : stretches) {
      if (std::optional<Vector> step = find_step(stretch, tolerance)) {
        return step;
      }
    }
    return std::nullopt;
  }

 private:
  struct Stretch {
    Vector start;
    Vector end;
    double at_start;
    double at_middle;
    double at_end;

    [[nodiscard]] Vector middle() const { return 0.5 * (start + end); }
    /// It shrinks with the length, unless there is a jump.
    [[nodiscard]] double bend() const { return std::abs(at_start - 2.0 * at_middle + at_end); }
  };

  [[nodiscard]] Stretch between(const Vector& start, const Vector& end) const {
    return {start, end, height(start), height(0.5 * (start + end)), height(end)};
  }

  /// Where a point of the mesh's box lies, between the corners of its cell.
  static Vector mapped_point(const fluxlab::Geometry& geometry, const Vector& logical) {
    const fluxlab::Mesh& mesh = geometry.mesh();
    fluxlab::Index cell{};
    Vector share = Vector::Zero();
    for (int d = 0; d < mesh.dimension; ++d) {
      const double cells = (logical[d] - mesh.lower[d]) / fluxlab::cell_width(mesh, d);
      cell[d] = static_cast<std::int64_t>(cells);
      share[d] = cells - static_cast<double>(cell[d]);
    }
    const std::array<fluxlab::Position, 4> corners = geometry.corners(cell);
    const auto along = [&](int from, int to) -> Vector {
      return (1.0 - share.x()) * fluxlab::as_vector(corners[from]) + share.x() * fluxlab::as_vector(corners[to]);
    };
    return (1.0 - share.y()) * along(0, 1) + share.y() * along(3, 2);
  }

  /// They start a little inside the mesh, since a jump on its side does no harm.
  [[nodiscard]] std::vector<Stretch> stretches_of(const fluxlab::Geometry& geometry) const {
    const fluxlab::Mesh& mesh = geometry.mesh();
    constexpr double inset = 1e-9;
    const int lines = mesh.dimension == 1 ? 1 : 61;
    const int parts = mesh.dimension == 1 ? 4099 : 127;
    std::vector<Stretch> stretches;
    for (int axis = 0; axis < std::min<std::int64_t>(mesh.dimension, 2); ++axis) {
      const auto point = [&](int line, int part) {
        Vector at = Vector::Zero();
        for (int d = 0; d < std::min<std::int64_t>(mesh.dimension, 2); ++d) {
          const double share = d == axis ? inset + (1.0 - 2.0 * inset) * part / parts : (line + 0.5) / lines;
          at[d] = mesh.lower[d] + share * (mesh.upper[d] - mesh.lower[d]);
        }
        return geometry.is_mapped() ? mapped_point(geometry, at) : at;
      };
      for (int number = 0; number < lines * parts; ++number) {
        stretches.push_back(between(point(number / parts, number % parts), point(number / parts, number % parts + 1)));
      }
    }
    return stretches;
  }

  /// Follows the half that bends more.
  [[nodiscard]] std::optional<Vector> find_step(Stretch stretch, double tolerance) const {
    constexpr int halvings = 36;
    for (int halving = 0; halving < halvings && std::isfinite(stretch.bend()); ++halving) {
      if (stretch.bend() <= tolerance) {
        return std::nullopt;
      }
      const Stretch first = between(stretch.start, stretch.middle());
      const Stretch second = between(stretch.middle(), stretch.end);
      stretch = first.bend() > second.bend() ? first : second;
    }
    return stretch.middle();
  }

  Formula height_;
};

}  // namespace expressions
