// Small runs of the plugin under audit, set up as a user's would be.
#pragma once

#include <functional>

#include "framework/check/audit.hpp"
#include "framework/setup/case.hpp"
#include "framework/solver/solver.hpp"

namespace fluxlab::host {

/// A case of these tables in TOML, with the subject's plugin and the settings that go with it.
Case small_case(const Subject& subject, const std::string& tables);
/// The same with only these further keys.
Case case_of(Node input, const std::string& tables, const Registry& registry);

/// The line of such a case that starts it from two states.
std::string riemann_table(const AuditedLaw& law, const StatePair& pair, double position = 0.5);
/// With a line of cells, and the time in which the fastest wave goes that distance.
std::string tube_tables(const AuditedLaw& law, const StatePair& pair, int cells, double distance);
/// The lines that start it from these keys of `expression`, in a periodic box.
std::string periodic_tables(Node formulas);

/// Of a gas: density, velocity and pressure.
StatePair pair_1d(const std::array<double, 3>& left, const std::array<double, 3>& right);

struct SmallRun {
  std::int64_t most_steps = std::numeric_limits<std::int64_t>::max();
  int threads = 1;
  /// May change the conserved averages of each cell before the first step.
  std::function<void(const Index&, CellValues&)> disturb{};
};

/// The conserved variables of all cells in slots, x running fastest.
std::vector<CellValues> cells_of(const Field& field);
/// As the field holds them: the averages, the method's own numbers, and its marks.
CellArrays all_rows_of(const Field& field);

/// Runs to the end or for `most_steps`, and then calls `look`. Throws RunError.
void run_and_look(const Case& small, const SmallRun& how, const std::function<void(Solver&)>& look);
/// Those two after such a run.
std::vector<CellValues> run_small(const Case& small, const SmallRun& how = {});
CellArrays run_for_all_rows(const Case& small, const SmallRun& how = {});

}  // namespace fluxlab::host
