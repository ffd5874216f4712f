#include <fluxlab/boundary_condition.hpp>

namespace {

using namespace fluxlab;

class Outflow final : public BoundaryCondition {
 public:
  static Description describe() { return {"outflow", "Zero gradient: the ghost cells copy the cell at the boundary."}; }
  [[nodiscard]] Primitive state(const Ghost& ghost) const override { return ghost.nearest; }
};

class Wall final : public BoundaryCondition {
 public:
  static Description describe() { return {"wall", "An impermeable slip wall: the ghost cells mirror the flow."}; }
  [[nodiscard]] Primitive state(const Ghost& ghost) const override { return ghost.reflection(); }
};

class Periodic final : public BoundaryCondition {
 public:
  static Description describe() { return {"periodic", "Joined to the opposite side, which must be periodic too."}; }
  [[nodiscard]] bool periodic() const override { return true; }
  [[nodiscard]] Primitive state(const Ghost& /*ghost*/) const override {
    throw std::logic_error("a periodic side takes its ghost cells from the opposite one");
  }
};

class Inflow final : public BoundaryCondition {
 public:
  static Description describe() {
    return {.name = "inflow",
            .summary = "A fixed state in the ghost cells.",
            .parameters = {{"state", Type::state, "density, velocity and pressure outside"}}};
  }
  explicit Inflow(const Parameters& parameters) : state_(state_parameter(parameters, "state")) {}
  [[nodiscard]] Primitive state(const Ghost& /*ghost*/) const override { return state_; }

 private:
  Primitive state_;
};

class Exact final : public BoundaryCondition {
 public:
  static Description describe() {
    return {"exact", "The cell averages of the initial condition's exact solution, at each stage's time."};
  }
  [[nodiscard]] bool needs_exact_solution() const override { return true; }
  [[nodiscard]] Primitive state(const Ghost& ghost) const override {
    if (ghost.exact.density > 0.0 && ghost.exact.pressure > 0.0) {
      return ghost.exact;
    }
    throw std::runtime_error("the exact solution is not positive in a ghost cell");
  }
};

}  // namespace

FLUXLAB_EXPORT_PLUGINS(Outflow, Wall, Periodic, Inflow, Exact)
