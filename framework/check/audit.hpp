// What a plugin is audited for. docs/check.md defines each row.
#pragma once

#include "framework/check/flux_probe.hpp"
#include "framework/check/state_space.hpp"

namespace fluxlab::host {

struct Finding {
  std::string name;
  bool required = false;
  bool holds = false;
  std::string detail{};  ///< what was measured
  Node counterexample{};
  Node values{};                      ///< numbers of the detail, for scripts
  std::string hint{};                 ///< the likely cause, if it fails
  bool binds_own_parts_only = false;  ///< a method cannot answer for the flux or the integrator that a user gives it
  std::string left_out{};             ///< why the audit does not apply to these equations; empty if it does
};

/// The plugin under audit.
struct Subject : Candidate {
  Node settings;  ///< further keys of its runs
  const Registry* registry = nullptr;
  std::uint64_t seed = 1;
  std::vector<StateSpace> spaces{};  ///< one for each dimension that it and the equations can have, rising
  std::vector<Finding> refused{};    ///< of a method: the other dimensions, as audits that are left out
  double unknowns_per_axis = 1.0;    ///< of a method, in a cell

  /// Of that dimension, or else of the nearest.
  [[nodiscard]] const StateSpace& space(int dimension = 1) const;
  [[nodiscard]] bool has_dimension(int dimension) const { return space(dimension).dimension() == dimension; }
  [[nodiscard]] bool is_gas() const { return space().is_gas(); }
};

/// What an audit asks of the equations.
enum class Need : std::uint8_t {
  gas,
  other_than_gas,
  scalar_law,
  no_source,
  steady_stream,
  isotropy,
  plane,
  several_dimensions,
  bounds,
  entropy,
  entropy_variables,
  eigenvectors,
  riemann_solution,
};

/// Why an audit with these needs is left out; empty if it is not.
std::string unmet(const std::vector<Need>& needs, const Subject& subject);

/// `audit` fills in the finding. If the plugin throws, that is the finding.
Finding run_audit(const std::string& name, bool required, const Subject& subject,
                  void (*audit)(const Subject&, Finding&), const std::vector<Need>& needs = {});

// Of a flux: on single faces, on rows of faces, and in small runs.
std::vector<Finding> audit_faces(const Subject& flux);
std::vector<Finding> audit_rows(const Subject& flux);
std::vector<Finding> audit_runs(Subject flux);
void audit_stability(const Subject& flux, Finding& finding);
Finding measure_throughput(const Subject& flux);

std::vector<Finding> audit_reconstruction(const Subject& subject);
std::vector<Finding> audit_integrator(const Subject& subject);
std::vector<Finding> audit_method(const Subject& subject);
std::vector<Finding> audit_flows(const Subject& method);
// Of a method with numbers of its own or marks, and empty for others: on rows of cells, and in its stages.
std::vector<Finding> audit_elements(const Subject& method);
std::vector<Finding> audit_stages(const Subject& method);

std::vector<Finding> audit_mapping(const Subject& subject);

std::vector<Finding> audit_equations(const Subject& subject);
void audit_rows_of_equations(const Subject& subject, Finding& finding);

}  // namespace fluxlab::host
