// A boundary as users write them: it gives values at the ghost cells' midpoints, and declares nothing.
#include <fluxlab/boundary_condition.hpp>
#include <numbers>

namespace {

using namespace fluxlab;

class EnteringWave final : public BoundaryCondition {
 public:
  static Description describe() { return {"entering_wave", "A density wave that moves along x at speed 3."}; }
  explicit EnteringWave(const Setting& setting) : mesh_(setting.mesh) {}

  [[nodiscard]] Primitive state(const Ghost& ghost) const override {
    const Vector point = cell_point(mesh_, ghost.cell);
    return {1.0 + 0.2 * std::sin(2.0 * std::numbers::pi * (point.x() + point.y() - 3.0 * ghost.time)),
            Vector(3.0, 0.0, 0.0), 1.0};
  }

 private:
  Mesh mesh_;
};

}  // namespace

FLUXLAB_EXPORT_PLUGINS(EnteringWave)
