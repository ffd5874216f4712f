#include <fluxlab/boundary_condition.hpp>

using namespace fluxlab;

class MyBoundary final : public BoundaryCondition {
 public:
  static Description describe() {
    return {.name = "my_plugin",
            .summary = "An outlet at a given pressure.",
            .parameters = {{"pressure", Type::real, "outside", "", "(0, inf)"}}};
  }

  explicit MyBoundary(const Parameters& parameters) : pressure_(parameters.real("pressure")) {}

  [[nodiscard]] Primitive state(const Ghost& ghost) const override {
    Primitive outside = ghost.nearest;
    outside.pressure = pressure_;
    return outside;
  }

 private:
  double pressure_;
};

FLUXLAB_EXPORT_PLUGINS(MyBoundary)
