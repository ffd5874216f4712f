#include <fluxlab/initial_condition.hpp>
#include <numbers>
#include <random>

namespace {

using namespace fluxlab;

constexpr const char* citation =
    "U. S. Fjordholm, R. Käppeli, S. Mishra, E. Tadmor, Found. Comput. Math. 17 (2017) 763-827";

std::vector<Parameter> perturbation_parameters() {
  return {
      {"seed", Type::integer, "of the perturbation; the same seed gives the same data on any mesh", "1", "[0, inf)"},
      {"amplitude", Type::real, "the greatest displacement of an interface", "0.01", "[0, 0.1]"},
      {"modes", Type::integer, "how many Fourier modes it has", "10", "[1, 1000]"}};
}

/// The sum of a_k cos(b_k + k angle), with random a_k > 0 that add up to 1, and random b_k.
class RandomWave {
 public:
  RandomWave(const Parameters& parameters, std::uint64_t stream) {
    std::mt19937_64 engine(2 * static_cast<std::uint64_t>(parameters.integer("seed")) + stream);
    // The standard fixes the engine's numbers, but not those of its distributions.
    const auto uniform = [&] { return (static_cast<double>(engine() >> 12U) + 0.5) * 0x1p-52; };
    for (std::int64_t k = 0; k < parameters.integer("modes"); ++k) {
      modes_.push_back({uniform(), 2.0 * std::numbers::pi * uniform()});
      total_ += modes_.back().size;
    }
  }

  double operator()(double angle) const {
    double sum = 0.0;
    double multiple = 0.0;
    for (const Mode& mode : modes_) {
      multiple += angle;
      sum += mode.size * std::cos(mode.phase + multiple);
    }
    return sum / total_;
  }

 private:
  struct Mode {
    double size;
    double phase;
  };
  std::vector<Mode> modes_;
  double total_ = 0.0;
};

class KelvinHelmholtz final : public InitialCondition {
 public:
  static Description describe() {
    Description description{"kelvin_helmholtz", "Two perturbed shear layers in the periodic unit square.", citation,
                            perturbation_parameters()};
    description.parameters.push_back(
        {"cross_flow", Type::real, "the amplitude of a velocity along y that varies with x", "0"});
    return description;
  }

  KelvinHelmholtz(const Parameters& parameters, const Setting& setting)
      : amplitude_(parameters.real("amplitude")),
        cross_flow_(parameters.real("cross_flow")),
        lower_(parameters, 0),
        upper_(parameters, 1) {
    require_dimension(setting, 2);
  }

  [[nodiscard]] Problem problem() const override { return {.end_time = 2.0, .boundaries = all_sides("periodic")}; }

  void prepare() override {
    expect_inside("its lower layer", 1, 0.25);
    expect_inside("its upper layer", 1, 0.75);
  }

  [[nodiscard]] Primitive state(const Vector& point, double /*time*/) const override {
    const double angle = 2.0 * std::numbers::pi * point.x();
    const auto above = [&](double height, const RandomWave& wave) {
      return point.y() > height + (std::abs(point.y() - height) <= amplitude_ ? amplitude_ * wave(angle) : 0.0);
    };
    const bool inside = above(0.25, lower_) && !above(0.75, upper_);
    const double across = cross_flow_ == 0.0 ? 0.0 : cross_flow_ * std::sin(2.0 * angle);  // the sine is half the cost
    return {inside ? 2.0 : 1.0, {inside ? -0.5 : 0.5, across, 0.0}, 2.5};
  }

 private:
  double amplitude_;
  double cross_flow_;
  RandomWave lower_;
  RandomWave upper_;
};

class RichtmyerMeshkov final : public InitialCondition {
 public:
  static Description describe() {
    return {
        "richtmyer_meshkov",
        "A blast crosses a perturbed circular interface in the periodic unit square. Its radius is 0.25 + amplitude "
        "times the sum of a_k cos(k phi + b_k). The authors' input files have no factor k, which leaves a single mode, "
        "as "
        "modes = 1 does here.",
        citation, perturbation_parameters()};
  }

  RichtmyerMeshkov(const Parameters& parameters, const Setting& setting)
      : amplitude_(parameters.real("amplitude")), wave_(parameters, 0) {
    require_dimension(setting, 2);
  }

  [[nodiscard]] Problem problem() const override { return {.end_time = 4.0, .boundaries = all_sides("periodic")}; }

  void prepare() override { expect_centre({0.5, 0.5, 0.0}, 2); }

  [[nodiscard]] Primitive state(const Vector& point, double /*time*/) const override {
    const Vector offset(point.x() - 0.5, point.y() - 0.5, 0.0);
    const double beyond = offset.norm() - 0.25;
    const bool heavy =
        beyond < (std::abs(beyond) <= amplitude_ ? amplitude_ * wave_(std::atan2(offset.y(), offset.x())) : 0.0);
    return {heavy ? 2.0 : 1.0, Vector::Zero(), offset.norm() < 0.1 ? 20.0 : 1.0};
  }

 private:
  double amplitude_;
  RandomWave wave_;
};

}  // namespace

FLUXLAB_EXPORT_PLUGINS(KelvinHelmholtz, RichtmyerMeshkov)
