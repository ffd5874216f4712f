#pragma once

#include <optional>

#include "framework/loading/handles.hpp"
#include "framework/loading/statistic_handle.hpp"

namespace fluxlab::host {

/// The statistics that a case asks for, on one mesh.
class StatisticSet {
 public:
  /// A field, by its statistic and its place there.
  struct Field : StatisticHandle::Output {
    std::size_t statistic = 0;
    std::size_t position = 0;
  };

  StatisticSet() = default;
  /// Writes the resolved tables to `resolved`. Without equations it checks only that there are some.
  StatisticSet(const Node& given, const std::string& key, const EquationsPointer& equations, const Registry& registry,
               Mistakes& mistakes, Node& resolved);

  [[nodiscard]] bool empty() const { return statistics_.empty(); }
  [[nodiscard]] const std::vector<StatisticHandle>& statistics() const { return statistics_; }
  [[nodiscard]] std::vector<const Instance*> instances() const;
  /// Of the mesh that they are made for. There must be a statistic.
  [[nodiscard]] const Geometry& geometry() const { return statistics_.front().equations().geometry(); }

  /// Variable by variable, then those of no one variable; the uncertainties come last. Those are left out unless the
  /// members are `random`, and the distances unless there is a reference.
  [[nodiscard]] std::vector<Field> fields(bool random, bool with_reference) const;

  [[nodiscard]] bool has_uncertainties() const { return fields(true, false).size() > fields(false, false).size(); }

  /// Adds a mistake for each writer that cannot write the fields.
  void check_writers(const std::vector<Writer>& writers, bool random, Mistakes& mistakes) const;

 private:
  std::vector<StatisticHandle> statistics_;
};

std::vector<std::string> names_of(const std::vector<StatisticSet::Field>& fields);

}  // namespace fluxlab::host
