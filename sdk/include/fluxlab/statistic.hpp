#pragma once

#include <cmath>
#include <fluxlab/gas.hpp>
#include <fluxlab/plugin.hpp>
#include <numeric>

namespace fluxlab {

using MemberRow = fluxlab_member_row;
using WholeMember = fluxlab_whole_member;

/// The conserved variables, in the order in which a statistic counts them.
inline std::vector<std::string> variable_names(std::int64_t dimension) {
  std::vector<std::string> names{"density", "momentum_x", "momentum_y", "momentum_z"};
  names.resize(dimension + 1);
  names.emplace_back("energy");
  return names;
}

/// Taken from the first value, so that equal values give exactly that value, and a variance of exactly zero.
inline double mean_of(std::span<const double> values) {
  const double excess = std::accumulate(values.begin(), values.end(), 0.0,
                                        [&](double sum, double value) { return sum + (value - values.front()); });
  return values.front() + excess / static_cast<double>(values.size());
}

/// The members' conserved variables in one cell.
class Members {
 public:
  Members(const double* values, std::int64_t count, std::int64_t variables, std::int64_t batch)
      : values_(values), count_(count), variables_(variables), batch_(batch) {}

  [[nodiscard]] std::int64_t size() const { return count_; }
  [[nodiscard]] std::int64_t variable_count() const { return variables_; }
  /// The means of this many consecutive members count as independent; 0 if they are not random.
  [[nodiscard]] std::int64_t batch() const { return batch_; }

  /// One variable of all members.
  [[nodiscard]] std::span<const double> variable(std::int64_t index) const {
    if (index < 0 || index >= variables_) {
      throw std::out_of_range("it reads a variable beyond the energy, which is number dimension + 1");
    }
    return {values_ + index * count_, static_cast<std::size_t>(count_)};
  }

  /// All variables of one member, with zeros for the momenta beyond the dimension.
  [[nodiscard]] Conserved<double, 3> member(std::int64_t index) const {
    if (index < 0 || index >= count_) {
      throw std::out_of_range("it reads a member beyond the last");
    }
    Conserved<double, 3> state{variable(0)[index], {}, variable(variables_ - 1)[index]};
    for (std::int64_t axis = 0; axis + 2 < variables_; ++axis) {
      state.momentum[axis] = variable(axis + 1)[index];
    }
    return state;
  }

 private:
  const double* values_;
  std::int64_t count_;
  std::int64_t variables_;
  std::int64_t batch_;
};

enum class FieldRole : std::uint8_t {
  value = FLUXLAB_VALUE,              ///< a study measures its L1 distance from the same field of the reference
  uncertainty = FLUXLAB_UNCERTAINTY,  ///< of the sampling; used only if the members are several random samples
  distance = FLUXLAB_DISTANCE,        ///< between the members and the reference's; a study integrates it
};

/// A field or a curve.
struct StatisticOutput {
  std::string name = "{}";     ///< "{}" stands for the statistic's label
  std::int64_t variable = -1;  ///< the conserved variable that it belongs to, if any
  FieldRole role = FieldRole::value;
};

/// One output for each conserved variable: "{}" gives density_mean, momentum_x_mean, ... for the label "mean".
inline std::vector<StatisticOutput> for_each_variable(const Setting& setting, const std::string& name = "{}",
                                                      FieldRole role = FieldRole::value) {
  std::vector<StatisticOutput> outputs;
  for (const std::string& variable : variable_names(setting.mesh.dimension)) {
    outputs.push_back({std::string(variable).append("_").append(name), std::ssize(outputs), role});
  }
  return outputs;
}

struct StatisticTraits {
  std::vector<StatisticOutput> fields{};  ///< a field has a number in each cell
  std::vector<StatisticOutput> curves{};  ///< a curve has a number at each of the points
  std::vector<double> points{};
  std::string abscissa{};  ///< what the points are values of
  bool points_in_cells = false;
  double root = 0.0;          ///< if positive, the host takes this root of each curve, after the mean
  bool skips_solids = false;  ///< its curves leave out solid cells, which hold NaN; fields are never asked for there
};

/// Turns a set of solutions, its members, into fields and curves. The setting's gamma is NaN if they differ in it.
/// A statistic of each variable by itself derives from VariableStatistic.
class Statistic : public Plugin {
 public:
  explicit Statistic(const StatisticTraits& traits)
      : fields_(exported(traits.fields)),
        curves_(exported(traits.curves)),
        points_(traits.points),
        abscissa_(traits.abscissa),
        points_in_cells_(traits.points_in_cells),
        root_(traits.root),
        skips_solids_(traits.skips_solids) {}

