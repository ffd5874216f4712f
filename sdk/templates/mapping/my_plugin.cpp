#include <cmath>
#include <fluxlab/mapping.hpp>
#include <numbers>

using namespace fluxlab;

class MyMapping final : public Mapping {
 public:
  static Description describe() {
    return {.name = "my_plugin",
            .summary = "A channel from y = 0 to 1, with a bump on its floor between x = 0 and 1.",
            .parameters = {{"height", Type::real, "of the bump", "0.1", "(-inf, 1)"}}};
  }

  explicit MyMapping(const Parameters& parameters) : height_(parameters.real("height")) {}

  // x and y of the vertex (xi, eta), which runs from mesh.lower to mesh.upper. The cells have straight edges.
  [[nodiscard]] Vector place(const Vector& logical) const override {
    const double xi = logical.x();
    const double eta = logical.y();
    const double floor = xi > 0.0 && xi < 1.0 ? height_ * std::pow(std::sin(std::numbers::pi * xi), 2) : 0.0;
    return {xi, floor + eta * (1.0 - floor), 0.0};
  }

 private:
  double height_;
};

FLUXLAB_EXPORT_PLUGINS(MyMapping)
