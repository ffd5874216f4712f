#include "framework/study/statistic_results.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "framework/parallel/ranks.hpp"
#include "framework/parallel/threads.hpp"
#include "framework/statistics/evaluation.hpp"
#include "framework/storage/versions.hpp"
#include "framework/study/measurements.hpp"
#include "framework/study/pictures.hpp"

namespace fluxlab::host {
namespace {

/// Its middle plane, thinned by a whole factor where it has more cells than a figure has pixels.
Mesh pictured_part(Mesh mesh) {
  const std::int64_t most = mesh.dimension == 1 ? 65536 : 1024;
  for (std::int64_t& cells : std::span(mesh.cells).first(2)) {
    cells /= (cells + most - 1) / most;
  }
  mesh.cells[2] = 1;
  return mesh;
}

class StatisticsMaker {
 public:
  StatisticsMaker(std::string stem, const StudyPlaces& places)
      : stem_(std::move(stem)), folder_(places.folder), threads_(thread_count(places.threads, HUGE_VAL)) {}

  [[nodiscard]] std::vector<FieldSizes> compare(const StudyScheme& scheme, const StudyMembers& members) const {
    std::vector<ComparedSet> sets;
    sets.reserve(scheme.meshes.size());
    for (const StudyMesh& mesh : scheme.meshes) {
      sets.push_back({&members.own[sets.size()], &mesh.statistics});
    }
    std::vector<FieldSizes> sizes;
    for (const MemberSet& reference : members.reference) {
      const std::span<const ComparedSet> own(&sets[sizes.size()], sets.size() / members.reference.size());
      std::ranges::move(compare_members(own, reference, threads_), std::back_inserter(sizes));
    }
    return sizes;
  }

  void fill(MeshResult& result, const StudyMesh& mesh, const MemberSet& own, const FieldSizes& sizes,
            bool has_errors) const {
    const StatisticSet& set = mesh.statistics;
    StatisticsResult statistics = picture(std::to_string(mesh.n), mesh.run.scheme.geometry(), own, set);
    for (const std::string& name : statistics.shown) {
      statistics.norms.push_back(sizes.at(name).norm);
    }
    statistics.curves = curves_of(mesh.run.scheme, own, set, threads_);
    write_outputs(mesh, own);
    result.statistics = std::move(statistics);
    for (const std::string& name : has_errors ? names_of(set.fields(false, true)) : std::vector<std::string>()) {
      result.errors[name] = measured_error(sizes.at(name).distance);
    }
  }

  [[nodiscard]] StatisticsResult picture(const std::string& what, const Geometry& geometry, const MemberSet& members,
                                         const StatisticSet& set) const {
    std::vector<StatisticSet::Field> shown = set.fields(members.batch() > 0, false);
    std::erase_if(shown, [](const StatisticSet::Field& field) { return field.variable > 0; });
    if (shown.empty()) {
      return {};
    }
    const Mesh part = pictured_part(geometry.mesh());
    const NamedValues fields = fields_on(part, members, set, shown, threads_);
    const std::string file = fmt::format("fields/{}_{}_statistics.npy", stem_, what);
    ranks::on_first([&] {
      std::vector<double> stacked;
      for (const std::vector<double>& values : fields.values) {
        stacked.insert(stacked.end(), values.begin(), values.end());
      }
      write_npy(folder_ / file, stacked, std::ssize(shown) * part.cells[1]);
      write_vertices(folder_ / file, geometry, part.cells[0], part.cells[1]);
    });
    return {.shown = fields.names, .picture = file};
  }

 private:
  void write_outputs(const StudyMesh& mesh, const MemberSet& members) const {
    const std::vector<StatisticSet::Field> wanted = mesh.statistics.fields(members.batch() > 0, false);
    if (mesh.run.outputs.writers.empty() || wanted.empty()) {
      return;
    }
    const NamedValues fields = fields_on(mesh.run.scheme.setting.mesh, members, mesh.statistics, wanted, threads_);
    ranks::on_first([&] { std::filesystem::create_directories(folder_ / "fields"); });
    const Recorder recorder(folder_ / "fields", mesh.run, versions_of(instances_of(mesh)),
                            fmt::format("{}_{}_statistics", stem_, mesh.n));
    RunState state;
    state.time = mesh.run.time.end;
    static_cast<void>(recorder.write_final_fields(state, FieldSource(fields)));
  }

  std::string stem_;
  Path folder_;
  int threads_;
};

}  // namespace

void add_statistics_to(SchemeResult& result, const Study& study, const StudyScheme& scheme, const std::string& stem,
                       const StudyPlaces& places, const std::function<StudyMembers()>& find_members) {
  const StatisticsMaker maker(stem, places);
  const std::optional<Failure> failure = failure_of([&] {
    const StudyMembers members = find_members();
    std::vector<FieldSizes> sizes = maker.compare(scheme, members);
    const Geometry& finest = scheme.meshes.back().run.scheme.geometry();
    const double scale = cell_weight(scheme.reference_mesh, finest, study.normalized) /
                         cell_weight(scheme.reference_mesh, finest, false);
    for (std::size_t index = 0; index < scheme.meshes.size(); ++index) {
      for (auto& [name, size] : sizes[index]) {
        size = {scale * size.norm, scale * size.distance};
      }
      maker.fill(result.meshes[index], scheme.meshes[index], members.own[index], sizes[index],
                 scheme.has_errors_on(index));
    }
    if (!scheme.has_errors_on(scheme.meshes.size() - 1)) {
      return;
    }
    const MemberSet& reference = members.reference.back();
    const EquationsPointer on_reference =
        scheme.meshes.back().run.scheme.equations().on(reference[reference.size() - 1].mesh());
    result.reference_statistics =
        maker.picture("reference", on_reference->geometry(), reference, scheme.meshes.back().statistics);
  });
  if (!failure) {
    return;
  }
  result.add_failure("the statistics: " + failure->text());
  for (std::size_t index = 0; index < result.meshes.size() && scheme.has_errors_on(index); ++index) {
    MeshResult& mesh = result.meshes[index];
    for (const std::string& quantity : mesh.finished() ? study.statistic_quantities() : std::vector<std::string>()) {
      mesh.errors.try_emplace(quantity, MeasuredError{.missing = failure->text()});
    }
  }
}

}  // namespace fluxlab::host
