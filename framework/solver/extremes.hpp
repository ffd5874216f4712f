// The greatest values of some quantities over many states, in the order of fluxlab_extreme.
#pragma once

#include "framework/solver/mapped_metrics.hpp"

namespace fluxlab::host {

inline constexpr int wave_rate = FLUXLAB_GREATEST_RATE;
inline constexpr int greatest_signal = FLUXLAB_GREATEST_SIGNAL;
inline constexpr int wave_speed = FLUXLAB_GREATEST_SPEED;  ///< along x; y and z follow
inline constexpr int inadmissible = FLUXLAB_INADMISSIBLE;
/// Of a bounded quantity, or of a primitive variable counted on from those. A least value is the greatest negative.
constexpr int minus_least_of(int quantity) { return FLUXLAB_FIRST_PAIR + 2 * quantity; }
constexpr int greatest_of(int quantity) { return minus_least_of(quantity) + 1; }

inline constexpr int most_extremes = minus_least_of(FLUXLAB_MAX_BOUNDED + FLUXLAB_MAX_VARIABLES);
using Extremes = Values<double, most_extremes + 1>;  // with room for a flag that travels with them

/// How many quantities have a least and a greatest value.
int spanned_count(const Equations& equations);
Extremes no_extremes(const Equations& equations);
Extremes merged(const Extremes& a, const Extremes& b);
/// In place, since clearing the rest for every stage would show on a small mesh.
void write_ranges(const Extremes& extremes, const Equations& equations, Ranges& ranges);

/// Where the equations' waves move at the mesh's greatest speed, they do so along every axis.
Extremes with_mesh_speed(Extremes extremes, const Equations& equations);

/// Finds the extremes of rows of conserved states, with one running maximum per lane.
class Surveyor {
 public:
  explicit Surveyor(const Equations& equations);
  Surveyor(const Surveyor&) = delete;
  Surveyor& operator=(const Surveyor&) = delete;
  ~Surveyor() = default;

  /// The padding must repeat a cell. `upcoming` is memory to prefetch. Without the row's metrics, the rate is
  /// that of a Cartesian mesh.
  void add(const Variables& cells, std::int64_t count, const double* upcoming,
           const fluxlab_metrics* metrics = nullptr) {
    request_.metrics = metrics;
    request_.cells = cells;
    request_.count = count;
    request_.upcoming = upcoming;
    equations_->survey(request_);
  }
  [[nodiscard]] Extremes extremes() const;

 private:
  alignas(64) double lanes_[most_extremes][FLUXLAB_ROW_PADDING];
  const Equations* equations_;
  int count_;
  fluxlab_survey request_;
};

/// `metrics` are null unless the mesh is mapped.
void survey_averages(const Block& block, const BlockMetrics* metrics, Surveyor& surveyor);

}  // namespace fluxlab::host
