// Every state is U^n plus a weighted sum of the stages' rates, so it is a vector of weights with a 1 for U^n. After a
// stage, the later stages need only the parts of their rows that are known by then. A basis of those is all that must
// be stored. Each basis vector is itself a state, so where nothing changes all copies are equal, and their differences
// vanish exactly.
#include "framework/solver/stage_plan.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <utility>

namespace fluxlab::host {
namespace {

using Weights = std::vector<double>;

/// Below this a vector counts as lying in a span: tableaus are published with 14 or 15 digits.
constexpr double negligible = 1e-12;

double inner(const Weights& a, const Weights& b) { return std::inner_product(a.begin(), a.end(), b.begin(), 0.0); }

void subtract(Weights& from, double factor, const Weights& other) {
  std::transform(other.begin(), other.end(), from.begin(), from.begin(),
                 [&](double x, double y) { return y - factor * x; });
}

/// Gram-Schmidt, remembering how each orthogonal vector is made of the given ones.
class Span {
 public:
  struct Projection {
    Weights remainder;
    Weights coefficients;  // of the vectors, in the order of adding
  };

  [[nodiscard]] Projection project(const Weights& vector) const {
    Projection result{vector, Weights(orthogonal_.size())};
    for (int pass = 0; pass < 2; ++pass) {  // the second removes what rounding left
      for (const Projection& known : orthogonal_) {
        const double factor = inner(result.remainder, known.remainder) / inner(known.remainder, known.remainder);
        subtract(result.remainder, factor, known.remainder);
        subtract(result.coefficients, -factor, known.coefficients);
      }
    }
    return result;
  }

  [[nodiscard]] double distance(const Weights& vector) const {
    const Weights remainder = project(vector).remainder;
    return std::sqrt(inner(remainder, remainder));
  }

  /// False if it lies in the span already.
  bool add(const Weights& vector) {
    if (distance(vector) < negligible) {
      return false;
    }
    Projection next = project(vector);
    std::transform(next.coefficients.begin(), next.coefficients.end(), next.coefficients.begin(), std::negate());
    next.coefficients.push_back(1.0);
    orthogonal_.push_back(std::move(next));
    return true;
  }

 private:
  std::vector<Projection> orthogonal_;
};

class Planner {
 public:
  explicit Planner(const ButcherTableau& tableau) : tableau_(&tableau) { held_[0] = known_part(0, 0); }

  StagePlan plan(std::int64_t stage) {
    std::vector<Weights> needed;
    for (std::int64_t row = stage + 1; row <= tableau_->count; ++row) {
      needed.push_back(known_part(row, stage + 1));
    }
    const std::map<int, Weights> next = choose_copies(needed);
    StagePlan plan;
    for (const auto& [copy, weights] : next) {
      if (copy == 0 || !held_.contains(copy) || held_.at(copy) != weights) {
        plan.combinations.push_back(combination(copy, weights, stage));
        note_copies(plan.combinations.back(), plan);
      }
    }
    held_ = next;
    return plan;
  }

  [[nodiscard]] int copies() const { return held_.rbegin()->first + 1; }

 private:
  /// A row of the tableau, as far as the first `stages` rates give it.
  [[nodiscard]] Weights known_part(std::int64_t row, std::int64_t stages) const {
    Weights weights(tableau_->count + 1);
    weights[0] = 1.0;
    std::copy_n(tableau_->rows[row].begin(), stages, weights.begin() + 1);
    return weights;
  }

  /// Copies that are still of use stay as they are, since writing one costs memory traffic.
  [[nodiscard]] std::map<int, Weights> choose_copies(const std::vector<Weights>& needed) const {
    Span wanted;
    for (const Weights& weights : needed) {
      wanted.add(weights);
    }
    std::map<int, Weights> next{{0, needed.front()}};
    Span chosen;
    chosen.add(needed.front());
    for (const auto& [copy, weights] : held_) {
      if (!next.contains(copy) && wanted.distance(weights) < negligible && chosen.add(weights)) {
        next[copy] = weights;
      }
    }
    const auto store = [&](const Weights& weights) {
      int copy = 1;
      while (next.contains(copy)) {
        ++copy;
      }
      next[copy] = weights;
    };
    if (wanted.distance(held_.at(0)) < negligible && chosen.add(held_.at(0))) {
      store(held_.at(0));
    }
    // The farthest first, which keeps the coefficients small.
    const auto nearer = [&](const Weights& a, const Weights& b) { return chosen.distance(a) < chosen.distance(b); };
    for (Weights farthest; chosen.add(farthest = *std::max_element(needed.begin(), needed.end(), nearer));) {
      store(farthest);
    }
    return next;
  }

  [[nodiscard]] Combination combination(int target, Weights weights, std::int64_t stage) const {
    Combination result{
        .target = target, .step_weight = std::exchange(weights[stage + 1], 0.0), .term_count = 0, .terms = {}};
    Span span;
    std::vector<int> sources;
    for (const auto& [copy, held] : held_) {
      if (span.add(held)) {
        sources.push_back(copy);
      }
    }
    const Weights coefficients = span.project(weights).coefficients;
    for (std::size_t k = 1; k < sources.size(); ++k) {
      if (std::abs(coefficients[k]) > negligible) {
        result.terms[result.term_count++] = {sources[k], coefficients[k]};
      }
    }
    return result;
  }

  static void note_copies(const Combination& combination, StagePlan& plan) {
    if (combination.target != 0) {
      plan.written.push_back(combination.target);
    }
    for (int term = 0; term < combination.term_count; ++term) {
      if (std::find(plan.read.begin(), plan.read.end(), combination.terms[term].copy) == plan.read.end()) {
        plan.read.push_back(combination.terms[term].copy);
      }
    }
  }

  const ButcherTableau* tableau_;
  std::map<int, Weights> held_;  // by copy
};

}  // namespace

StepPlan plan_step(const ButcherTableau& tableau) {
  Planner planner(tableau);
  StepPlan plan;
  for (std::int64_t stage = 0; stage < tableau.count; ++stage) {
    plan.stages.push_back(planner.plan(stage));
    plan.copies = std::max(plan.copies, planner.copies());
  }
  return plan;
}

}  // namespace fluxlab::host
