#pragma once

#include <algorithm>
#include <fluxlab/face_frames.hpp>
#include <fluxlab/gas.hpp>
#include <fluxlab/pipeline.hpp>
#include <fluxlab/plugin.hpp>
#include <fluxlab/simd_math.hpp>
#include <fluxlab/stability.hpp>
#include <limits>

namespace fluxlab {

using FaceRow = fluxlab_face_row;
using Bounds = fluxlab_bounds;

/// The flux through a row of faces. Most fluxes derive from FaceFlux instead.
class NumericalFlux : public Plugin {
 public:
  /// Thread-safe. A face's flux must not depend on its place in the row.
  virtual void compute(const FaceRow& row) const = 0;

  /// The longest stable time step, where the CFL condition is not enough.
  [[nodiscard]] virtual double step_limit(const Bounds& /*bounds*/) const {
    return std::numeric_limits<double>::infinity();
  }

  [[nodiscard]] virtual Stability stability() const { return {}; }

  static constexpr std::int64_t kind = FLUXLAB_FLUX;
  static const fluxlab_flux_functions* functions() {
    using detail::guarded, detail::instance;
    static constexpr fluxlab_flux_functions table{
        sizeof(table),
        [](const void* self, const FaceRow* row, fluxlab_error* error) {
          return guarded(error, [&] { instance<NumericalFlux>(self).compute(*row); });
        },
        [](const void* self, const Bounds* bounds, double* step, fluxlab_error* error) {
          return guarded(error, [&] { *step = instance<NumericalFlux>(self).step_limit(*bounds); });
        },
        &detail::export_stability<NumericalFlux>};
    return &table;
  }
};

/// What the faces of a row share.
struct Face {  // NOLINT(*-member-init): Gas has no default, so neither has this
  Gas gas;
  double width = 0.0;                ///< of the cells, across the face
  double greatest_wave_speed = 0.0;  ///< max |u| + c over the mesh along this axis; 0 where there is no mesh
  std::int64_t axis = 0;
  double step = 0.0;  ///< the length of the whole time step; 0 where none is known
};

/// Makes the vector loop, for each dimension, from the formula for one face:
///
///     template <class Real, int D>
///     Conserved<Real, D> flux(const State<Real, D>& left, const State<Real, D>& right, const Face& face) const;
///
/// Real holds several faces at once, so branch with select(condition, a, b) rather than `if`.
///
/// A long formula runs faster in two parts, since the divisions of one then overlap the rest of the other. Give it
/// `prepare(left, right, face)`, and `flux` gets the result as a fourth argument.
template <class Formula>
class FaceFlux : public NumericalFlux {
 public:
  void compute(const FaceRow& row) const final {
    with_dimension(row.dimension,
                   [&](auto dimension) { this->template loop<dimension()>(row, detail::FacesAsGiven{}); });
  }

  static const fluxlab_flux_functions* functions() {
    static const fluxlab_flux_functions table = [] {
      fluxlab_flux_functions all = *NumericalFlux::functions();
      all.compute_across = [](const void* self, const FaceRow* row, const double* const* normal, fluxlab_error* error) {
        return detail::guarded(error, [&] {
          detail::instance<FaceFlux>(self).template loop<2>(*row, detail::TurnedFaces{normal[0], normal[1]});
        });
      };
      return all;
    }();
    return &table;
  }

 private:
  template <int D, class Frames>
  [[gnu::flatten]] void loop(const FaceRow& row, const Frames frames) const {
    const Face face{Gas(row.gamma), row.width, row.greatest_wave_speed, row.axis,
                    detail::member_or_zero(row, &FaceRow::step)};
    const auto& formula = static_cast<const Formula&>(*this);
    const auto left = [&](std::int64_t i) { return frames.template state<D>(row.left, i); };
    const auto right = [&](std::int64_t i) { return frames.template state<D>(row.right, i); };
    if constexpr (requires { formula.prepare(left(0), right(0), face); }) {
      constexpr std::size_t kept = 4;
      static_assert(kept > detail::pipeline_lag);
      std::array<decltype(formula.prepare(left(0), right(0), face)), kept> prepared;  // NOLINT(*-member-init)
      detail::in_pipeline(
          (row.count + lanes - 1) / lanes,
          [&](std::int64_t k) { prepared[k % kept] = formula.prepare(left(k * lanes), right(k * lanes), face); },
          [&](std::int64_t k) {
            frames.keep(formula.flux(left(k * lanes), right(k * lanes), face, prepared[k % kept]), row.flux, k * lanes);
          });
    } else {
      for (std::int64_t i = 0; i < row.count; i += lanes) {
        frames.keep(formula.flux(left(i), right(i), face), row.flux, i);
      }
    }
  }
};

}  // namespace fluxlab
