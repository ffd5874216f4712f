// The planner's combinations, applied to one number, against the definition of a Runge-Kutta method.
#include "framework/solver/stage_plan.hpp"

#include <cmath>
#include <random>

#include "catch.hpp"

using namespace fluxlab::host;

namespace {

double rate(double value) { return std::cos(value) - 0.3 * value * value; }

double by_definition(const ButcherTableau& tableau, double start, double step) {
  std::vector<double> rates;
  double value = start;
  for (const std::vector<double>& row : tableau.rows) {
    value = start;
    for (std::size_t stage = 0; stage < row.size(); ++stage) {
      value += step * row[stage] * rates[stage];
    }
    rates.push_back(rate(value));
  }
  return value;
}

/// The other copies start as NaN, so a plan that reads one before it is written fails.
double by_plan(const StepPlan& plan, double start, double step) {
  std::vector<double> copies(plan.copies, std::nan(""));
  copies[0] = start;
  for (const StagePlan& stage : plan.stages) {
    const std::vector<double> before = copies;
    for (const Combination& combination : stage.combinations) {
      double& target = copies.at(combination.target);
      target = before[0] + combination.step_weight * step * rate(before[0]);
      for (int term = 0; term < combination.term_count; ++term) {
        target += combination.terms[term].weight * (before.at(combination.terms[term].copy) - before[0]);
      }
    }
  }
  return copies[0];
}

}  // namespace

TEST_CASE("a plan takes the step of its tableau, full or sparse") {
  const int count = GENERATE(1, 2, 3, 6, 13);
  std::mt19937 random(GENERATE(1, 2, 3));
  ButcherTableau tableau{.count = count, .rows = {{}}};
  for (int row = 1; row <= count; ++row) {
    std::vector<double>& weights = tableau.rows.emplace_back(row);
    for (double& weight : weights) {
      weight = &weight != &weights.back() && random() % 3 == 0 ? 0.0 : static_cast<double>(1 + random() % 9) / 20.0;
    }
  }
  CHECK(std::abs(by_plan(plan_step(tableau), 0.4, 0.2) - by_definition(tableau, 0.4, 0.2)) < 1e-12);
}

TEST_CASE("known methods run on their known numbers of copies") {
  CHECK(plan_step({1, 1, {{}, {1.0}}}).copies == 1);
  CHECK(plan_step({3, 3, {{}, {1.0}, {0.25, 0.25}, {1.0 / 6, 1.0 / 6, 2.0 / 3}}}).copies == 2);
  CHECK(plan_step({4, 4, {{}, {0.5}, {0.0, 0.5}, {0.0, 0.0, 1.0}, {1.0 / 6, 1.0 / 3, 1.0 / 3, 1.0 / 6}}}).copies == 3);
}
