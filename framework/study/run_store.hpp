// The one store of a study's runs: a folder for each case on each mesh, named by its key.
#pragma once

#include "framework/statistics/members.hpp"
#include "framework/study/earlier_work.hpp"
#include "framework/study/run_record.hpp"

namespace fluxlab::host {

/// What is kept of a last field.
struct KeptField {
  Mesh mesh{};
  std::int64_t variables = 0;
  std::int64_t further_rows = 0;  ///< the method's own numbers, and its marks

  static KeptField of(const Scheme& scheme) {
    return {scheme.setting.mesh, scheme.equations().count(), scheme.further_rows()};
  }
};

/// The last fields and the records of one case on one mesh, by sample. Without an ensemble there is only sample 0.
///
/// What is added is on disk at once, and is seen here after `share`. Adding is collective; under ranks::Alone, several
/// threads may each add to a sample of their own.
class KeptRuns {
 public:
  /// Collective. Finds what earlier commands left; whatever does not match its checksum counts as not there.
  KeptRuns(const Path& folder, const KeptField& form);

  [[nodiscard]] const Path& folder() const { return fields_.folder(); }
  [[nodiscard]] const MemberStore& fields() const { return fields_; }
  [[nodiscard]] const RunRecord& record(std::int64_t sample) const;

  /// `rows` gives the conserved variables, and then the further rows.
  void add_field(std::int64_t sample, const std::function<CellArrays(const Box&)>& rows);
  void add(std::int64_t sample, const RunRecord& news);
  /// Collective.
  void share();

 private:
  void adopt(const std::string& lines);

  MemberStore fields_;
  std::map<std::int64_t, RunRecord> records_;
  Path journal_;  // this rank's
  std::string new_lines_;
  std::mutex one_writer_;
};

class RunStore {
 public:
  /// Collective. `results` is the command's result folder.
  RunStore(Path cache, const Path& results, const Options& options);

  /// Collective. Each is opened once for a command.
  KeptRuns& at(const std::string& key, const KeptField& form);
  /// The same, unless only another release has worked on the run. A `reference` may be finished, and a mesh not.
  KeptRuns& of_run(const std::string& key, const Case& run, bool reference);

 private:
  KeptRuns& opened(const Path& folder, const KeptField& form);

  Path cache_;
  Path released_meshes_;
  EarlierWork earlier_;
  std::map<Path, KeptRuns> open_;
};

}  // namespace fluxlab::host
