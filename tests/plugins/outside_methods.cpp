// Schemes that are not bundled, written with the SDK alone, to show that its interfaces can express them.
#include <atomic>
#include <fluxlab/balanced_source.hpp>
#include <fluxlab/boundary_condition.hpp>
#include <fluxlab/central_flux.hpp>
#include <fluxlab/characteristics.hpp>
#include <fluxlab/error_functional.hpp>
#include <fluxlab/face_method.hpp>
#include <fluxlab/means.hpp>
#include <fluxlab/runge_kutta.hpp>
#include <fluxlab/time_integrator.hpp>
#include <iostream>

namespace {

using namespace fluxlab;

/// The midpoint rule through the interface, without the host's own sweep.
class PlainMidpoint final : public FaceMethod<PlainMidpoint, 1> {
 public:
  static Description describe() { return {"plain_midpoint", "The flux of the reconstructed states."}; }
  [[nodiscard]] MethodDefaults defaults() const override { return {"godunov", "constant", "euler"}; }

  template <class Real, int D>
  [[nodiscard]] Conserved<Real, D> flux(const Around<Real, D>& face) const {
    const auto [left, right] = face.reconstructed();
    return face.case_flux(left, right);
  }
};

/// The acoustic generalised Riemann problem: the face's state and its time derivative, from upwind slopes.
class AcousticGrp final : public FaceMethod<AcousticGrp, 2> {
 public:
  static Description describe() { return {"acoustic_grp", "Second order in one stage."}; }
  [[nodiscard]] MethodDefaults defaults() const override { return {.cfl = 0.6}; }

  template <class Real, int D>
  [[nodiscard]] Conserved<Real, D> flux(const Around<Real, D>& face) const {
    using Values = State<Real, D>;
    const auto slope = [&](int cell, int d) {
      return componentwise([](Real a, Real b, Real c) { return monotonised_central(b - a, c - b); },
                           face.cell(cell, d, -1), face.cell(cell), face.cell(cell, d, 1));
    };
    const auto plus = [](const Values& a, Real factor, const Values& b) {
      return componentwise([&](Real x, Real y) { return x + factor * y; }, a, b);
    };
    const Values left = plus(face.cell(0), 0.5, slope(0, 0));
    const Values right = plus(face.cell(1), -0.5, slope(1, 0));
    const Values mean = componentwise([](Real a, Real b) { return 0.5 * (a + b); }, left, right);
    const Characteristics<Real, D> basis(mean, face.gas);
    const auto upwind = [&](const Values& below, const Values& above) {
      const Real u = mean.velocity[0];
      const Real c = face.gas.sound_speed(mean);
      Waves<Real, D> waves = basis.waves(plus(above, -1.0, below));
      waves.slow = select(u - c < 0.0, waves.slow, 0.0);
      waves.fast = select(u + c < 0.0, waves.fast, 0.0);
      for (Real& wave : waves.carried) {
        wave = select(u < 0.0, wave, 0.0);
      }
      return plus(below, 1.0, basis.primitive_jump(waves));
    };
    Values state = upwind(left, right);
    for (int d = 0; d < D; ++d) {
      const Values gradient = upwind(slope(0, d), slope(1, d));
      Values rate = componentwise([&](Real value) { return mean.velocity[d] * value; }, gradient);
      rate.density += mean.density * gradient.velocity[d];
      rate.velocity[d] += gradient.pressure / mean.density;
      rate.pressure += face.gas.gamma() * mean.pressure * gradient.velocity[d];
      state = plus(state, -0.5 * face.step / face.width[d], rate);
    }
    return face.gas.flux(state);
  }
};

/// Diffusion by the greatest jump in wave speed over the face and the faces across its two cells.
class HCorrection final : public FaceMethod<HCorrection, 3> {
 public:
  static Description describe() { return {"h_correction", "Cures the carbuncle."}; }
  [[nodiscard]] MethodDefaults defaults() const override { return {"roe", "constant", "euler", 0.4}; }

