// `fluxlab check`: what a flux is audited for. docs/check.md defines each row.
#pragma once

#include <functional>
#include <random>

#include "framework/check/flux_probe.hpp"

namespace fluxlab::host {

struct Finding {
  std::string name;
  bool required = false;
  bool holds = false;
  std::string detail;  ///< what was measured
  Node counterexample;
};

/// The mesh width and the usual gamma of the audits.
inline constexpr double audit_width = 0.01;
inline constexpr double audit_gamma = 1.4;

/// The same numbers with every standard library.
class SeededRandom {
 public:
  explicit SeededRandom(std::uint64_t seed) : engine_(seed) {}

  double uniform(double lower, double upper) {
    return lower + (upper - lower) * static_cast<double>(engine_() >> 11U) * 0x1p-53;
  }

  /// Density and pressure within `decades` of 1, and Mach numbers up to `mach`.
  Values state(double decades, double mach, int dimension);
  /// From equal to unrelated states, as `strength` goes from 0 to 1.
  StatePair pair(double strength, int dimension);

 private:
  std::mt19937_64 engine_;
};

Node pair_table(const StatePair& pair, int dimension, double gamma);

/// `audit` fills in the finding. If the flux throws, that is the finding.
Finding run_audit(const std::string& name, bool required, const std::function<void(Finding&)>& audit);

/// On single faces.
std::vector<Finding> audit_faces(const Choice& flux, std::uint64_t seed);
/// On rows of faces.
std::vector<Finding> audit_rows(const Choice& flux, std::uint64_t seed);
Finding measure_throughput(const Choice& flux, std::uint64_t seed);
/// On small runs.
std::vector<Finding> audit_runs(const Choice& flux, const Registry& registry, std::uint64_t seed);

/// Prints the table or JSON. Returns false if a requirement, or a property that the flux claims, fails.
bool check_flux(const std::string& name, const Options& options, std::uint64_t seed, bool json, std::ostream& output);

}  // namespace fluxlab::host
