// A boundary that gives values at the ghost cells' midpoints or their averages, and may say which.
#include <fluxlab/boundary_condition.hpp>
#include <numbers>

namespace {

using namespace fluxlab;

class EnteringWave final : public BoundaryCondition {
 public:
  static Description describe() {
    return {.name = "entering_wave",
            .summary = "A density wave that moves along x at speed 3.",
            .parameters = {{"averages", Type::boolean, "along x", "false"},
                           {"says", Type::boolean, "what it gives", "true"}}};
  }
  EnteringWave(const Parameters& parameters, const Setting& setting)
      : mesh_(setting.mesh), averages_(parameters.boolean("averages")), says_(parameters.boolean("says")) {}

  [[nodiscard]] BoundaryValues stated_values() const override {
    const BoundaryValues values = averages_ ? BoundaryValues::averages : BoundaryValues::midpoints;
    return says_ ? values : BoundaryValues::unstated;
  }

  [[nodiscard]] Primitive state(const Ghost& ghost) const override {
    const Vector point = cell_point(mesh_, ghost.cell);
    const double half_phase = std::numbers::pi * cell_width(mesh_, 0);
    const double amplitude = averages_ ? 0.2 * std::sin(half_phase) / half_phase : 0.2;
    return {1.0 + amplitude * std::sin(2.0 * std::numbers::pi * (point.x() + point.y() - 3.0 * ghost.time)),
            Vector(3.0, 0.0, 0.0), 1.0};
  }

 private:
  Mesh mesh_;
  bool averages_;
  bool says_;
};

}  // namespace

FLUXLAB_EXPORT_PLUGINS(EnteringWave)
