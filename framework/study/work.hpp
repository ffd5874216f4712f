// What the runs of a study cost, and what they share.
#pragma once

#include "framework/study/study.hpp"
#include "framework/system/progress.hpp"

namespace fluxlab::host {

class RunStore;

/// What the schemes of one command share.
struct StudyPlaces {
  Path folder{};
  Path cache{};
  int threads = 0;
  Progress* progress = nullptr;
  RunStore* store = nullptr;
  bool retries = false;  ///< runs that broke down before
};

/// Of each variable, in the fluid.
double unknowns_of(const Scheme& scheme);

/// In the units of Progress: updates of unknowns, for waves of speed 1.
double run_work(const Case& run);
/// Of one sample, if it has several.
double scheme_work(const StudyScheme& scheme);

/// Of memory, for one sample.
double bytes_while_sampling(const StudyScheme& scheme);

std::vector<const Instance*> instances_of(const StudyMesh& mesh);

/// On which statistics take the reference of that mesh.
const Mesh& reference_member_mesh(const Study& study, const StudyScheme& scheme, std::size_t mesh);

/// The label, the domain and the versions, without any mesh.
SchemeResult empty_result(const StudyScheme& scheme);

}  // namespace fluxlab::host
