#include <fluxlab/initial_condition.hpp>

using namespace fluxlab;

class MyInitial final : public InitialCondition {
 public:
  static Description describe() {
    return {.name = "my_plugin",
            .summary = "A bump of density carried along x. Exact solution.",
            .parameters = {{"width", Type::real, "of the bump", "0.05", "(0, inf)"}}};
  }

  explicit MyInitial(const Parameters& parameters) : width_(parameters.real("width")) {}

  // The defaults of a case that uses it.
  [[nodiscard]] Problem problem() const override {
    return {.end_time = 0.2, .boundaries = all_sides("outflow"), .has_exact_solution = true};
  }

  [[nodiscard]] Primitive state(const Vector& point, double time) const override {
    const double distance = (point.x() - 0.4 - time) / width_;
    return {.density = 1.0 + std::exp(-distance * distance), .velocity = {1.0, 0.0, 0.0}, .pressure = 1.0};
  }

 private:
  double width_;
};

FLUXLAB_EXPORT_PLUGINS(MyInitial)