  template <class Real, int D>
  [[nodiscard]] Conserved<Real, D> flux(const Around<Real, D>& face, const Conserved<Real, D>& midpoint) const {
    Real speed = 0.0;
    for (int d = 1; d < D; ++d) {
      for (int corner = 0; corner < 4; ++corner) {
        typename Around<Real, D>::Offset offset{corner / 2};
        offset[d] = corner % 2;
        const auto [below, above] = face.reconstructed(offset, d);
        speed = max(speed, 0.5 * (abs(above.velocity[d] - below.velocity[d]) +
                                  abs(face.gas.sound_speed(above) - face.gas.sound_speed(below))));
      }
    }
    return midpoint - 0.5 * speed * (face.gas.conserved(face.cell(1)) - face.gas.conserved(face.cell(0)));
  }
};

/// The Navier-Stokes stress, with its cross derivatives.
class Viscous final : public FaceMethod<Viscous, 1> {
 public:
  static Description describe() {
    return {.name = "viscous", .summary = "Adds viscosity.", .parameters = {{"viscosity", Type::real, "dynamic"}}};
  }
  Viscous(const Parameters& parameters, const Setting& setting)
      : viscosity_(parameters.real("viscosity")), mesh_(setting.mesh) {}
  [[nodiscard]] MethodDefaults defaults() const override { return {"hllc", "weno5", "ssprk3"}; }

  [[nodiscard]] double step_limit(const Bounds& bounds) const override {
    double rate = 0.0;
    for (int axis = 0; axis < mesh_.dimension; ++axis) {
      rate += 4.0 * viscosity_ / (bounds.least_density * square(cell_width(mesh_, axis)));
    }
    return 1.0 / rate;
  }

  template <class Real, int D>
  [[nodiscard]] Conserved<Real, D> flux(const Around<Real, D>& face, Conserved<Real, D> midpoint) const {
    const auto derivative = [&](int component, int d) {
      const auto u = [&](int cell, int distance) { return face.cell(cell, d, distance).velocity[component]; };
      return d == 0 ? (u(1, 0) - u(0, 0)) / face.width[0]
                    : ((u(0, 1) + u(1, 1)) - (u(0, -1) + u(1, -1))) / (4.0 * face.width[d]);
    };
    Real divergence = 0.0;
    for (int d = 0; d < D; ++d) {
      divergence += derivative(d, d);
    }
    for (int d = 0; d < D; ++d) {
      const Real stress = viscosity_ * (derivative(d, 0) + derivative(0, d) - (d == 0 ? 2.0 / 3.0 : 0.0) * divergence);
      midpoint.momentum[d] -= stress;
      midpoint.energy -= stress * 0.5 * (face.cell(0).velocity[d] + face.cell(1).velocity[d]);
    }
    return midpoint;
  }

 private:
  double viscosity_;
  Mesh mesh_;
};

/// It reads the farthest corner that a method may, and adds a little diffusion from there.
template <int Reach, int Read>
class Far final : public FaceMethod<Far<Reach, Read>, Reach> {
 public:
  static Description describe() { return {Read > Reach ? "too_far" : "far", "Reads its corners."}; }
  [[nodiscard]] MethodDefaults defaults() const override { return {"rusanov", "constant", "euler", 0.5}; }

  template <class Real, int D>
  [[nodiscard]] Conserved<Real, D> flux(const Around<Real, D>& face, const Conserved<Real, D>& midpoint) const {
    Conserved<Real, D> jumps{};
    for (int corner = 0; corner < 1 << (D - 1); ++corner) {
      typename Around<Real, D>::Offset above{Read};
      for (int d = 1; d < D; ++d) {
        above[d] = (d == 1 ? corner % 2 : corner / 2) == 0 ? -Read : Read;
      }
      auto below = above;
      below[0] = 1 - Read;
      jumps += face.gas.conserved(face.cell_at(above)) - face.gas.conserved(face.cell_at(below));
    }
    return midpoint - 1e-3 * jumps;
  }
};

/// The linear upwind reconstruction of order 9.
class Upwind9 final : public FaceReconstruction<Upwind9, 5> {
 public:
  static Description describe() { return {"upwind9", "Reads five cells on each side."}; }

