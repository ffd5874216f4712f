#include <fluxlab/time_integrator.hpp>

namespace {

using namespace fluxlab;

/// For these methods the order is the number of stages.
class StrongStabilityPreserving final : public TimeIntegrator {
 public:
  explicit StrongStabilityPreserving(std::vector<Stage> stages) : stages_(std::move(stages)) {}

  [[nodiscard]] std::vector<Stage> stages() const override { return stages_; }
  [[nodiscard]] int order() const override { return static_cast<int>(stages_.size()); }

 private:
  std::vector<Stage> stages_;
};

}  // namespace

FLUXLAB_LIBRARY(library) {
  using Stages = std::vector<Stage>;
  const std::string shu_osher = "C.-W. Shu, S. Osher, J. Comput. Phys. 77 (1988) 439-471";
  library.add<StrongStabilityPreserving>({"euler", "Forward Euler: first order."}, Stages{{0.0, 1.0}});
  library.add<StrongStabilityPreserving>(
      {"ssprk2", "Strong-stability-preserving Runge-Kutta: two stages, second order.", shu_osher},
      Stages{{0.0, 1.0}, {0.5, 0.5}});
  library.add<StrongStabilityPreserving>(
      {"ssprk3", "Strong-stability-preserving Runge-Kutta: three stages, third order.", shu_osher},
      Stages{{0.0, 1.0}, {0.75, 0.25}, {1.0 / 3.0, 2.0 / 3.0}});
}
