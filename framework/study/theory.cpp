#include "framework/study/theory.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <fluxlab/point_state.hpp>
#include <utility>

namespace fluxlab::host {
namespace {

constexpr const char* another_scheme = "this is not the first-order Godunov scheme";
constexpr const char* left_out = "the theory is left out, since ";

struct Hypothesis {
  const char* plugin;
  const char* title;
  double growth_sign;  // -1 where the danger is that the value falls
};

constexpr std::array hypotheses{Hypothesis{"least_density", "density bounded below", -1.0},
                                Hypothesis{"greatest_energy", "energy bounded above", 1.0},
                                Hypothesis{"total_variation", "total variation bounded", 1.0},
                                Hypothesis{"jump_h1", "H1 sum of jumps bounded", 1.0}};

/// No finite set of meshes proves or refutes a bound, so each verdict needs clear evidence. `worsening` has the
/// power of n by which the value gets worse from each mesh to the next.
std::string verdict_on(const std::vector<double>& worsening) {
  constexpr double level = 0.02;
  constexpr double levelling = 0.1;
  constexpr double steady_growth = 0.4;  // a smeared contact gives 1/2, and a shock 1
  constexpr double unmistakable_growth = 0.8;
  constexpr double slowing = 0.85;
  const double last = worsening.back();
  if (worsening.size() == 1) {
    if (last >= unmistakable_growth) {
      return "did not hold";
    }
    return last <= levelling ? "held" : "undecided";
  }
  const double before = worsening[worsening.size() - 2];
  if (last <= levelling && before <= steady_growth && (last <= level || last <= slowing * before)) {
    return "held";
  }
  const bool steady =
      std::min(last, before) >= steady_growth && last >= std::min(slowing * before, unmistakable_growth);
  return steady ? "did not hold" : "undecided";
}

HypothesisResult assess(const Hypothesis& hypothesis, const std::vector<MeshResult>& meshes) {
  HypothesisResult result{hypothesis.plugin, hypothesis.title};
  std::vector<double> worsening;
  double coarser_n = 0.0;
  for (const MeshResult& mesh : meshes) {
    const auto found = std::find_if(mesh.diagnostics.begin(), mesh.diagnostics.end(),
                                    [&](const Series& series) { return series.plugin == hypothesis.plugin; });
    if (found == mesh.diagnostics.end()) {
      continue;
    }
    const auto n = static_cast<double>(mesh.n);
    if (!result.values.empty()) {
      const double coarser = result.values.back();
      const double growth = found->value == coarser ? 0.0 : std::log(found->value / coarser) / std::log(n / coarser_n);
      result.growth = growth;
      worsening.push_back(hypothesis.growth_sign * growth);
    }
    result.values.push_back(found->value);
    coarser_n = n;
  }
  if (result.values.empty()) {
    result.verdict = "not measured";
  } else {
    result.verdict = worsening.empty() || !meshes.back().finished() ? "undecided" : verdict_on(worsening);
  }
  return result;
}

/// Null if its hypotheses can be judged.
const char* obstacle_to_theory(const Scheme& scheme) {
  if (scheme.geometry().is_mapped()) {
    return "it is proved on uniform Cartesian meshes, and this one is mapped";
  }
  if (scheme.geometry().has_solids()) {
    return "it is proved in an empty box, and this one holds solids";
  }
  return scheme.has_own_numbers() ? "it is about solutions that are constant in each cell" : nullptr;
}

std::vector<std::string> departures_from_theorem(const Node& resolved_case) {
  std::vector<std::string> departures;
  if (resolved_case["method"]["name"].text() != "midpoint" || resolved_case["flux"]["name"].text() != "godunov" ||
      resolved_case["reconstruction"]["name"].text() != "constant") {
    departures.emplace_back(another_scheme);
  }
  const std::vector<Node>& sides = resolved_case["boundary"].items();
  if (std::any_of(sides.begin(), sides.end(), [](const Node& side) { return side["name"].text() != "wall"; })) {
    departures.emplace_back("some sides here are not walls");
  }
  if (!resolved_case["source"].items().empty()) {
    departures.emplace_back("the theorem has no source terms");
  }
  if (resolved_case["gas"]["gamma"].number() > 2.0) {
    departures.emplace_back("the theorem needs a gamma of at most 2");
  }
  return departures;
}

/// The sides then have one entropy and one tangential velocity, and part at least as fast as a single fan needs.
/// Published states have about four digits.
bool opens_into_fans(const Primitive& left, const Primitive& right, int axis, double gamma) {
  const double left_sound = std::sqrt(gamma * left.pressure / left.density);
  const double right_sound = std::sqrt(gamma * right.pressure / right.density);
  const double strength =
      std::abs(std::log(right.density / left.density)) + (right.velocity - left.velocity).norm() / left_sound;
  const double tolerance = 2e-3 * std::min(1.0, strength);
  const double slack = tolerance * std::max(left_sound, right_sound);
  Vector shear = right.velocity - left.velocity;
  const double parting = std::exchange(shear[axis], 0.0);
  const double entropy_jump = std::log(right.pressure / left.pressure) - gamma * std::log(right.density / left.density);
  return std::abs(entropy_jump) <= tolerance && shear.norm() <= slack &&
         parting >= 2.0 / (gamma - 1.0) * std::abs(left_sound - right_sound) - slack;
}

Primitive as_gas_state(const CellValues& values) {
  Primitive state{values[0], Vector::Zero(), values[values.size() - 1]};
  std::copy(values.begin() + 1, values.end() - 1, state.velocity.data());
  return state;
}

}  // namespace

Regularity regularity_of(const Scheme& scheme, double end_time) {
  return known_regularity(scheme, end_time, [&](const Jump& jump) {
    return scheme.equations().are_default() &&
           opens_into_fans(as_gas_state(jump.left), as_gas_state(jump.right), jump.axis, scheme.setting.gamma);
  });
}

std::vector<std::string> study_diagnostics(const Equations& equations) {
  if (!equations.are_default()) {
    std::vector<std::string> totals;
    for (const NamedVariable& variable : equations.conserved_variables()) {
      totals.push_back("total_" + variable.name);
    }
    return totals;
  }
  std::vector<std::string> names{"total_mass", "total_energy", "total_entropy", "entropy_production", "squared_jumps"};
  for (const Hypothesis& hypothesis : hypotheses) {
    names.emplace_back(hypothesis.plugin);
  }
  return names;
}

bool is_about(const TheoryResult& theory) {
  // Stored results say it in this way only, those of the first release in one text of several sentences.
  return std::ranges::none_of(theory.sentences, [](const std::string& sentence) {
    return sentence == another_scheme || sentence.find(as_sentence(another_scheme)) != std::string::npos;
  });
}

bool is_left_out(const TheoryResult& theory) {
  return !theory.sentences.empty() && theory.sentences.front().starts_with(left_out);
}

TheoryResult assess_theory(const std::vector<MeshResult>& meshes, const Case& run, Regularity regularity) {
  const std::vector<std::string> departures = departures_from_theorem(run.resolved);
  const char* const obstacle = obstacle_to_theory(run.scheme);
  const std::vector<MeshResult> none;
  TheoryResult theory;
  for (const Hypothesis& hypothesis : hypotheses) {
    theory.hypotheses.push_back(assess(hypothesis, obstacle == nullptr ? meshes : none));
  }
  if (obstacle != nullptr) {
    theory.sentences.push_back(std::string(left_out) + obstacle);
    if (std::ranges::count(departures, another_scheme) > 0) {
      theory.sentences.emplace_back(another_scheme);
    }
    return theory;
  }
  const auto is = [&](std::size_t index, const char* verdict) { return theory.hypotheses[index].verdict == verdict; };
  std::vector<std::string>& sentences = theory.sentences;
  sentences.emplace_back(
      "the theorem's rates are proved for the Godunov scheme and Lipschitz solutions only, between walls");
  if (regularity == Regularity::jumps) {
    sentences.emplace_back("this solution has a jump (a shock or a contact), so the theorem does not apply");
  } else if (is(0, "held") && is(1, "held")) {
    const bool better = is(2, "held") || is(3, "held");
    theory.guaranteed_rate = better ? 1.0 : 0.5;
    sentences.push_back(
        fmt::format("in that setting, the bounds that held give the rate {} for the relative energy and {} in L2",
                    better ? "1" : "1/2", better ? "1/2" : "1/4"));
  } else if (is(0, "did not hold") || is(1, "did not hold")) {
    sentences.emplace_back("without the bounds on density and energy, it gives no rate");
  } else {
    sentences.emplace_back("these meshes do not show whether density and energy stay bounded, which it assumes");
  }
  if (regularity == Regularity::opening_fans) {
    sentences.emplace_back("the initial data jump, so the solution is Lipschitz only after time 0");
  }
  sentences.insert(sentences.end(), departures.begin(), departures.end());
  return theory;
}

}  // namespace fluxlab::host
