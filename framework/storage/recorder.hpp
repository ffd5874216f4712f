#pragma once

#include <map>

#include "framework/setup/case.hpp"
#include "framework/stepping/run_state.hpp"
#include "framework/storage/result_folder.hpp"
#include "framework/system/machine.hpp"

namespace fluxlab::host {

/// Fields over a whole mesh.
struct NamedValues {
  std::vector<std::string> names;
  std::vector<std::vector<double>> values;
};

/// Where the writers' values come from: a solver's field, a function that gives the primitive variables in a box, or
/// statistics.
struct FieldSource {
  /// On a writer's mesh, which may be one of subcells.
  using Primitives = std::function<CellArrays(const Geometry&, const Box&, bool are_subcells)>;

  FieldSource(const Field& solution) : field(&solution) {}  // NOLINT(*-explicit-*): the usual source
  explicit FieldSource(Primitives values) : primitives(std::move(values)) {}
  explicit FieldSource(const NamedValues& statistics) : named(&statistics) {}

  const Field* field = nullptr;
  const NamedValues* named = nullptr;
  Primitives primitives;
};

/// Has a case's writers fill a result folder. Collective: the writers run on the first rank, and the others serve
/// the pieces that they ask for.
class Recorder {
 public:
  Recorder(Path folder, const Case& resolved);
  /// For results that more plugins have a part in than the case's.
  Recorder(Path folder, const Case& resolved, const Node& versions, std::string final_stem);

  /// So that figures show the polynomials of a method with numbers of its own: unless an output has them already, each
  /// field that figures can read gets a subdivided companion.
  void add_subcells_for_figures();

  /// The writers' files and the summary, for a case that was read from `input`.
  [[nodiscard]] PlannedFiles planned_files(const Path& input) const;

  /// Adds it to the state's list.
  void write_snapshot(const SnapshotTime& snapshot, RunState& state, const FieldSource& source);
  /// Returns the names of the files.
  [[nodiscard]] Node write_final(const RunState& state, const FieldSource& source) const;
  /// The same without the series files.
  [[nodiscard]] Node write_final_fields(const RunState& state, const FieldSource& source) const;
  /// Writes the final fields' companion. Returns `final_subcells` and `moved_values` for the summary, where they apply.
  [[nodiscard]] Node write_final_subcells(const RunState& state, const Field& field) const;
  /// Of a finished run, as summary.json lists them: snapshot_times, snapshots, final, series, and how they are
  /// subdivided.
  [[nodiscard]] Node listed_files(const RunState& state, const Node& final_files) const;
  /// Brings the series files up to date, as after a failure.
  void write_series(const RunState& state, bool with_final = false) const;

 private:
  [[nodiscard]] std::vector<std::size_t> all_writers() const;
  [[nodiscard]] bool has_companion(const std::vector<std::size_t>& writers) const;
  void write_field(const Writer& writer, const std::string& name, const RunState& state,
                   const FieldSource& source) const;
  /// The companion's name goes under `key`.
  [[nodiscard]] Node write_subcells(const std::string& stem, const std::vector<std::size_t>& writers,
                                    const RunState& state, const Field& field, const std::string& key) const;
  [[nodiscard]] Node write_fields(const std::string& stem, const std::vector<std::size_t>& writers,
                                  const RunState& state, const FieldSource& source) const;
  void write_series(const Writer& writer, const RunState& state, bool with_final) const;

  struct WrittenSeries {
    double snapshots = 0.0;
    Stopwatch age;
  };

  Path folder_;
  const Case* case_;
  std::string resolved_text_;
  std::string versions_text_;
  std::string final_stem_;
  std::optional<Writer> companion_;
  std::map<std::size_t, WrittenSeries> written_series_;  // by writer
};

}  // namespace fluxlab::host
