#pragma once

#include <fluxlab/general/law.hpp>
#include <fluxlab/geometry.hpp>
#include <fluxlab/point_state.hpp>

#include "formula.hpp"

namespace expressions {

using namespace fluxlab;

/// The names that a plugin's formulas may use, and their values: x, y, z and t, then the equations' parameters that
/// are one number, then the primitive variables, if the formulas may depend on the flow.
class Names {
 public:
  enum class Of : std::uint8_t { place, flow };

  /// A constant hides a parameter of its name.
  Names(Of kind, const Parameters& given, const Setting& setting);

  /// For an initial condition, whose constructor does not know the mesh and the gas yet.
  void complete(const Setting& setting);

  [[nodiscard]] const std::vector<std::string>& all() const { return names_; }
  /// The names of the flow's variables.
  [[nodiscard]] std::span<const std::string> of_flow() const { return std::span(names_).subspan(fixed_.size()); }

  /// Valid until this thread's next call.
  [[nodiscard]] std::span<const double> values(const Vector& point, double time, const CellValues& state = {}) const;
  /// Anywhere in a box, at one time. A jump on one of its faces is outside.
  [[nodiscard]] std::vector<Bounds> bounds(const Vector& lower, const Vector& upper, double time) const;
  /// Anywhere in the mesh and its ghost cells, at any time and in any flow.
  [[nodiscard]] std::vector<Bounds> widest_bounds() const;

 private:
  void add_flow(const Law& law, const std::vector<std::string>& constants);

  Geometry geometry_;
  bool is_euler_;
  std::vector<std::string> names_{"x", "y", "z", "t"};
  std::vector<double> fixed_{0.0, 0.0, 0.0, 0.0};  ///< the values before the flow's
  std::vector<int> positions_;  ///< in a state, of each of the flow's names; -1 for a component beyond the dimension
};

std::string point_text(const Vector& point, std::int64_t dimension);

}  // namespace expressions
