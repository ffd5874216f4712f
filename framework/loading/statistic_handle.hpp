#pragma once

#include "framework/loading/handle.hpp"

namespace fluxlab::host {

class StatisticHandle : public Handle<fluxlab_statistic_functions> {
 public:
  StatisticHandle(Choice choice, const Setting& setting);
  static constexpr Kind kind = Kind::statistic;

  /// A field or a curve, with the label in its name.
  struct Output {
    std::string name;
    std::int64_t variable;
    std::int64_t role;
  };

  [[nodiscard]] const std::vector<Output>& field_outputs() const { return fields_; }
  [[nodiscard]] const std::vector<Output>& curve_outputs() const { return curves_; }
  [[nodiscard]] const fluxlab_statistic_traits& traits() const { return traits_; }
  /// Whether it needs the reference's members.
  [[nodiscard]] bool compares() const;

  void fields(const fluxlab_member_row& row) const { call(functions().fields, &row); }
  void curves(const fluxlab_whole_member& member) const { call(functions().curves, &member); }

 private:
  [[nodiscard]] std::vector<Output> read_outputs(const fluxlab_statistic_output* first, std::int64_t count) const;

  fluxlab_statistic_traits traits_ = ask(functions().traits);
  std::vector<Output> fields_ = read_outputs(traits_.fields, traits_.field_count);
  std::vector<Output> curves_ = read_outputs(traits_.curves, traits_.curve_count);
};

}  // namespace fluxlab::host
