#include <algorithm>
#include <fluxlab/general/boundary_condition.hpp>

namespace {

using namespace fluxlab;

class Outflow final : public GeneralBoundaryCondition {
 public:
  static Description describe() {
    return {.name = "outflow",
            .summary = "Zero gradient: the ghost cells copy the cell at the boundary.",
            .serves_mapped = true};
  }
  [[nodiscard]] CellValues state(const GeneralGhost& ghost) const override { return ghost.nearest(); }
  [[nodiscard]] bool is_passive() const override { return true; }
};

/// For a side that mirrors the flow. Nothing may pass between a state and its mirror image, which takes a vector to
/// turn.
Law law_with_walls(const Setting& setting) {
  Law law(setting);
  const bool has_vector = std::ranges::any_of(law.primitive_variables(), &NamedVariable::is_vector);
  if (!has_vector || law.traits().isotropic == 0) {
    throw std::invalid_argument("the equations '" + law.name() + "' have no walls, since " +
                                (has_vector ? "they depend on the direction" : "they have no vector to reflect") +
                                "; use outflow, periodic, inflow or expression");
  }
  return law;
}

class Wall final : public GeneralBoundaryCondition {
 public:
  static Description describe() {
    return {
        .name = "wall", .summary = "An impermeable slip wall: the ghost cells mirror the flow.", .serves_mapped = true};
  }
  explicit Wall(const Setting& setting) : law_(law_with_walls(setting)) {}
  [[nodiscard]] CellValues state(const GeneralGhost& ghost) const override { return ghost.reflection(law_); }
  [[nodiscard]] bool is_passive() const override { return true; }
  [[nodiscard]] bool is_wall() const override { return true; }

 private:
  Law law_;
};

class Periodic final : public GeneralBoundaryCondition {
 public:
  static Description describe() {
    return {.name = "periodic",
            .summary = "Joined to the opposite side, which must be periodic too.",
            .serves_mapped = true};
  }
  [[nodiscard]] bool periodic() const override { return true; }
  [[nodiscard]] CellValues state(const GeneralGhost& /*ghost*/) const override {
    throw std::logic_error("a periodic side takes its ghost cells from the opposite one");
  }
};

class Inflow final : public GeneralBoundaryCondition {
 public:
  static Description describe() {
    return {.name = "inflow",
            .summary = "A fixed state in the ghost cells. Its velocity is in x, y, z on every side.",
            .parameters = {{"state", Type::state, "the primitive variables outside"}},
            .serves_mapped = true};
  }
  Inflow(const Parameters& parameters, const Setting& setting)
      : state_(Law(setting).state_parameter(parameters, "state")) {}
  [[nodiscard]] CellValues state(const GeneralGhost& /*ghost*/) const override { return state_; }
  [[nodiscard]] bool depends_on_time() const override { return false; }

 private:
  CellValues state_;
};

class Diode final : public GeneralBoundaryCondition {
 public:
  static Description describe() {
    return {.name = "diode",
            .summary = "Lets nothing in: outflow where the cell at the boundary moves outwards, and a wall elsewhere.",
            .serves_mapped = true};
  }
  explicit Diode(const Setting& setting)
      : law_(law_with_walls(setting)),
        velocity_(std::ranges::find_if(law_.primitive_variables(), &NamedVariable::is_vector)->first) {}
  [[nodiscard]] CellValues state(const GeneralGhost& ghost) const override {
    const CellValues nearest = ghost.nearest();
    const Eigen::Map<const Eigen::VectorXd> velocity(&nearest[velocity_], law_.dimension());
    return velocity.dot(ghost.normal().head(law_.dimension())) > 0.0 ? nearest : ghost.reflection(law_);
  }
  [[nodiscard]] bool is_passive() const override { return true; }

 private:
  Law law_;
  int velocity_;  // the first vector is taken for it
};

class PressureOutlet final : public BoundaryCondition {
 public:
  static Description describe() {
    return {.name = "pressure_outlet",
            .summary =
                "Holds the pressure where the gas leaves slower than sound, and is outflow where it leaves faster. The "
                "ghost cells have the state behind the one shock or rarefaction that brings the gas to that pressure.",
            .citation = "E. F. Toro, Riemann Solvers and Numerical Methods for Fluid Dynamics, Springer, chapter 4",
            .parameters = {{"pressure", Type::real, "outside", "", "(0, inf)"}},
            .serves_mapped = true};
  }

  PressureOutlet(const Parameters& parameters, const Setting& setting)
      : pressure_(parameters.real("pressure")), gamma_(setting.gamma) {}

  [[nodiscard]] bool depends_on_time() const override { return false; }

  [[nodiscard]] Primitive state(const Ghost& ghost) const override {
    Primitive state = ghost.nearest;
    const double sound_speed = std::sqrt(gamma_ * state.pressure / state.density);
    if (state.velocity.dot(ghost.normal()) >= sound_speed) {
      return state;
    }
    const double ratio = pressure_ / state.pressure;
    double slowing = 0.0;  // of the outward velocity, in sound speeds
    if (ratio > 1.0) {
      const double mu = (gamma_ - 1.0) / (gamma_ + 1.0);
      state.density *= (ratio + mu) / (mu * ratio + 1.0);
      slowing = (ratio - 1.0) * std::sqrt(2.0 / (gamma_ * (gamma_ + 1.0) * (ratio + mu)));
    } else {
      state.density *= std::pow(ratio, 1.0 / gamma_);
      slowing = 2.0 / (gamma_ - 1.0) * (std::pow(ratio, 0.5 * (gamma_ - 1.0) / gamma_) - 1.0);
    }
    state.velocity -= sound_speed * slowing * ghost.normal();
    state.pressure = pressure_;
    return state;
  }

 private:
  double pressure_;
  double gamma_;
};

class Exact final : public GeneralBoundaryCondition {
 public:
  static Description describe() {
    return {.name = "exact",
            .summary = "The cell averages of the initial condition's exact solution, at each stage's time.",
            .serves_mapped = true};
  }
  explicit Exact(const Setting& setting) : law_(setting) {}
  [[nodiscard]] bool needs_exact_solution() const override { return true; }
  [[nodiscard]] CellValues state(const GeneralGhost& ghost) const override {
    if (law_.is_admissible(ghost.exact())) {
      return ghost.exact();
    }
    throw std::runtime_error("the exact solution is not positive, or not finite, in a ghost cell");
  }

 private:
  Law law_;
};

}  // namespace

FLUXLAB_EXPORT_PLUGINS(Outflow, Wall, Periodic, Inflow, Diode, PressureOutlet, Exact)
