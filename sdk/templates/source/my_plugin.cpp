#include <fluxlab/source_term.hpp>

using namespace fluxlab;

class MySource final : public SourceTerm {
 public:
  static Description describe() {
    return {.name = "my_plugin",
            .summary = "Heating in proportion to the density.",
            .parameters = {{"power", Type::real, "energy per mass and time", "1"}}};
  }

  explicit MySource(const Parameters& parameters) : power_(parameters.real("power")) {}

  // Mass, three momenta, total energy.
  [[nodiscard]] ConservedVector rate(const Primitive& state, const Index& /*cell*/, double /*time*/) const override {
    return {0.0, 0.0, 0.0, 0.0, power_ * state.density};
  }

 private:
  double power_;
};

FLUXLAB_EXPORT_PLUGINS(MySource)
