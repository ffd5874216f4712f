#pragma once

#include <algorithm>
#include <fluxlab/plugin.hpp>
#include <fluxlab/point_state.hpp>

namespace fluxlab {

using FunctionalRow = fluxlab_functional_row;

enum class Reduction : std::uint8_t {
  integral = FLUXLAB_INTEGRAL,
  greatest = FLUXLAB_GREATEST,
  least = FLUXLAB_LEAST,
  last = FLUXLAB_LAST,    ///< over time only
  drift = FLUXLAB_DRIFT,  ///< over time only: the greatest |value - first value| / |first value|
};

/// What a diagnostic reads, and so what it gets of a method with numbers of its own.
enum class Reading : std::uint8_t {
  averages = FLUXLAB_READS_AVERAGES,  ///< the cells' averages, and their fluxes
  states = FLUXLAB_READS_STATES,      ///< `state` alone: the solution at each of the method's points
  slopes = FLUXLAB_READS_SLOPES,      ///< likewise, with neighbours that lie on its tangents there, a cell away
  point = FLUXLAB_READS_POINT,        ///< `state` alone: the solution at one point, in each cell that touches it
};

struct FunctionalTraits {
  /// True for an error: rows hold `state` and `reference`. False for a diagnostic: rows hold `state`, `box`,
  /// `periodic`, `neighbour` and `flux`.
  bool compares = true;
  std::vector<Reduction> over_space{Reduction::integral};  ///< one per integrand
  Reduction over_time = Reduction::last;                   ///< how a run's series becomes one number
  Reading reading = Reading::averages;
  std::array<double, 3> point{};  ///< for Reading::point, in cell widths from the mesh's lower corner
};

/// What functionals of the Euler equations share with those of others.
class ErrorFunctionalBase : public Plugin {
 public:
  [[nodiscard]] virtual FunctionalTraits traits() const { return {}; }

  /// The value, from the reduced integrands.
  [[nodiscard]] virtual double finish(std::span<const double> totals) const { return totals[0]; }

  static constexpr std::int64_t kind = FLUXLAB_FUNCTIONAL;

 protected:
  static int exported_traits(const void* self, fluxlab_functional_traits* traits, fluxlab_error* error) {
    return detail::guarded(error, [&] { detail::instance<ErrorFunctionalBase>(self).export_traits(*traits); });
  }
  static int exported_finish(const void* self, const double* totals, double* value, fluxlab_error* error) {
    return detail::guarded(
        error, [&] { *value = detail::instance<ErrorFunctionalBase>(self).finish({totals, FLUXLAB_MAX_INTEGRANDS}); });
  }

 private:
  void export_traits(fluxlab_functional_traits& exported) const {
    const FunctionalTraits declared = traits();
    if (declared.over_space.size() > FLUXLAB_MAX_INTEGRANDS) {
      throw std::length_error("it has more than " + std::to_string(FLUXLAB_MAX_INTEGRANDS) + " integrands");
    }
    exported.input = declared.compares ? FLUXLAB_COMPARISON : FLUXLAB_CELLS;
    exported.over_time = static_cast<std::int64_t>(declared.over_time);
    if (detail::holds(exported, &fluxlab_functional_traits::reading)) {
      exported.reading = static_cast<std::int64_t>(declared.reading);
      std::copy(declared.point.begin(), declared.point.end(), exported.point);
    }
    exported.integrand_count = 0;
    for (const Reduction reduction : declared.over_space) {
      exported.over_space[exported.integrand_count++] = static_cast<std::int64_t>(reduction);
    }
  }
};

/// A number made from a solution. The plugin gives integrands point by point; the host reduces them, with the
/// same bits for any number of threads and ranks. Most errors derive from PointwiseError.
class ErrorFunctional : public ErrorFunctionalBase {
 public:
  /// Thread-safe. Sets row.integrand[k][i] for each integrand k and each i < row.count.
  virtual void evaluate(const FunctionalRow& row) const = 0;

  static const fluxlab_functional_functions* functions() {
    static constexpr fluxlab_functional_functions table{
        sizeof(table), &exported_traits,
        [](const void* self, const FunctionalRow* row, fluxlab_error* error) {
          return detail::guarded(error, [&] { detail::instance<ErrorFunctional>(self).evaluate(*row); });
        },
        &exported_finish};
    return &table;
  }
};

/// An error with one integrand.
class PointwiseError : public ErrorFunctional {
 public:
  /// Thread-safe. The reference may be a vacuum.
  [[nodiscard]] virtual double integrand(const Primitive& state, const Primitive& reference) const = 0;

  void evaluate(const FunctionalRow& row) const final {
    for (std::int64_t i = 0; i < row.count; ++i) {
      // Quadrature on a finer mesh repeats the same pair wherever the reference is constant.
      row.integrand[0][i] = i > 0 && repeats(row.reference, i) && repeats(row.state, i)
                                ? row.integrand[0][i - 1]
                                : integrand(read_primitive(row.state, i), read_primitive(row.reference, i));
    }
  }

 private:
  static bool repeats(const Arrays& arrays, std::int64_t i) {
    return std::all_of(std::begin(arrays.slot), std::end(arrays.slot),
                       [i](const double* values) { return values == nullptr || values[i] == values[i - 1]; });
  }
};

}  // namespace fluxlab
