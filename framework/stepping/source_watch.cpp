#include "framework/stepping/source_watch.hpp"

#include "framework/mesh/boxes.hpp"
#include "framework/parallel/threads.hpp"
#include "framework/solver/sources.hpp"
#include "framework/solver/unknowns.hpp"
#include "framework/stepping/tolerances.hpp"
#include "framework/text/lists.hpp"

namespace fluxlab::host {
namespace {

/// NaN does not count: the step itself reports it.
void raise(double& greatest, double value) { greatest = value > greatest && std::isfinite(value) ? value : greatest; }

}  // namespace

/// The sources on one row at a time. It serves one thread.
class SourceWatch::RowTrial {
 public:
  explicit RowTrial(const SourceWatch& watch) : watch_(&watch), scheme_(&watch.solver_->scheme()) {}

  /// Calls measure() with a row's cells, or with each of their points if the method takes the sources at points.
  template <class Measure>
  void try_row(const Block& block, const Index& first, const Measure& measure) {
    box_ = {{first[0], first[1], first[2]}, {block.box.count[0], 1, 1}};
    const auto try_cells = [&](const Variables& cells) {
      cells_ = cells;
      equations().to_primitive(count(), cells_, room(states_));
      measure();
    };
    const PointSchemes* const points = watch_->solver_->points();
    if (points == nullptr) {
      try_cells(block.from(first));
      return;
    }
    const Scheme& scheme = watch_->solver_->scheme();
    const Variables values = at_points_.reset_rows(scheme.method.point_count() * block.variables, count());
    write_point_values(scheme, count(), block.whole_from(first), values);
    for (std::int64_t point = 0; point < scheme.method.point_count(); ++point) {
      scheme_ = &points->outside(point);
      try_cells(rows_of(values, point * block.variables, block.variables));
    }
  }

  /// The greatest scale of each conserved variable, or what the sources add to it in this time.
  void measure_sizes(double time, double duration, std::vector<double>& sizes) {
    const Variables rates = evaluate(time, states_.arrays(), start_);
    const Variables scales = room(nudged_);
    write_conserved_scales(equations(), count(), cells_, scales);
    for (std::int64_t v = 0; v < rates.count; ++v) {
      for (std::int64_t i = 0; i < count(); ++i) {
        raise(sizes[v], scales[v][i]);
        raise(sizes[v], duration * std::abs(rates[v][i]));
      }
    }
  }

  /// How fast the sources change a cell, and how fast they change themselves as they do.
  void measure_now(double time, double& speed, double& stiffness) {
    constexpr double nudge = 0.01;  // large enough that a source with a switch looks no stiffer than it is strong
    const Variables states = states_.arrays();
    const Variables rates = evaluate(time, states, start_);
    const double* const sizes = raise_to_pace(speed, rates);
    if (watch_->is_predictable_) {
      return;
    }
    const Variables nudged = room(nudged_);
    equations().to_conserved(count(), states, nudged);
    fill(nudged,
         [&](auto v, auto i) { return nudged[v][i] + (sizes[i] > 0.0 ? (nudge / sizes[i]) * rates[v][i] : 0.0); });
    equations().to_primitive(count(), nudged, nudged);
    fill(nudged, [&](auto v, auto i) { return sizes[i] > 0.0 ? nudged[v][i] : states[v][i]; });
    equations().keep_admissible(count(), nudged, states);
    const Variables changed = evaluate(time, nudged, inside_);
    fill(changed, [&](auto v, auto i) { return changed[v][i] - rates[v][i]; });
    double change = 0.0;
    raise_to_pace(change, changed);
    raise(stiffness, change / nudge);
  }

  /// How fast they change a cell during a step, and by how much they depart from what the integrator takes them for.
  void measure_ahead(const Samples& samples, std::int64_t thinning, double& speed, double& departure) {
    constexpr std::int64_t stagger = 83;  // a prime above any thinning, so that the rows take turns
    const Variables start = evaluate(samples.start, states_.arrays(), start_);
    const Variables end = evaluate(samples.time(samples.count), states_.arrays(), end_);
    for (std::int64_t sample = 1; sample <= samples.count; ++sample) {
      const bool is_end = sample == samples.count;
      if (!is_end && sample != samples.count / 2 &&
          (box_.first[1] + box_.first[2] + stagger * sample) % thinning != 0) {
        continue;
      }
      const Variables inside = is_end ? end : evaluate(samples.time(sample), states_.arrays(), inside_);
      const double along = watch_->first_order_ ? 0.0 : samples.fraction(sample);
      raise_to_pace(speed, inside);
      const Variables apart = room(nudged_);
      fill(apart, [&](auto v, auto i) { return inside[v][i] - start[v][i] - along * (end[v][i] - start[v][i]); });
      raise_to_pace(departure, apart);
    }
  }

