#include "framework/study/measurements.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <ctime>

#include "framework/run/simulation.hpp"

namespace fluxlab::host {

namespace {

double over_ranks(double seconds) {
  std::array greatest{seconds};
  ranks::take_greatest(greatest);
  return greatest[0];
}

/// Some systems count the processor's time in ticks, which a short run may miss.
double without_waiting(double wall_seconds, double processor_time) {
  const double busiest = over_ranks(processor_time);
  return busiest > 0.0 ? std::min(wall_seconds, busiest) : wall_seconds;
}

}  // namespace

double processor_seconds() { return static_cast<double>(std::clock()) / CLOCKS_PER_SEC; }

MeasuredError measured_error(double value) {
  return std::isfinite(value) ? MeasuredError{value}
                              : MeasuredError{.missing = std::isnan(value) ? "it is not a number" : "it is infinite"};
}

std::map<std::string, MeasuredError> measure_errors(const Field& solution, const Case& run, const Reference& reference,
                                                    const std::vector<Functional>& errors, int threads) {
  std::map<std::string, MeasuredError> measured;
  const auto measure = [&](const std::vector<const Functional*>& functionals) {
    return failure_of([&] {
      const std::vector<double> values = compare(run.scheme, solution, run.time.end, reference, functionals, threads);
      for (std::size_t index = 0; index < values.size(); ++index) {
        measured[functionals[index]->label()] = measured_error(values[index]);
      }
    });
  };
  std::vector<const Functional*> all(errors.size());
  std::transform(errors.begin(), errors.end(), all.begin(), [](const Functional& error) { return &error; });
  if (!measure(all)) {
    return measured;
  }
  for (const Functional& error : errors) {
    if (const std::optional<Failure> failure = measure({&error})) {
      if (failure->instance != error.identity()) {
        throw_failure(*failure);
      }
      measured[error.label()].missing = failure->message;
    }
  }
  return measured;
}

Timing repeatable_timing(const Case& run, const RunState& finished, double processor_time, int threads) {
  constexpr double least_seconds = 0.003;  // many runs if they are shorter than this together
  constexpr double long_seconds = 0.03;    // and a few, unless they take this long
  constexpr std::int64_t few = 3;
  Timing timing{without_waiting(finished.solver_seconds, processor_time)};
  Case bare = run;
  bare.diagnostics = {};
  const double start = processor_seconds();
  for (; finished.step > 0; ++timing.runs) {
    const double spent = over_ranks(timing.seconds + processor_seconds() - start);
    if (spent >= (timing.runs < few ? long_seconds : least_seconds)) {
      break;
    }
    Simulation again(bare, threads);
    again.start();
    const double before = processor_seconds();
    again.run(nullptr, nullptr);
    timing.seconds =
        std::min(timing.seconds, without_waiting(again.state().solver_seconds, processor_seconds() - before));
  }
  return timing;
}

}  // namespace fluxlab::host
