#pragma once

#include <fluxlab/balanced_source.hpp>

#include "polytrope.hpp"

namespace gravity {

class Gravity final : public BalancedSource {
 public:
  static Description describe() {
    return {
        .name = "gravity",
        .summary =
            "A constant acceleration. Unless it is well balanced, an atmosphere stays at rest only to the scheme's "
            "order.",
        .citation =
            "for well_balanced: J. P. Berberich, P. Chandrashekar, C. Klingenberg, Comput. Fluids 219 (2021) 104858",
        .parameters = {{"acceleration", Type::reals, "one component per axis"},
                       {"well_balanced", Type::boolean,
                        "keep at rest, to rounding, the isothermal, isentropic or other polytropic atmosphere that "
                        "fits the initial state",
                        "false"}},
        .serves_mapped = true};
  }

  Gravity(const Parameters& parameters, const Setting& setting)
      : BalancedSource(setting),
        acceleration_(vector_parameter(parameters, "acceleration", setting.mesh.dimension)),
        balanced_(parameters.boolean("well_balanced")) {}

  [[nodiscard]] ConservedVector rate(const Primitive& state, const Index& /*cell*/, double /*time*/) const override {
    const Vector force = state.density * acceleration_;
    return {0.0, force.x(), force.y(), force.z(), force.dot(state.velocity)};
  }

  [[nodiscard]] bool is_balanced() const override { return balanced_; }
  [[nodiscard]] Primitive equilibrium(const Vector& point) const override { return atmosphere_.at(potential(point)); }

  /// From cells that are spread evenly over the mesh, by multiples of three irrational numbers.
  void prepare(const InitialData& initial) override {
    constexpr std::array<double, 3> strides{0.8191725133961645, 0.6710436067037893, 0.5497004779019703};
    const Mesh& mesh = setting().mesh;
    std::vector<Sounding> soundings;
    for (int number = 0; number < 256; ++number) {
      Index cell{};
      for (int axis = 0; axis < mesh.dimension; ++axis) {
        cell[axis] = static_cast<std::int64_t>(std::fmod(0.5 + number * strides[axis], 1.0) *
                                               static_cast<double>(mesh.cells[axis]));
      }
      if (const Primitive state = initial(cell); state.density > 0.0 && state.pressure > 0.0) {
        soundings.push_back({potential(cell_centroid(Geometry(setting()), cell)), state});
      }
    }
    if (!soundings.empty()) {
      atmosphere_ = fit_polytrope(soundings);
    }
    if (soundings.empty() || atmosphere_.temperature <= 0.0 || !std::isfinite(atmosphere_.pressure)) {
      throw InvalidParameter("well_balanced",
                             "needs an initial state near an atmosphere at rest, and none fits this one");
    }
  }

 private:
  [[nodiscard]] double potential(const Vector& point) const { return -acceleration_.dot(point); }

  Vector acceleration_;
  bool balanced_;
  Polytrope atmosphere_;
};

}  // namespace gravity
