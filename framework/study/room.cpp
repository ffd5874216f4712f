#include "framework/study/room.hpp"

#include <algorithm>

#include "framework/statistics/evaluation.hpp"
#include "framework/statistics/samples.hpp"
#include "framework/study/run_store.hpp"
#include "framework/study/work.hpp"

namespace fluxlab::host {
namespace {

std::map<std::string, KeptField> kept_fields(const Study& study) {
  std::map<std::string, KeptField> fields;
  for (const StudyScheme& scheme : study.schemes) {
    const SchemeKeys& keys = scheme.keys;
    fields[keys.reference] = scheme.reference ? KeptField::of(scheme.reference->scheme) : KeptField{};
    fields[keys.picture] = scheme.picture ? KeptField::of(scheme.picture->scheme) : KeptField{};
    for (std::size_t index = 0; index < scheme.meshes.size(); ++index) {
      fields[keys.meshes[index].run] = KeptField::of(scheme.meshes[index].run.scheme);
      fields[keys.meshes[index].reference_member] = {reference_member_mesh(study, scheme, index),
                                                     study.equations().count()};
    }
  }
  fields.erase("");
  return fields;
}

}  // namespace

double memory_for_statistics(const Study& study, int requested_threads) {
  double most = 0.0;
  for (const StudyScheme& scheme : study.schemes) {
    if (scheme.has_statistics()) {
      const auto members =
          static_cast<double>(2 * (study.ensemble ? study.ensemble->samples() : std::ssize(scheme.meshes) + 1));
      const double each = study.ensemble ? bytes_while_sampling(scheme) : 0.0;
      most = std::max(
          most, sample_threads(requested_threads, each) *
                    std::max(each, bytes_for_members(members, scheme.meshes.front().run.scheme.equations().count())));
    }
  }
  return most;
}

double disk_for_runs(std::span<const Study> studies, const Path& cache) {
  std::map<std::string, double> needed;
  for (const Study& study : studies) {
    const auto samples = static_cast<double>(study.ensemble ? study.ensemble->samples() : 1);
    for (const auto& [key, form] : kept_fields(study)) {
      needed[key] = std::max(needed[key],
                             samples * MemberStore::bytes_per_sample({form.mesh}, form.variables + form.further_rows));
    }
  }
  double missing = 0.0;
  for (auto [key, bytes] : needed) {
    for (const Path& file : entries_of(cache / key)) {
      std::error_code gone;
      const std::uintmax_t size = file.extension() == ".bin" ? std::filesystem::file_size(file, gone) : 0;
      bytes -= gone ? 0.0 : static_cast<double>(size);
    }
    missing += std::max(bytes, 0.0);
  }
  return missing;
}

}  // namespace fluxlab::host
