#include <fluxlab/time_integrator.hpp>

using namespace fluxlab;

class MyIntegrator final : public TimeIntegrator {
 public:
  static Description describe() {
    return {.name = "my_plugin", .summary = "Strong-stability-preserving Runge-Kutta: four stages, third order."};
  }

  // Each stage is U <- U + start_weight (U^n - U) + step_weight dt L(U).
  [[nodiscard]] std::vector<Stage> stages() const override {
    return {{0.0, 0.5}, {0.0, 0.5}, {2.0 / 3.0, 1.0 / 6.0}, {0.0, 0.5}};
  }

  [[nodiscard]] int order() const override { return 3; }
};

FLUXLAB_EXPORT_PLUGINS(MyIntegrator)
