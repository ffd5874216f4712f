// Whether the functions of equations agree with each other.
#include <cmath>
#include <complex>

#include "framework/check/eigenvalues.hpp"
#include "framework/check/face_search.hpp"
#include "framework/check/linearisation.hpp"
#include "framework/check/riemann_audit.hpp"

namespace fluxlab::host {
namespace {

/// A difference of exactly 0 is none, whatever the size.
double share_of(double difference, double size) { return difference == 0.0 ? 0.0 : difference / size; }

Eigen::VectorXcd eigenvalues_of(const Eigen::MatrixXd& matrix) {
  if (!matrix.allFinite()) {
    return Eigen::VectorXcd::Constant(1, {NAN, NAN});
  }
  return complex_eigenvalues(matrix.cast<std::complex<double>>());
}

/// The left state of a trial.
class StateAudits {
 public:
  StateAudits(const StateSpace& law, const Trial& trial)
      : law_(&law), state_(trial.pair.left), along_{trial.axis, law.speed({state_, state_}, trial.axis)} {}

  [[nodiscard]] double finiteness() const {
    const CellValues sum =
        law_->conserved(state_) + law_->flux(state_, along_) + law_->source(state_, along_.greatest_wave_speed);
    return std::all_of(sum.begin(), sum.end(), [](double value) { return std::isfinite(value); }) ? 0.0 : HUGE_VAL;
  }

  [[nodiscard]] double conversions() const {
    return relative_distance(law_->primitive(law_->conserved(state_)), state_, law_->room(state_));
  }

  /// Along the axis, and obliquely to it.
  [[nodiscard]] double hyperbolicity() const {
    const Linearisation linear(*law_, state_);
    const Eigen::MatrixXd own = linear.jacobian(along_);
    const Eigen::MatrixXd next = linear.jacobian({(along_.axis + 1) % law_->dimension(), along_.greatest_wave_speed});
    const auto imaginary_share = [&](const Eigen::MatrixXd& matrix) {
      const Eigen::VectorXcd speeds = eigenvalues_of(matrix);
      return share_of(speeds.imag().cwiseAbs().maxCoeff(), speeds.cwiseAbs().maxCoeff() + speed_unit());
    };
    return std::max(imaginary_share(own), imaginary_share(0.6 * own + 0.8 * next));
  }

  [[nodiscard]] double speeds() const { return speed_margins().maxCoeff<Eigen::PropagateNaN>(); }
  [[nodiscard]] double sharp_speeds() const { return -speed_margins().minCoeff<Eigen::PropagateNaN>(); }

  /// The flux along the axis against that along x; its reflection; and the flux along an oblique direction.
  [[nodiscard]] double rotation_symmetry() const {
    const auto flux = [&](const CellValues& state, int axis) {
      return law_->flux(state, {axis, along_.greatest_wave_speed});
    };
    const int axis = static_cast<int>(along_.axis);
    const CellValues sizes = flux_sizes(*law_, {state_, state_}, along_);
    const CellValues mirrored = law_->mirrored(state_, Form::primitive, axis);
    const CellValues swapped = law_->swapped(state_, Form::primitive, axis);
    double worst = std::max(
        {relative_distance(law_->swapped(flux(swapped, 0), Form::conserved, axis), flux(state_, axis), sizes),
         relative_distance(-law_->mirrored(flux(mirrored, axis), Form::conserved, axis), flux(state_, axis), sizes),
         relative_distance(law_->mirrored(law_->conserved(mirrored), Form::conserved, axis), law_->conserved(state_),
                           law_->conserved_sizes(state_))});
    if (axis + 1 < law_->dimension()) {
      const CellValues oblique = 0.6 * flux(state_, axis) + 0.8 * flux(state_, axis + 1);
      worst = std::max(worst, relative_distance(flux(law_->turned(state_, Form::primitive, axis), axis),
                                                law_->turned(oblique, Form::conserved, axis), sizes));
    }
    return worst;
  }

  [[nodiscard]] double convex_entropy() const {
    const Linearisation linear(*law_, state_);
    const Eigen::MatrixXd hessian = linear.entropy_hessian();
    return share_of(-eigenvalues_of(hessian).real().minCoeff(), curvature_unit(linear, hessian));
  }

