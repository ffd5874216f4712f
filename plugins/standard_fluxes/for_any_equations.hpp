// One formula, compiled twice: for the Euler equations, and for those that are known only when the program runs.
#pragma once

#include <fluxlab/central_flux.hpp>
#include <fluxlab/general/face_flux.hpp>
#include <fluxlab/geometry.hpp>
#include <fluxlab/numerical_flux.hpp>

namespace standard_fluxes {

using namespace fluxlab;

/// What the formulas ask of PackEquations.
class GasEquations : public Gas {
 public:
  explicit GasEquations(const Gas& gas) : Gas(gas) {}

  template <int D>
  [[nodiscard]] SpeedRange speeds(const State<Pack, D>& left, const State<Pack, D>& right) const {
    const Pack left_sound = sound_speed(left);
    const Pack right_sound = sound_speed(right);
    return {min(left.velocity[0] - left_sound, right.velocity[0] - right_sound),
            max(left.velocity[0] + left_sound, right.velocity[0] + right_sound)};
  }
  template <int D>
  [[nodiscard]] Pack greatest_speed(const State<Pack, D>& left, const State<Pack, D>& right) const {
    return fastest_wave(left, right, *this);
  }
};

/// A formula derives from this, and has describe() and flux(left, right, equations, face).
class AnyFormula {
 public:
  explicit AnyFormula(const Setting& setting) : geometry_(setting) {}

  /// From the greatest wave speed along each axis.
  [[nodiscard]] static double step_limit(const double* /*speeds*/) { return HUGE_VAL; }
  [[nodiscard]] static Stability stability() { return {}; }

 protected:
  [[nodiscard]] const Mesh& mesh() const { return geometry_.mesh(); }
  [[nodiscard]] const Geometry& geometry() const { return geometry_; }

  /// The mean flux, with the diffusion of one wave speed.
  static auto diffused(const auto& left, const auto& right, Pack speed, const auto& law) {
    return 0.5 * (law.flux(left) + law.flux(right) - speed * (law.conserved(right) - law.conserved(left)));
  }

 private:
  Geometry geometry_;
};

/// The claims are audits on the Euler equations.
inline Description without_claims(Description description) {
  description.claims.clear();
  return description;
}

template <class Formula>
class ForEuler final : public FaceFlux<ForEuler<Formula>> {
 public:
  explicit ForEuler(const Setting& setting) : formula_(setting) {}
  static Description describe() { return Formula::describe(); }

  template <int D>
  [[nodiscard]] Conserved<Pack, D> flux(const State<Pack, D>& left, const State<Pack, D>& right,
                                        const Face& face) const {
    return formula_.flux(left, right, GasEquations(face.gas), face);
  }
  [[nodiscard]] double step_limit(const Bounds& bounds) const override {
    return formula_.step_limit(bounds.greatest_wave_speed);
  }
  [[nodiscard]] Stability stability() const override { return Formula::stability(); }

 private:
  Formula formula_;
};

template <class Formula>
class ForAny final : public GeneralFaceFlux<ForAny<Formula>> {
 public:
  explicit ForAny(const Setting& setting) : GeneralFaceFlux<ForAny>(setting), formula_(setting) {}
  static Description describe() { return without_claims(Formula::describe()); }

  [[nodiscard]] Packs flux(const Packs& left, const Packs& right, const GeneralFace& face) const {
    return formula_.flux(left, right, face.equations, face);
  }
  [[nodiscard]] double step_limit(const Ranges& ranges) const override {
    return formula_.step_limit(ranges.greatest_wave_speed);
  }
  [[nodiscard]] Stability stability() const override { return Formula::stability(); }

 private:
  Formula formula_;
};

}  // namespace standard_fluxes
