#pragma once

#include "framework/setup/case.hpp"
#include "framework/solver/solver.hpp"
#include "framework/stepping/look_ahead.hpp"

namespace fluxlab::host {

/// Looks at the states that the boundaries give, now and during the next step. Collective.
class BoundaryWatch {
 public:
  BoundaryWatch(const Solver& solver, const TimeControl& control);

  /// False if all boundaries are periodic or passive.
  [[nodiscard]] bool is_needed() const { return needed_; }

  /// Over the first layer of ghost cells. States that are not positive count only as `inadmissible`.
  [[nodiscard]] Extremes extremes(double time) const;

  /// The longest step up to `step` in which the ghost cells stay within the CFL number, hide no pulse, and change no
  /// faster than the integrator follows.
  [[nodiscard]] double resolved_step(double time, double step, LookMemory& memory) const;

  /// The first whose states are not positive; null if there is none.
  [[nodiscard]] const Boundary* faulty_boundary(double time) const;

 private:
  struct Side {
    std::size_t block;
    int axis;
    int side;
    CellArrays faces;  // of the cells along it
  };

  /// What happens on a side during a step.
  struct Outlook {
    double wave_rate = 0.0;
    double excursion = 0.0;
    std::int64_t misplaced = 0;  // summed over its cells, in fixed point so that the order of the sum does not matter
  };

  [[nodiscard]] CellArrays ghost_cells(const Side& side, double time) const;
  [[nodiscard]] Extremes extremes_of(const Side& side, double time) const;
  [[nodiscard]] Outlook outlook_of(const Side& side, const Samples& samples) const;
  [[nodiscard]] double excess(const Samples& samples) const;
  [[nodiscard]] std::int64_t count_of(const Side& side) const;

  const Solver* solver_;
  const TimeControl* control_;
  bool needed_ = false;
  std::vector<Side> sides_;  // this rank's
};

}  // namespace fluxlab::host
