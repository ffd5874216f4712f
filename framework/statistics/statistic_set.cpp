#include "framework/statistics/statistic_set.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>
#include <tuple>

#include "framework/config/checker.hpp"
#include "framework/setup/resolver.hpp"

namespace fluxlab::host {
namespace {

/// Fields are made cell by cell, and need not know the geometry. Curves are made from whole members.
void check_geometry(const StatisticHandle& statistic, Mistakes& mistakes) {
  const Geometry& geometry = statistic.equations().geometry();
  const bool misses_map = geometry.is_mapped() && statistic.plugin().exported.serves_mapped == 0;
  const bool misses_solids = geometry.has_solids() && statistic.traits().skips_solids == 0;
  if (!statistic.curve_outputs().empty() && (misses_map || misses_solids)) {
    mistakes.add(statistic.choice().values.location(),
                 fmt::format("the {} makes curves from the whole mesh, and does not declare that it {}",
                             statistic.plugin().title(),
                             misses_map ? "serves one with mesh.map" : "leaves out the cells of mesh.solid"));
  }
}

}  // namespace

StatisticSet::StatisticSet(const Node& given, const std::string& key, const EquationsPointer& equations,
                           const Registry& registry, Mistakes& mistakes, Node& resolved)
    : statistics_(equations ? Resolver{given, registry, mistakes, {}, equations}.plugins<StatisticHandle>(
                                  as_list(given), key, resolved)
                            : std::vector<StatisticHandle>()) {
  if (as_list(given).empty()) {
    mistakes.add(given.location(), key + " must name at least one statistic");
  }
  std::set<std::string> taken{"x", "y", "z"};
  for (const StatisticHandle& statistic : statistics_) {
    check_geometry(statistic, mistakes);
    std::vector<StatisticHandle::Output> outputs = statistic.field_outputs();
    outputs.insert(outputs.end(), statistic.curve_outputs().begin(), statistic.curve_outputs().end());
    for (const StatisticHandle::Output& output : outputs) {
      if (!taken.insert(output.name).second) {
        mistakes.add(statistic.choice().values.location(),
                     fmt::format("{} gives '{}' twice; give one statistic a label", key, output.name));
        break;
      }
    }
  }
}

std::vector<const Instance*> StatisticSet::instances() const {
  std::vector<const Instance*> all(statistics_.size());
  std::transform(statistics_.begin(), statistics_.end(), all.begin(), [](const Instance& one) { return &one; });
  return all;
}

std::vector<StatisticSet::Field> StatisticSet::fields(bool random, bool with_reference) const {
  std::vector<Field> all;
  for (std::size_t statistic = 0; statistic < statistics_.size(); ++statistic) {
    const std::vector<StatisticHandle::Output>& outputs = statistics_[statistic].field_outputs();
    for (std::size_t position = 0; position < outputs.size(); ++position) {
      if ((random || outputs[position].role != FLUXLAB_UNCERTAINTY) &&
          (with_reference || !statistics_[statistic].compares())) {
        all.push_back({outputs[position], statistic, position});
      }
    }
  }
  const auto rank = [](const Field& field) {
    return std::tuple(field.role == FLUXLAB_UNCERTAINTY, field.variable < 0, field.variable);
  };
  std::stable_sort(all.begin(), all.end(), [&](const Field& a, const Field& b) { return rank(a) < rank(b); });
  return all;
}

void StatisticSet::check_writers(const std::vector<Writer>& writers, bool random, Mistakes& mistakes) const {
  const std::vector<std::string> names = names_of(fields(random, false));
  for (auto writer = writers.begin(); writer != writers.end() && !names.empty(); ++writer) {
    try {
      writer->check_names(names);
    } catch (const InputError& refusal) {
      mistakes.add({}, refusal.what());
    }
  }
}

std::vector<std::string> names_of(const std::vector<StatisticSet::Field>& fields) {
  std::vector<std::string> names(fields.size());
  std::transform(fields.begin(), fields.end(), names.begin(),
                 [](const StatisticSet::Field& field) { return field.name; });
  return names;
}

}  // namespace fluxlab::host