 private:
  [[nodiscard]] std::int64_t count() const { return box_.count[0]; }
  [[nodiscard]] const Equations& equations() const { return scheme_->equations(); }

  template <class Value>
  void fill(const Variables& target, const Value& value) const {
    for (std::int64_t v = 0; v < target.count; ++v) {
      for (std::int64_t i = 0; i < count(); ++i) {
        target[v][i] = value(v, i);
      }
    }
  }

  /// Measures rates of the conserved variables by how fast they change each cell, in shares of it per time.
  const double* raise_to_pace(double& greatest, const Variables& rates) {
    const Variables pace = paces_.reset_rows(1, count());
    if (equations().has(Operation::pace)) {
      const std::array arguments{watch_->share_, watch_->first_order_ ? 1.0 : 0.0};
      equations().evaluate(Operation::pace, count(), states_.arrays(), pace, {}, rates, arguments.data());
    } else {
      std::fill_n(pace.first, count(), 0.0);
      for (std::int64_t v = 0; v < rates.count; ++v) {
        fill(pace,
             [&](auto /*only*/, auto i) { return std::max(pace.first[i], std::abs(rates[v][i]) / watch_->sizes_[v]); });
      }
    }
    std::for_each_n(pace.first, count(), [&](double value) { raise(greatest, value); });
    return pace.first;
  }

  Variables room(CellArrays& cells) const { return cells.reset(scheme_->equations(), count()); }

  Variables evaluate(double time, const Variables& states, CellArrays& target) const {
    const Variables rates = room(target);
    const auto write = [&](const Box& part, std::int64_t i) {
      write_source_rates(*scheme_, part, time, states.from(i), rates.from(i), watch_->greatest_speed_);
    };
    ask_on_trial(box_, write, [&](std::int64_t i) { write_cell(CellValues::filled(rates.count, NAN), rates, i); });
    return rates;
  }

