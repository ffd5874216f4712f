#include "framework/study/caveats.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "framework/config/toml.hpp"
#include "framework/setup/time_order.hpp"
#include "framework/study/theory.hpp"
#include "framework/text/lists.hpp"

namespace fluxlab::host {
namespace {

bool uses_exact_solution(const StudyScheme& scheme) {
  const std::vector<Functional>& diagnostics = scheme.meshes.front().run.diagnostics.functionals;
  return scheme.against == ReferenceKind::exact ||
         std::any_of(diagnostics.begin(), diagnostics.end(),
                     [](const Functional& diagnostic) { return diagnostic.compares(); });
}

std::optional<std::string> near_reference(const Study& study) {
  // The reference's own error is then a quarter or more of the measured one, at the usual rate of 1/2.
  constexpr std::int64_t near_ratio = 16;
  std::vector<std::string> near;
  for (const StudyMesh& mesh : study.schemes.front().meshes) {
    if (study.schemes.front().reference && !study.common_reference && study.reference_n <= near_ratio * mesh.n) {
      near.push_back(std::to_string(mesh.n));
    }
  }
  if (near.empty()) {
    return std::nullopt;
  }
  return fmt::format("the reference mesh, n = {}, is at most {} times finer than n = {}: the orders there are inflated",
                     study.reference_n, near_ratio, joined(near));
}

/// With e = C h^p, the difference of two meshes is C h^p (1 - r^-p), so their ratio r must not change.
bool has_uneven_steps(const StudyScheme& scheme) {
  const std::vector<StudyMesh>& meshes = scheme.meshes;
  for (std::size_t index = 2; index < meshes.size() && scheme.against == ReferenceKind::successive; ++index) {
    if (meshes[index].n * meshes[index - 2].n != meshes[index - 1].n * meshes[index - 1].n) {
      return true;
    }
  }
  return false;
}

std::vector<std::string> limits_on_order(const Study& study, const StudyScheme& own, Regularity regularity) {
  const Scheme& scheme = own.meshes.front().run.scheme;
  if ((scheme.is_midpoint_rule() && scheme.reconstruction.piecewise_constant()) || own.against == ReferenceKind::none) {
    return {};
  }
  if (!study.averages && !scheme.has_own_numbers()) {
    return {R"(comparing at points caps the order at 1; compare = "averages" shows a higher one)"};
  }
  if (const std::optional<std::string> hidden = hidden_order(own.meshes.front().run, own.step_power)) {
    return {*hidden};
  }
  const bool moving_sides = std::any_of(scheme.boundaries.begin(), scheme.boundaries.end(), [](const Boundary& side) {
    return side.needs_exact_solution() || (side.gives_midpoints() && side.depends_on_time());
  });
  if (moving_sides && scheme.integrator.stages().order > 2 && own.step_power <= 1.0 &&
      regularity == Regularity::no_jump_found) {
    return {
        "sides that take the exact solution or a formula at each Runge-Kutta stage can lower the order to 2 in the "
        "cells beside "
        "them; study.step_power shortens the steps until that error is hidden"};
  }
  return {};
}

}  // namespace

std::vector<ProblemFacts> facts_of(const Study& study) {
  std::map<std::string, ProblemFacts> by_problem;
  std::vector<ProblemFacts> facts;
  for (const StudyScheme& scheme : study.schemes) {
    const Case& run = scheme.meshes.back().run;
    Node problem = Node::table({{"end", run.time.end}, {"exact", uses_exact_solution(scheme)}});
    for (const char* key : {"equations", "initial", "gas", "mesh", "boundary", "source"}) {
      problem.entry(key) = run.resolved[key];
    }
    const auto [place, is_new] = by_problem.try_emplace(to_toml(problem));
    if (is_new && uses_exact_solution(scheme)) {
      place->second.misfits = exact_solution_misfits(run.scheme, run.time.end);
    }
    if (is_new) {
      place->second.regularity = regularity_of(run.scheme, run.time.end);
    }
    facts.push_back(place->second);
  }
  return facts;
}

std::vector<std::string> caveats_of(const Study& study, const std::vector<ProblemFacts>& facts) {
  std::vector<std::vector<std::string>> by_scheme;
  for (std::size_t index = 0; index < study.schemes.size(); ++index) {
    std::vector<std::string>& own = by_scheme.emplace_back(facts[index].misfits);
    const std::vector<std::string> limits = limits_on_order(study, study.schemes[index], facts[index].regularity);
    own.insert(own.end(), limits.begin(), limits.end());
    std::ranges::copy(study.schemes[index].notes, std::back_inserter(own));
  }
  std::vector<std::string> caveats = said_once(study.labels(), by_scheme);
  if (const std::optional<std::string> near = near_reference(study)) {
    caveats.insert(caveats.begin(), *near);
  }
  if (has_uneven_steps(study.schemes.front())) {
    caveats.emplace_back(
        "differences between successive meshes show the order only if each is finer by the same ratio");
  }
  return caveats;
}

}  // namespace fluxlab::host
