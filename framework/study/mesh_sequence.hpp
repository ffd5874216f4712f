#pragma once

#include "framework/analysis/comparison.hpp"
#include "framework/statistics/members.hpp"
#include "framework/study/work.hpp"

namespace fluxlab::host {

/// The solutions of a study's meshes as members of statistics. Each is kept in the cache under its fingerprint, so that
/// an interrupted study still has those that it finished. All of it is collective.
class MeshSequence {
 public:
  explicit MeshSequence(Path cache) : cache_(std::move(cache)) {}

  [[nodiscard]] bool holds(const Case& run) { return store_of(run, run.scheme.setting.mesh, false).holds(0); }
  void add(const Case& run, const Field& solution);
  [[nodiscard]] Member member(const Case& run) { return {&store_of(run, run.scheme.setting.mesh, false)}; }
  /// `run` made it, or has it as its exact solution.
  Member add_reference(const Case& run, const Reference& reference);

 private:
  MemberStore& store_of(const Case& run, const Mesh& mesh, bool exact);

  Path cache_;
  std::map<std::string, MemberStore> stores_;
};

/// For MemberStore::Entry::put: a reference's conserved variables on a mesh. On its own mesh they are those that errors
/// are measured against, and on any other what a perfect solution of the run's kind would have.
std::function<CellArrays(const Box&)> conserved_reference(const Reference& reference, const Mesh& mesh,
                                                          const Case& run);

}  // namespace fluxlab::host