  template <class Real, int D>
  [[nodiscard]] FaceStates<Real, D> face_states(const Stencil<Real, D, 5>& cells, const Gas& gas) const {
    constexpr std::array<double, 9> weights{4, -41, 199, -641, 1879, 1375, -305, 55, -5};
    Conserved<Real, D> left{};
    Conserved<Real, D> right{};
    for (std::size_t k = 0; k < weights.size(); ++k) {
      left += weights[k] / 2520 * gas.conserved(cells[k]);
      right += weights[k] / 2520 * gas.conserved(cells[9 - k]);
    }
    return {gas.primitive(left), gas.primitive(right)};
  }
};

/// Heun's method, which claims an order too many.
class Boastful final : public TimeIntegrator {
 public:
  static Description describe() { return {"boastful", "Has order 2."}; }
  [[nodiscard]] std::vector<Stage> stages() const override { return {{0.0, 1.0}, {0.5, 0.5}}; }
  [[nodiscard]] int order() const override { return 3; }
};

/// The pull of a spring towards the origin, and the isothermal gas that it holds.
class Trap final : public BalancedSource {
 public:
  using BalancedSource::BalancedSource;
  static Description describe() { return {"trap", "A harmonic potential."}; }

  [[nodiscard]] ConservedVector rate(const Primitive& state, const Index& cell, double /*time*/) const override {
    const Vector force = -state.density * cell_point(setting().mesh, cell);
    return {0.0, force.x(), force.y(), force.z(), force.dot(state.velocity)};
  }
  [[nodiscard]] Primitive equilibrium(const Vector& point) const override {
    const double density = std::exp(-0.5 * point.squaredNorm());
    return {density, Vector::Zero(), density};
  }
};

/// Heat for a millionth of the time, which only the source itself can know of.
class Flash final : public SourceTerm {
 public:
  static Description describe() { return {"flash", "Adds the energy 1 at time 0.123."}; }

  [[nodiscard]] ConservedVector rate(const Primitive& /*state*/, const Index& /*cell*/, double time) const override {
    return {0.0, 0.0, 0.0, 0.0, time >= start && time < start + length ? 1.0 / length : 0.0};
  }
  [[nodiscard]] double step_limit(const fluxlab_bounds& /*bounds*/, double time) const override {
    return time < start + length ? std::max(start - time, 0.01 * length) : HUGE_VAL;
  }

 private:
  static constexpr double start = 0.123;
  static constexpr double length = 1e-6;
};

/// Smooth heating, which counts how often it is evaluated.
class Counted final : public SourceTerm {
 public:
  static Description describe() { return {"counted", "Adds the energy 0.1 (2 + sin t), and prints its count."}; }
  Counted() = default;
  Counted(const Counted&) = delete;
  Counted& operator=(const Counted&) = delete;
  ~Counted() override { std::cerr << "evaluations: " << count_ << '\n'; }

  [[nodiscard]] ConservedVector rate(const Primitive& /*state*/, const Index& /*cell*/, double time) const override {
    ++count_;
    return {0.0, 0.0, 0.0, 0.0, 0.1 * (2.0 + std::sin(time))};
  }
  [[nodiscard]] double shortest_period() const override { return 2.0 * std::numbers::pi; }
  [[nodiscard]] bool depends_on_state() const override { return false; }

 private:
  mutable std::atomic<std::int64_t> count_{0};
};

/// The volume; with `fails`, an exception.
class Moody final : public ErrorFunctional {
 public:
  static Description describe() {
    return {.name = "moody", .summary = "May fail.", .parameters = {{"fails", Type::boolean, "throws", "false"}}};
  }
  explicit Moody(const Parameters& parameters) : fails_(parameters.boolean("fails")) {}
  [[nodiscard]] FunctionalTraits traits() const override { return {.compares = false}; }
  void evaluate(const FunctionalRow& row) const override {
    if (fails_) {
      throw std::domain_error("it is in a bad mood");
    }
    std::fill_n(row.integrand[0], row.count, 1.0);
  }

 private:
  bool fails_;
};

class Cautious final : public BoundaryCondition {
 public:
  static Description describe() { return {"cautious", "Outflow, with steps of 0.001 at most."}; }
  [[nodiscard]] Primitive state(const Ghost& ghost) const override { return ghost.nearest; }
  [[nodiscard]] double step_limit(const fluxlab_bounds& /*bounds*/, double /*time*/) const override { return 1e-3; }
};

}  // namespace

FLUXLAB_EXPORT_PLUGINS(PlainMidpoint, AcousticGrp, HCorrection, Viscous, Far<8, 8>, Far<1, 2>, Upwind9, Boastful, Trap,
                       Flash, Counted, Moody, Cautious)
