#pragma once

#include <fluxlab/geometry.hpp>
#include <fluxlab/initial_condition.hpp>

#include "sedov_profile.hpp"

namespace shock_problems {

using namespace fluxlab;

class Sedov final : public InitialCondition {
 public:
  static Description describe() {
    return {.name = "sedov",
            .summary =
                "A point blast at the origin of [-1.2, 1.2]^d, in 1D, 2D or 3D. Exact solution for vanishing outer "
                "pressure. In 1D the energy is that of both sides of the plane together, so double a value from tables "
                "that count one side.",
            .citation = "L. I. Sedov, Similarity and Dimensional Methods in Mechanics, Academic Press (1959)",
            .parameters = {{"energy", Type::real, "in all of space; it starts within one cell width of the origin", "1",
                            "(0, inf)"},
                           {"pressure", Type::real, "of the gas outside", "1e-6", "(0, inf)"}}};
  }

  explicit Sedov(const Parameters& parameters)
      : energy_(parameters.real("energy")), outside_{1.0, Vector::Zero(), parameters.real("pressure")} {}

  [[nodiscard]] Problem problem() const override {
    return {
        .lower = Vector::Constant(-1.2), .upper = Vector::Constant(1.2), .end_time = 1.0, .has_exact_solution = true};
  }

  void prepare() override {
    const Mesh& mesh = setting().mesh;
    profile_ = SedovProfile(static_cast<int>(mesh.dimension), setting().gamma);
    expect_centre(Vector::Zero(), mesh.dimension);
    if (mesh.dimension > 1 && *std::min_element(mesh.cells, mesh.cells + mesh.dimension) == 1) {
      add_warning(
          "an axis has a single cell, so the blast cannot spread as its exact solution does; for a blast in "
          "fewer dimensions, give mesh.cells fewer numbers");
    }
    if (const Geometry geometry(setting()); geometry.is_mapped()) {
      fit_blast_to(geometry);
    }
  }

  [[nodiscard]] Primitive state(const Vector& point, double time) const override {
    if (time == 0.0 && point.norm() < ball_radius_) {
      // A smooth hill, whose total is found by quadrature on cells of any shape.
      const double height = 3.0 * energy_ / (std::numbers::pi * ball_radius_ * ball_radius_);
      const double shape = 1.0 - point.squaredNorm() / (ball_radius_ * ball_radius_);
      return {1.0, Vector::Zero(), outside_.pressure + (setting().gamma - 1.0) * height * shape * shape};
    }
    const double shock = profile_.shock_radius(energy_, time);
    if (point.norm() >= shock) {
      return outside_;
    }
    const SedovProfile::Point here = profile_.at(point.norm() / shock);
    const double rate = profile_.delta() / time;
    return {std::exp(here.log_density), rate * here.v * point,
            std::pow(rate * shock, 2.0) * std::exp(here.log_pressure)};
  }

  [[nodiscard]] ConservedVector average(const Cell& cell, double time) const override {
    if (time > 0.0 || ball_radius_ > 0.0) {
      return InitialCondition::average(cell, time);
    }
    // Spread over a cube of two cell widths, so that the total is exact wherever the faces lie.
    double per_volume = 1.0;
    for (int axis = 0; axis < setting().mesh.dimension; ++axis) {
      const double width = cell.upper[axis] - cell.lower[axis];
      const double reach = mapped_widths_[axis] > 0.0 ? mapped_widths_[axis] : width;
      // The cube ends with the mesh, unless the origin is on a side: that is a plane of symmetry.
      const double lower = covered_box().lower[axis];
      const double upper = covered_box().upper[axis];
      const bool inside = lower < -1e-9 * reach && upper > 1e-9 * reach;
      const double from = inside ? std::max(lower, -reach) : -reach;
      const double to = inside ? std::min(upper, reach) : reach;
      const double share = (std::min(cell.upper[axis], to) - std::max(cell.lower[axis], from)) / width;
      per_volume *= share < 1e-9 ? 0.0 : share / (to - from);  // a neighbour may touch the cube by rounding
    }
    ConservedVector values = conserved(outside_);
    values[FLUXLAB_ENERGY] += energy_ * per_volume;
    return values;
  }

 private:
  /// Cells differ in size, so the blast takes that of the one which is nearest to the origin.
  void fit_blast_to(const Geometry& geometry) {
    double nearest = HUGE_VAL;
    bool are_boxes = true;
    for_each_cell(whole_box(geometry.mesh()), [&](const Index& cell, std::int64_t /*position*/) {
      const std::array<Position, 4> corners = geometry.corners(cell);
      are_boxes = are_boxes && fills_its_hull(corners);
      if (const double distance = Vector(geometry.centroid(cell).data()).norm(); distance < nearest) {
        const Hull hull = hull_of(corners);
        nearest = distance;
        mapped_widths_ = Vector(hull.upper.data()) - Vector(hull.lower.data());
      }
    });
    ball_radius_ = are_boxes ? 0.0 : 1.5 * mapped_widths_.maxCoeff();
    if (nearest > mapped_widths_.norm()) {
      add_warning("the origin is in no cell of the mapped mesh, so the blast is missing, or a part of it");
    }
  }

  double energy_;
  Primitive outside_;
  SedovProfile profile_;
  Vector mapped_widths_ = Vector::Zero();
  double ball_radius_ = 0.0;  // if the cells are not boxes
};

}  // namespace shock_problems
