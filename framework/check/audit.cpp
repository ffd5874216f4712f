#include "framework/check/audit.hpp"

#include <algorithm>
#include <fluxlab/errors.hpp>

namespace fluxlab::host {
namespace {

/// Whether the need is met, and what to say if not.
std::pair<bool, const char*> verdict_on(Need need, const Subject& subject) {
  const StateSpace& law = subject.space();
  const Equations& equations = law.equations();
  switch (need) {
    case Need::gas:
      return {law.is_gas(), "for the Euler equations only"};
    case Need::other_than_gas:
      return {!law.is_gas(), "for other equations than Euler's"};
    case Need::scalar_law:
      return {law.is_scalar(), "for scalar laws only"};
    case Need::no_source:
      return {!equations.has(Operation::source), "the equations have a source"};
    case Need::steady_stream:
      return {law.source(law.typical(), 1.0) == law.zeros(Form::conserved),
              "the equations' source changes a uniform flow"};
    case Need::isotropy:
      return {law.is_isotropic(), "the equations are not isotropic"};
    case Need::plane:
      return {subject.has_dimension(2), "it or the equations cannot be 2D"};
    case Need::several_dimensions:
      return {subject.spaces.size() > 1, "it or the equations have only one dimension"};
    case Need::bounds:
      return {equations.bounded_count() > 0, "the equations bound no quantity"};
    case Need::entropy:
      return {equations.has(Operation::entropy), "the equations give no entropy"};
    case Need::entropy_variables:
      return {equations.has(Operation::entropy_variables), "the equations give no entropy variables"};
    case Need::eigenvectors:
      return {equations.has(Operation::to_waves), "the equations give no eigenvectors"};
    case Need::riemann_solution:
      return {equations.has(Operation::riemann), "the equations give no exact Riemann solution"};
  }
  return {true, ""};
}

}  // namespace

const StateSpace& Subject::space(int dimension) const {
  return *std::ranges::min_element(spaces, {},
                                   [&](const StateSpace& one) { return std::abs(one.dimension() - dimension); });
}

std::string unmet(const std::vector<Need>& needs, const Subject& subject) {
  for (const Need need : needs) {
    if (const auto [met, reason] = verdict_on(need, subject); !met) {
      return reason;
    }
  }
  return "";
}

Finding run_audit(const std::string& name, bool required, const Subject& subject,
                  void (*audit)(const Subject&, Finding&), const std::vector<Need>& needs) {
  Finding finding{.name = name, .required = required, .left_out = unmet(needs, subject)};
  try {
    if (finding.left_out.empty()) {
      audit(subject, finding);
    }
  } catch (const RunError& error) {
    finding.holds = false;
    finding.detail = error.what();
  }
  return finding;
}

}  // namespace fluxlab::host
