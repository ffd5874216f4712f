// Uniform states of a gas whose undisturbed pressure and sound speed are 1, and sides that hold them.
#pragma once

#include <fluxlab/boundary_condition.hpp>
#include <fluxlab/io/text_output.hpp>

namespace shock_problems {

using namespace fluxlab;

inline Primitive free_stream(double mach, double gamma) { return {gamma, {mach, 0.0, 0.0}, 1.0}; }

/// From the Rankine-Hugoniot conditions, for a shock that runs into that gas at rest.
inline Primitive behind_shock(double mach, double gamma, const Vector& direction = Vector::UnitX()) {
  const double compression = (gamma + 1.0) * mach * mach / ((gamma - 1.0) * mach * mach + 2.0);
  return {gamma * compression, mach * (1.0 - 1.0 / compression) * direction,
          (2.0 * gamma * mach * mach - (gamma - 1.0)) / (gamma + 1.0)};
}

/// For Problem::boundaries.
inline std::string side_at_mach(const std::string& name, double mach) {
  return "{ name = '" + name + "', mach = " + number_text(mach) + " }";
}

class UniformSide : public BoundaryCondition {
 public:
  explicit UniformSide(Primitive state) : state_(std::move(state)) {}

  [[nodiscard]] Primitive state(const Ghost& /*ghost*/) const override { return state_; }
  [[nodiscard]] BoundaryValues stated_values() const override { return BoundaryValues::averages; }
  [[nodiscard]] bool depends_on_time() const override { return false; }

 private:
  Primitive state_;
};

class FreeStream final : public UniformSide {
 public:
  static Description describe() {
    return {.name = "free_stream",
            .summary = "The inflow of forward_step and blunt_body: a stream along x, of pressure 1 and sound speed 1.",
            .parameters = {{"mach", Type::real, "its speed", "", "[0, inf)"}},
            .serves_mapped = true};
  }
  FreeStream(const Parameters& parameters, const Setting& setting)
      : UniformSide(free_stream(parameters.real("mach"), setting.gamma)) {}
};

class BehindShock final : public UniformSide {
 public:
  static Description describe() {
    return {.name = "behind_shock",
            .summary =
                "The inflow of shock_diffraction: the state behind a shock that runs along x into gas at rest, of "
                "pressure 1 and sound speed 1.",
            .parameters = {{"mach", Type::real, "the shock's speed", "", "(1, inf)"}},
            .serves_mapped = true};
  }
  BehindShock(const Parameters& parameters, const Setting& setting)
      : UniformSide(behind_shock(parameters.real("mach"), setting.gamma)) {}
};

}  // namespace shock_problems
