#include <fluxlab/source_term.hpp>

namespace {

using namespace fluxlab;

class Gravity final : public SourceTerm {
 public:
  static Description describe() {
    return {
        .name = "gravity",
        .summary =
            "A constant acceleration. It is not well balanced: an atmosphere stays at rest only to the scheme's order.",
        .parameters = {{"acceleration", Type::reals, "one component per axis"}}};
  }

  Gravity(const Parameters& parameters, const Setting& setting)
      : acceleration_(vector_parameter(parameters, "acceleration", setting.mesh.dimension)) {}

  [[nodiscard]] ConservedVector rate(const Primitive& state, const Index& /*cell*/, double /*time*/) const override {
    const Vector force = state.density * acceleration_;
    return {0.0, force.x(), force.y(), force.z(), force.dot(state.velocity)};
  }

 private:
  Vector acceleration_;
};

}  // namespace

FLUXLAB_EXPORT_PLUGINS(Gravity)