  const SourceWatch* watch_;
  const Scheme* scheme_;
  Box box_{};
  Variables cells_{};
  CellArrays at_points_;
  CellArrays paces_;
  CellArrays states_;
  CellArrays nudged_;
  CellArrays start_;
  CellArrays inside_;
  CellArrays end_;
};

SourceWatch::SourceWatch(const Solver& solver, double run_length)
    : solver_(&solver),
      run_length_(run_length),
      first_order_(solver.scheme().integrator.stages().order < 2 && !solver.scheme().method.makes_whole_step()),
      share_(tolerance::cell_share * solver.scheme().integrator.euler_steps()) {
  const std::vector<Source>& sources = solver.scheme().sources;
  if (const std::optional<double> period = shortest_period(sources)) {
    in_time_ = {[this](const Samples& samples) { return excess(samples); }, *period, run_length};
    is_predictable_ = in_time_->is_smooth() && !solver.scheme().equations().has(Operation::source) &&
                      std::none_of(sources.begin(), sources.end(), std::mem_fn(&Source::depends_on_state));
  }
}

std::string SourceWatch::titles() const {
  std::vector<std::string> titles;
  for (const Source& source : solver_->scheme().sources) {
    if (std::find(titles.begin(), titles.end(), "the " + source.plugin().title()) == titles.end()) {
      titles.push_back("the " + source.plugin().title());
    }
  }
  if (solver_->scheme().equations().has(Operation::source)) {
    titles.push_back("the source of the " + solver_->scheme().equations().instance().plugin().title());
  }
  return joined(titles, " and ");
}

template <class Measure>
std::vector<double> SourceWatch::greatest_over_rows(std::size_t count, const Measure& measure) const {
  const std::vector<Block>& blocks = solver_->field().blocks();
  std::vector<std::vector<double>> found(blocks.size());
  parallel_for(std::ssize(blocks), solver_->threads(), [&](std::int64_t index, int /*thread*/) {
    RowTrial trial(*this);
    std::vector<double> own(count);
    for_each_row(blocks[index].box,
                 [&](const Index& first) { trial.try_row(blocks[index], first, [&] { measure(trial, own); }); });
    found[index] = std::move(own);
  });
  std::vector<double> greatest(count);
  for (const std::vector<double>& own : found) {
    std::ranges::transform(greatest, own, greatest.begin(), std::ranges::max);
  }
  ranks::take_greatest(greatest);
  return greatest;
}

/// A variable that is zero everywhere, and stays so for now, is measured in its units.
void SourceWatch::find_sizes(double time) const {
  greatest_speed_ = std::ranges::max(solver_->ranges().greatest_wave_speed);
  if (const Equations& equations = solver_->scheme().equations(); !equations.has(Operation::pace)) {
    sizes_ = greatest_over_rows(equations.count(), [&](RowTrial& trial, std::vector<double>& sizes) {
      const double duration = tolerance::least_duration * run_length_;
      trial.measure_sizes(time, duration, sizes);
      if (in_time_) {
        trial.measure_sizes(time + duration, duration, sizes);  // a source may start from zero too
      }
    });
    std::ranges::replace(sizes_, 0.0, 1.0);
  }
}

double SourceWatch::excess(const Samples& samples) const {
  // On a large mesh each sample looks at some of the rows, and other ones than the sample before.
  const Mesh& mesh = solver_->field().mesh();
  const auto thinning = static_cast<std::int64_t>(std::clamp(
      total_cells(mesh) / 256.0, 1.0, std::min(32.0, static_cast<double>(std::max(mesh.cells[1], mesh.cells[2])))));
  const std::vector<double> greatest = greatest_over_rows(
      2, [&](RowTrial& trial, std::vector<double>& own) { trial.measure_ahead(samples, thinning, own[0], own[1]); });
  const auto [speed, departure] = std::pair(greatest[0], greatest[1]);
  // Twice the share, or a source that grows smoothly would cut every step again.
  return std::max(
      speed * samples.step / (2.0 * share_),
      departure * samples.step /
          std::max(tolerance::negligible_change, tolerance::departure.of(first_order_) * speed * samples.step));
}

std::array<double, 2> SourceWatch::speed_and_stiffness(double time) const {
  find_sizes(time);
  const std::vector<double> greatest = greatest_over_rows(
      2, [&](RowTrial& trial, std::vector<double>& own) { trial.measure_now(time, own[0], own[1]); });
  return {greatest[0], greatest[1]};
}

bool SourceWatch::is_too_long(double time, double step, LookMemory& memory) const {
  if (time + step <= memory.calm_until) {
    return false;
  }
  const auto [speed, stiffness] = speed_and_stiffness(time);
  if (is_predictable_ && step * speed <= share_) {
    memory.calm_until = time + tolerance::calm_steps * step;
  }
  return step * std::max(speed, stiffness) > solver_->scheme().integrator.euler_steps() ||
         (in_time_ && in_time_->shortest_period > 0.0 && 4.0 * step > in_time_->shortest_period);
}

double SourceWatch::resolved_step(double time, double step, LookMemory& memory) const {
  if (time + step <= memory.calm_until) {
    return step;
  }
  const auto [speed, stiffness] = speed_and_stiffness(time);
  const double allowed =
      std::min({share_ / speed, tolerance::relaxation * solver_->scheme().integrator.euler_steps() / stiffness,
                first_order_ ? tolerance::euler_error / (std::sqrt(speed) * std::sqrt(stiffness)) : HUGE_VAL});
  if (!in_time_) {
    return std::min(step, allowed);
  }
  if (const double horizon = tolerance::calm_steps * step;
      is_predictable_ && horizon <= allowed &&
      in_time_->rough_excess(time, horizon).value_or(HUGE_VAL) <= tolerance::calm_excess.of(first_order_)) {
    memory.calm_until = time + horizon;
    return step;
  }
  return host::resolved_step(*in_time_, time, std::min(step, allowed), memory);
}

}  // namespace fluxlab::host
