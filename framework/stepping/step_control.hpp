#pragma once

#include "framework/setup/case.hpp"
#include "framework/stepping/boundary_watch.hpp"
#include "framework/stepping/source_watch.hpp"

namespace fluxlab::host {

/// A step's length, and what set it.
struct StepChoice {
  double step = 0.0;
  std::string cause;
  bool by_flux = false;  ///< or by the method

  void shorten_to(double limit, const std::function<std::string()>& other_cause, bool is_flux = false) {
    if (limit < step) {
      *this = {limit, other_cause(), is_flux};
    }
  }
};

/// Chooses the length of each step, or checks a fixed one. Collective.
class StepControl {
 public:
  StepControl(const Case& resolved, Solver& solver)
      : case_(&resolved), solver_(&solver), boundaries_(solver), sources_(solver) {}

  /// From the states that the solver knows, without a look at boundaries and sources. Not collective.
  [[nodiscard]] StepChoice from_cells() const;

  /// It looks no farther ahead than `remaining`, and may be longer than that.
  StepChoice choose(double time, double remaining);

  /// One whose states were not positive at the start of the step; null if there is none.
  [[nodiscard]] const Boundary* faulty_boundary() const { return faulty_boundary_; }

 private:
  void check_fixed_step(double time, double step);
  void obey_plugins(double time, StepChoice& choice) const;

  const Case* case_;
  Solver* solver_;
  BoundaryWatch boundaries_;
  SourceWatch sources_;
  const Boundary* faulty_boundary_ = nullptr;
  double reported_cfl_ = 0.0;
  bool reported_sources_ = false;
};

}  // namespace fluxlab::host
