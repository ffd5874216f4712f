// What the runs of a study cost, and what tells them apart.
#pragma once

#include "framework/study/earlier_work.hpp"
#include "framework/study/study.hpp"
#include "framework/system/progress.hpp"

namespace fluxlab::host {

/// What the schemes of one command share.
struct StudyPlaces {
  Path folder;
  Path cache;
  int threads = 0;
  Progress* progress = nullptr;
  const EarlierWork* earlier = nullptr;
};

/// In the units of Progress: cell updates, for waves of speed 1.
double run_work(const Case& run);
/// Of one sample, if it has several.
double scheme_work(const StudyScheme& scheme);

/// Those that the solution at the end depends on.
Node determining_settings(const Case& run);
std::vector<const Instance*> instances_of(const StudyMesh& mesh);
/// Collective: the first rank's `fingerprint`.
std::string shared_fingerprint(const Node& settings, const std::vector<const Instance*>& instances);

/// The label, the domain and the versions, without any mesh.
SchemeResult empty_result(const StudyScheme& scheme);

}  // namespace fluxlab::host
