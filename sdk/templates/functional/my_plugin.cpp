#include <fluxlab/error_functional.hpp>

using namespace fluxlab;

class MyError final : public PointwiseError {
 public:
  static Description describe() {
    return {.name = "my_plugin",
            .summary = "The Lp error of the pressure.",
            .parameters = {{"power", Type::real, "p", "2", "[1, inf)"}}};
  }

  explicit MyError(const Parameters& parameters) : power_(parameters.real("power")) {}

  [[nodiscard]] double integrand(const Primitive& state, const Primitive& reference) const override {
    return std::pow(std::abs(state.pressure - reference.pressure), power_);
  }

  [[nodiscard]] double finish(std::span<const double> totals) const override {
    return std::pow(totals[0], 1.0 / power_);
  }

 private:
  double power_;
};

FLUXLAB_EXPORT_PLUGINS(MyError)