  /// Thread-safe. Sets each field in one cell. `reference` is empty unless a field is a distance.
  virtual void fields(const Members& /*members*/, const Members& /*reference*/, std::span<double> /*values*/) const {
    throw std::logic_error("it names fields but does not override fields");
  }

  /// Thread-safe. Sets member.curves. The host takes their mean over the members.
  virtual void curves(const WholeMember& /*member*/) const {
    throw std::logic_error("it names curves but does not override curves");
  }

  static constexpr std::int64_t kind = FLUXLAB_STATISTIC;
  static const fluxlab_statistic_functions* functions() {
    using detail::guarded, detail::instance;
    static constexpr fluxlab_statistic_functions table{
        sizeof(table),
        [](const void* self, fluxlab_statistic_traits* traits, fluxlab_error* error) {
          return guarded(error, [&] { instance<Statistic>(self).export_traits(*traits); });
        },
        [](const void* self, const MemberRow* row, fluxlab_error* error) {
          return guarded(error, [&] { instance<Statistic>(self).fill(*row); });
        },
        [](const void* self, const WholeMember* member, fluxlab_error* error) {
          return guarded(error, [&] { instance<Statistic>(self).curves(*member); });
        }};
    return &table;
  }

 private:
  static std::vector<fluxlab_statistic_output> exported(const std::vector<StatisticOutput>& outputs) {
    std::vector<fluxlab_statistic_output> all;
    for (const StatisticOutput& output : outputs) {
      all.push_back({{}, output.variable, static_cast<std::int64_t>(output.role)});
      detail::copy_name(all.back().name, output.name);
    }
    return all;
  }

  void export_traits(fluxlab_statistic_traits& traits) const {
    traits.field_count = std::ssize(fields_);
    traits.fields = fields_.data();
    traits.curve_count = std::ssize(curves_);
    traits.curves = curves_.data();
    traits.point_count = std::ssize(points_);
    traits.points = points_.data();
    detail::copy_name(traits.abscissa, abscissa_);
    traits.points_in_cells = points_in_cells_ ? 1 : 0;
    if (detail::holds(traits, &fluxlab_statistic_traits::skips_solids)) {
      traits.root = root_;
      traits.skips_solids = skips_solids_ ? 1 : 0;
    } else if (root_ > 0.0) {
      throw std::logic_error("it asks for a root, which this version of fluxlab does not take");
    }
  }

  void fill(const MemberRow& row) const {
    const std::int64_t variables = row.variable_count;
    for (std::int64_t i = 0; i < row.count; ++i) {
      fields({row.members + i * variables * row.member_count, row.member_count, variables, row.batch},
             {row.reference + i * variables * row.reference_count, row.reference_count, variables, row.batch},
             {row.fields + i * std::ssize(fields_), fields_.size()});
    }
  }

  std::vector<fluxlab_statistic_output> fields_;
  std::vector<fluxlab_statistic_output> curves_;
  std::vector<double> points_;
  std::string abscissa_;
  bool points_in_cells_;
  double root_;
  bool skips_solids_;
};

/// One field for each conserved variable, made from that variable alone.
class VariableStatistic : public Statistic {
 public:
  explicit VariableStatistic(const Setting& setting) : Statistic({.fields = for_each_variable(setting)}) {}

  /// Thread-safe. From the members' values in one cell; there is at least one.
  [[nodiscard]] virtual double of(std::span<const double> values) const = 0;

  void fields(const Members& members, const Members& /*reference*/, std::span<double> values) const final {
    for (std::int64_t variable = 0; variable < members.variable_count(); ++variable) {
      values[variable] = of(members.variable(variable));
    }
  }
};

}  // namespace fluxlab