  /// There is one if and only if the Hessian symmetrises the Jacobian.
  [[nodiscard]] double entropy_flux() const {
    const Linearisation linear(*law_, state_);
    const Eigen::MatrixXd hessian = linear.entropy_hessian();
    const Eigen::MatrixXd jacobian = linear.jacobian(along_);
    const Eigen::MatrixXd product = hessian.lazyProduct(jacobian);
    return share_of((product - product.transpose()).norm(), curvature_unit(linear, hessian) * jacobian.norm());
  }

  [[nodiscard]] double entropy_variables() const {
    const Linearisation linear(*law_, state_);
    const Eigen::VectorXd given = as_vector(law_->equations().evaluate(Operation::entropy_variables, linear.state()));
    const Eigen::VectorXd gradient = linear.entropy_gradient();
    return share_of((linear.conversion().transpose().lazyProduct(given) - gradient).norm(),
                    gradient.norm() + linear.entropy_hessian().norm());
  }

  /// Each wave must be an eigenvector, and be found again. The waves at the mesh's greatest speed, which from_waves is
  /// not told, may have only their left eigenvector.
  [[nodiscard]] double eigenvectors() const {
    const Equations& equations = law_->equations();
    const Linearisation linear(*law_, state_);
    const Eigen::MatrixXd jacobian = linear.jacobian(along_);
    const auto misfit = [&](const Eigen::MatrixXd& matrix, const Eigen::VectorXd& vector) {
      const Eigen::VectorXd direction = vector / vector.norm();
      const Eigen::VectorXd image = matrix.lazyProduct(direction);
      return share_of((image - image.dot(direction) * direction).norm(), jacobian.norm() + speed_unit());
    };
    const auto to_waves = [&](const CellValues& jump) {
      return as_vector(equations.evaluate(Operation::to_waves, linear.state(), along_, jump));
    };
    const int count = equations.count();
    Eigen::MatrixXd left(count, count);
    for (int v = 0; v < count; ++v) {
      left.col(v) =
          to_waves(CellValues::generate(count, [&](std::int64_t row) { return linear.conversion()(row, v); }));
    }
    Eigen::VectorXd defects(count);
    for (int wave = 0; wave < count; ++wave) {
      CellValues unit = equations.zeros();
      unit[wave] = 1.0;
      const CellValues jump = equations.evaluate(Operation::from_waves, linear.state(), along_, unit);
      const double of_left = equations.traits().uses_greatest_speed == 0
                                 ? HUGE_VAL
                                 : misfit(jacobian.transpose(), left.row(wave).transpose());
      defects[wave] = (to_waves(jump) - as_vector(unit)).norm() +
                      std::min(misfit(jacobian, linear.primitive_change(jump)), of_left);
    }
    return defects.maxCoeff<Eigen::PropagateNaN>();
  }

 private:
  /// Differences cannot tell a speed that is nearly 0 from 0.
  [[nodiscard]] double speed_unit() const {
    const CellValues fluxes = flux_sizes(*law_, {state_, state_}, along_);
    return along_.greatest_wave_speed +
           1e-2 * as_vector(fluxes).norm() / as_vector(law_->conserved_sizes(state_)).norm();
  }

  [[nodiscard]] double curvature_unit(const Linearisation& linear, const Eigen::MatrixXd& hessian) const {
    const double entropy = law_->equations().evaluate(Operation::entropy, linear.state())[0];
    return hessian.norm() + 1e-2 * (std::abs(entropy) + linear.entropy_gradient().norm());
  }

  /// By how much the least and the greatest eigenvalue lie outside the speeds.
  [[nodiscard]] Eigen::Vector2d speed_margins() const {
    const Linearisation linear(*law_, state_);
    const Eigen::VectorXd eigenvalues = eigenvalues_of(linear.jacobian(along_)).real();
    const CellValues given = law_->equations().evaluate(Operation::speeds, linear.state(), along_);
    const double unit = eigenvalues.cwiseAbs().maxCoeff() + speed_unit();
    return {share_of(given[0] - eigenvalues.minCoeff(), unit), share_of(eigenvalues.maxCoeff() - given[1], unit)};
  }

