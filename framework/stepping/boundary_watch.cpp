#include "framework/stepping/boundary_watch.hpp"

#include <numeric>

#include "framework/parallel/threads.hpp"
#include "framework/stepping/state_speeds.hpp"
#include "framework/stepping/tolerances.hpp"

namespace fluxlab::host {
namespace {

constexpr double fixed_point = 0x1p24;

/// Of the variables of each of some states: the equations' own, or else the greatest size in the mesh.
CellArrays scales_of(const Solver& solver, const Variables& states, std::int64_t count) {
  const Equations& equations = solver.scheme().equations();
  CellArrays scales(equations, count);
  if (equations.has(Operation::scale)) {
    equations.evaluate(Operation::scale, count, states, scales.arrays());
    return scales;
  }
  const Ranges& ranges = solver.ranges();
  for (std::int64_t v = 0; v < states.count; ++v) {
    std::transform(states[v], states[v] + count, scales.arrays()[v],
                   [&](double value) { return std::max({std::abs(value), -ranges.least[v], ranges.greatest[v]}); });
  }
  return scales;
}

/// How far a state inside a step lies outside the range of those at its ends, in units of its scale. It is at most 1
/// in a variable without one.
double excursion(const CellValues& state, const CellValues& before, const CellValues& after, const CellValues& scale) {
  double greatest = -HUGE_VAL;
  for (std::int64_t v = 0; v < state.size(); ++v) {
    const double outside = std::max(std::min(before[v], after[v]) - state[v], state[v] - std::max(before[v], after[v]));
    greatest = std::max(greatest, scale[v] > 0.0 ? outside / scale[v] : static_cast<double>(outside > 0.0));
  }
  return greatest;
}

}  // namespace

BoundaryWatch::BoundaryWatch(const Solver& solver, const TimeControl& control) : solver_(&solver), control_(&control) {
  const Scheme& scheme = solver.scheme();
  for (int face = 0; face < 2 * scheme.dimension(); ++face) {
    const auto [axis, side] = std::pair(face / 2, face % 2);
    needed_ = needed_ || scheme.boundary(axis, side).is_active();
    for (std::size_t block = 0; block < solver.field().blocks().size() && scheme.boundary(axis, side).is_active();
         ++block) {
      const Box beyond = layer_of(solver.field().blocks()[block].box, axis, side, -1);
      if (beyond.first[axis] < 0 || beyond.first[axis] == scheme.setting.mesh.cells[axis]) {
        sides_.push_back({block, axis, side, faces_of_cells(scheme, beyond)});
      }
    }
  }
}

std::int64_t BoundaryWatch::count_of(const Side& side) const {
  return face_cells(solver_->field().blocks()[side.block].box, side.axis);
}

CellArrays BoundaryWatch::ghost_cells(const Side& side, double time) const {
  CellArrays ghosts(solver_->scheme().equations(), count_of(side));
  const Variables inside = solver_->halo().outer_layer(side.block, side.axis, side.side);
  const Box box = layer_of(solver_->field().blocks()[side.block].box, side.axis, side.side, -1);
  GhostFiller filler(solver_->scheme());
  const auto fill = [&](const Box& part, std::int64_t i) {
    filler.fill({side.axis, side.side, part, time, inside.from(i), inside.from(i), ghosts.arrays(i)});
  };
  ask_on_trial(box, fill, [&](std::int64_t i) { copy_cells(inside.from(i), ghosts.arrays(i), 1); });
  return ghosts;
}

Extremes BoundaryWatch::extremes_of(const Side& side, double time) const {
  const CellArrays ghosts = ghost_cells(side, time);
  return StateSpeeds(solver_->scheme().equations(), ghosts.arrays(), count_of(side), side.faces.arrays()).extremes();
}

Extremes BoundaryWatch::extremes(double time) const {
  const Extremes none = no_extremes(solver_->scheme().equations());
  std::vector<Extremes> found(solver_->threads(), none);
  parallel_for(std::ssize(sides_), solver_->threads(), [&](std::int64_t index, int thread) {
    found[thread] = merged(found[thread], extremes_of(sides_[index], time));
  });
  Extremes all = std::accumulate(found.begin(), found.end(), none, merged);
  ranks::take_greatest(std::span(all.begin(), all.end()));
  return all;
}

const Boundary* BoundaryWatch::faulty_boundary(double time) const {
  std::array<double, 6> faulty{};
  for (const Side& side : sides_) {
    double& flag = faulty[2 * side.axis + side.side];
    flag = std::max(flag, extremes_of(side, time)[inadmissible]);
  }
  ranks::take_greatest(faulty);
  const auto face = std::find(faulty.begin(), faulty.end(), 1.0) - faulty.begin();
  return face == std::ssize(faulty) ? nullptr : &solver_->scheme().boundaries[face];
}

BoundaryWatch::Outlook BoundaryWatch::outlook_of(const Side& side, const Samples& samples) const {
  const Scheme& scheme = solver_->scheme();
  const CellArrays start = ghost_cells(side, samples.start);
  const CellArrays end = ghost_cells(side, samples.time(samples.count));
  Outlook outlook;
  std::vector<double> misplaced(count_of(side));
  for (std::int64_t sample = 1; sample <= samples.count; ++sample) {
    const CellArrays inside = sample < samples.count ? ghost_cells(side, samples.time(sample)) : CellArrays();
    const double along = scheme.integrator.stages().order < 2 ? 0.0 : samples.fraction(sample);
    const Variables states = (sample < samples.count ? inside : end).arrays();
    const StateSpeeds speeds(scheme.equations(), states, count_of(side), side.faces.arrays());
    const CellArrays scales = scales_of(*solver_, states, count_of(side));
    for (std::int64_t i = 0; i < count_of(side); ++i) {
      const auto at = [&](const CellArrays& cells) { return read_cell(cells.arrays(), i); };
      if (const double rate = speeds.rate(i); rate > 0.0) {
        const CellValues state = read_cell(states, i);
        const CellValues assumed =
            CellValues::combine(at(start), at(end), [&](double a, double b) { return a + along * (b - a); });
        outlook.wave_rate = std::max(outlook.wave_rate, rate);
        outlook.excursion = std::max(outlook.excursion, excursion(state, at(start), at(end), at(scales)));
        misplaced[i] = std::max(misplaced[i], std::min(1.0, excursion(state, assumed, assumed, at(scales))) *
                                                  std::min(1.0, rate * samples.step));
      }
    }
  }
  // An exact solution changes as the cells beside it do, so the CFL number resolves it as well as them.
  for (std::size_t i = 0; i < misplaced.size() && !scheme.boundary(side.axis, side.side).needs_exact_solution(); ++i) {
    outlook.misplaced += static_cast<std::int64_t>(misplaced[i] * fixed_point);
  }
  return outlook;
}

double BoundaryWatch::excess(const Samples& samples) const {
  std::vector<Outlook> outlooks(sides_.size());
  parallel_for(std::ssize(sides_), solver_->threads(),
               [&](std::int64_t index, int /*thread*/) { outlooks[index] = outlook_of(sides_[index], samples); });
  std::array<double, 1> greatest{};
  std::array<std::int64_t, 6> misplaced{};
  for (std::size_t index = 0; index < sides_.size(); ++index) {
    greatest[0] =
        std::max({greatest[0], outlooks[index].wave_rate * samples.step / (tolerance::ghost_speed * control_->cfl),
                  outlooks[index].excursion / tolerance::ghost_excursion});
    misplaced[2 * sides_[index].axis + sides_[index].side] += outlooks[index].misplaced;
  }
  ranks::take_greatest(greatest);
  ranks::take_sum(misplaced);
  for (int face = 0; face < 6; ++face) {
    const auto cells = static_cast<double>(face_cells(whole_box(solver_->field().mesh()), face / 2));
    greatest[0] = std::max(greatest[0],
                           static_cast<double>(misplaced[face]) / (fixed_point * cells * tolerance::misplaced_layers));
  }
  return greatest[0];
}

double BoundaryWatch::resolved_step(double time, double step, LookMemory& memory) const {
  const std::optional<double> period = shortest_period(solver_->scheme().boundaries);
  const auto excess_of = [this](const Samples& samples) { return excess(samples); };
  return period ? host::resolved_step({excess_of, *period, control_->end}, time, step, memory) : step;
}

}  // namespace fluxlab::host
