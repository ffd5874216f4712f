#pragma once

#include <fluxlab/boundary_condition.hpp>
#include <fluxlab/initial_condition.hpp>
#include <numbers>

#include "half_plane.hpp"
#include "streams.hpp"
#include "woodward_colella.hpp"

namespace shock_problems {

using namespace fluxlab;

/// The undisturbed shock: Mach 10, at 60 degrees to the x axis, through (1/6, 0) at time 0.
class ObliqueShock {
 public:
  static constexpr double foot = 1.0 / 6.0;

  /// From the Rankine-Hugoniot conditions, so that any gamma gives a clean shock.
  explicit ObliqueShock(double gamma)
      : ahead_(free_stream(0.0, gamma)), behind_(behind_shock(mach, gamma, {0.5 * std::numbers::sqrt3, -0.5, 0.0})) {}

  [[nodiscard]] const Primitive& behind() const { return behind_; }
  [[nodiscard]] const Primitive& ahead() const { return ahead_; }

  [[nodiscard]] const Primitive& state(const Vector& point, double time) const {
    return point.x() < foot + (point.y() + 2.0 * mach * time) / std::numbers::sqrt3 ? behind_ : ahead_;
  }

 private:
  static constexpr double mach = 10.0;
  Primitive ahead_;
  Primitive behind_;
};

class DoubleMach final : public InitialCondition {
 public:
  static Description describe() {
    return {"double_mach", "The double Mach reflection of a Mach 10 shock, on [0, 4] x [0, 1].",
            woodward_colella_citation};
  }

  explicit DoubleMach(const Setting& setting) { require_dimension(setting, 2); }

  [[nodiscard]] Problem problem() const override {
    return {.upper = {4.0, 1.0, 1.0},
            .end_time = 0.2,
            .boundaries = {"double_mach", "outflow", "double_mach", "double_mach", "periodic", "periodic"}};
  }

  void prepare() override {
    expect_inside("the foot of its shock", 0, ObliqueShock::foot);
    if (covered_box().lower.y() != 0.0) {
      add_warning("its wall belongs at y = 0, which is not the mesh's lower side");
    }
  }

  [[nodiscard]] Primitive state(const Vector& point, double time) const override {
    return ObliqueShock(setting().gamma).state(point, time);
  }

  [[nodiscard]] ConservedVector average(const Cell& cell, double /*time*/) const override {
    const ObliqueShock shock(setting().gamma);
    const Cell flipped{{cell.lower.x(), -cell.upper.y(), 0.0}, {cell.upper.x(), -cell.lower.y(), 0.0}};
    const double share = share_below_line(flipped, 1.0, std::numbers::inv_sqrt3, ObliqueShock::foot);
    return share * conserved(shock.behind()) + (1.0 - share) * conserved(shock.ahead());
  }
};

class DoubleMachSide final : public BoundaryCondition {
 public:
  static Description describe() {
    return {"double_mach",
            "For the double Mach reflection: the undisturbed shock, and a wall on the lower side from x = 1/6 on.",
            woodward_colella_citation};
  }

  explicit DoubleMachSide(const Setting& setting) : mesh_(setting.mesh), shock_(setting.gamma) {}

  /// They are constant but for a jump, so there is nothing to average.
  [[nodiscard]] BoundaryValues stated_values() const override { return BoundaryValues::averages; }

  [[nodiscard]] Primitive state(const Ghost& ghost) const override {
    const Vector point = cell_point(mesh_, ghost.cell);
    if (ghost.axis == 1 && ghost.side == 0) {
      return point.x() < ObliqueShock::foot ? shock_.behind() : ghost.reflection();
    }
    return shock_.state(point, ghost.time);
  }

 private:
  Mesh mesh_;
  ObliqueShock shock_;
};

}  // namespace shock_problems