  const StateSpace* law_;
  CellValues state_;
  Along along_;
};

/// A scalar law's waves between two states have the speeds of the states between them.
double defect_of_speeds_between(const StateSpace& law, const Trial& trial) {
  constexpr int parts = 16;
  const auto& [left, right] = trial.pair;
  const CellValues given = law.equations().evaluate(Operation::speeds, left, {trial.axis}, right);
  double worst = 0.0;
  double unit = law.speed({law.typical(), law.typical()}, trial.axis);
  for (int part = 0; part <= parts; ++part) {
    const CellValues own =
        law.equations().evaluate(Operation::speeds, left + (right - left) * part / parts, {trial.axis});
    worst = std::max({worst, given[0] - own[0], own[1] - given[1]});
    unit = std::max({unit, -own[0], own[1]});
  }
  return std::isfinite(given[1] - given[0]) ? share_of(worst, unit) : HUGE_VAL;
}

}  // namespace

std::vector<Finding> audit_equations(const Subject& subject) {
  constexpr double rounding = 1e-11;
  constexpr double of_differences = 1e-5;
  constexpr int states = 600;
  const auto of_state = [&](const char* name, double tolerance, double (StateAudits::*audit)() const,
                            const std::vector<Need>& needs, const char* hint) {
    const auto defect = [&subject, audit](const Trial& trial) {
      return (StateAudits(subject.space(trial.dimension), trial).*audit)();
    };
    return FaceProperty{.name = name,
                        .required = true,
                        .tolerance = tolerance,
                        .defect = defect,
                        .needs = needs,
                        .hint = hint,
                        .left_state_only = true,
                        .trials = states};
  };
  FaceProperty finite = of_state("finite", 0.0, &StateAudits::finiteness, {},
                                 "Does it divide by a quantity that may be 0, or that it does not declare positive?");
  finite.extreme_states = true;
  FaceProperty sharp = of_state("sharp_speeds", of_differences, &StateAudits::sharp_speeds, {},
                                "Wider speeds are safe, but add diffusion and shorten the step");
  sharp.required = false;
  const std::vector<FaceProperty> properties{
      finite,
      of_state("conversions", 1e-9, &StateAudits::conversions, {}, "primitive() must undo conserved()"),
      // A double eigenvalue moves by the root of an error in the matrix.
      of_state("hyperbolic", 1e-3, &StateAudits::hyperbolicity, {},
               "The flux's Jacobian has complex eigenvalues. Is a sign wrong, or a bound on the states missing?"),
      of_state(
          "speeds", of_differences, &StateAudits::speeds, {},
          "An eigenvalue of the flux's Jacobian lies outside the speeds. Is a factor wrong in them or in the flux, "
          "or the axis ignored? The slowest comes first"),
      {.name = "speeds_between",
       .required = true,
       .tolerance = of_differences,
       .defect = [&](const Trial& trial) { return defect_of_speeds_between(subject.space(trial.dimension), trial); },
       .needs = {Need::scalar_law},
       .hint = "A flux that is not convex needs speeds_between(), with the extremes of its slope between the states",
       .trials = states},
      of_state("rotation_symmetry", rounding, &StateAudits::rotation_symmetry, {Need::isotropy},
               "Is component 0 taken for that along the axis? If the law has a direction of its own, declare "
               "isotropic = false"),
      of_state("convex_entropy", of_differences, &StateAudits::convex_entropy, {Need::entropy},
               "It must be convex in the conserved variables, as an energy is, or the negative of a physical entropy"),
      of_state("entropy_flux", of_differences, &StateAudits::entropy_flux, {Need::entropy},
               "Smooth solutions do not conserve this entropy. Is a factor wrong in one of its terms?"),
      of_state("entropy_variables", of_differences, &StateAudits::entropy_variables,
               {Need::entropy, Need::entropy_variables},
               "They must be the entropy's gradient by the conserved variables, not by the primitive ones"),
      of_state(
          "eigenvectors", of_differences, &StateAudits::eigenvectors, {Need::eigenvectors},
          "from_waves() must give eigenvectors of the Jacobian by the conserved variables, and to_waves() undo it"),
      {.name = "riemann_solution",
       .required = true,
       .tolerance = 1e-3,
       .defect =
           [&](const Trial& trial) { return riemann_defect(subject.space(trial.dimension), trial.pair, trial.axis); },
       .needs = {Need::riemann_solution},
       .hint = "Is a shock's speed or a fan's formula wrong, or is there a shock where a fan belongs?",
       .trials = 120}};
  std::vector<Finding> findings;
  findings.reserve(properties.size() + 2);
  for (const FaceProperty& property : properties) {
    findings.push_back(search_faces(property, subject));
  }
  findings.push_back(run_audit("row_independence", true, subject, audit_rows_of_equations));
  findings.push_back(search_faces(sharp, subject));
  return findings;
}

}  // namespace fluxlab::host
