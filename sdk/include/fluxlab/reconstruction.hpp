#pragma once

#include <fluxlab/gas.hpp>
#include <fluxlab/plugin.hpp>
#include <fluxlab/stability.hpp>

namespace fluxlab {

using StencilRow = fluxlab_stencil_row;

/// The row's cells, for any reach.
inline const Arrays* stencil_of(const StencilRow& row) {
  const Arrays* all = detail::member_or_zero(row, &StencilRow::stencil);
  return all == nullptr ? row.cells : all;
}

/// Whether the cells hold values at their midpoints, not averages.
inline bool has_point_values(const StencilRow& row) {
  return detail::member_or_zero(row, &StencilRow::point_values) != 0;
}

/// What methods want to know of a reconstruction.
struct ReconstructionTraits {
  int order = 0;              ///< on smooth data in 1D; 0 if it is not known
  bool interpolates = false;  ///< it heeds has_point_values(row), and keeps its order with them
  bool has_edges = false;     ///< it overrides reconstruct_edges
  bool edges_turn = false;    ///< that heeds a general stencil's `direction`, which is quicker on mapped meshes
};

/// What reconstructions for the Euler equations and for others share.
class ReconstructionBase : public Plugin {
 public:
  /// Cells read on each side of a face, at most FLUXLAB_MAX_GHOST_CELLS.
  [[nodiscard]] virtual int reach() const = 0;

  [[nodiscard]] virtual ReconstructionTraits reconstruction_traits() const { return {}; }

  /// True if the face states are the cell states. The host then passes the cells straight to the flux.
  [[nodiscard]] virtual bool piecewise_constant() const { return false; }

  [[nodiscard]] virtual Stability stability() const { return {.cfl = 0.4, .least_time_order = 2}; }

  static constexpr std::int64_t kind = FLUXLAB_RECONSTRUCTION;

 protected:
  static int exported_traits(const void* self, fluxlab_reconstruction_traits* traits, fluxlab_error* error) {
    return detail::guarded(error, [&] { detail::instance<ReconstructionBase>(self).export_traits(*traits); });
  }

  [[noreturn]] static void refuse_edges() {
    throw std::logic_error("it declares has_edges, and does not override reconstruct_edges");
  }

 private:
  void export_traits(fluxlab_reconstruction_traits& exported) const {
    exported.reach = reach();
    exported.piecewise_constant = piecewise_constant() ? 1 : 0;
    if (detail::holds(exported, &fluxlab_reconstruction_traits::has_edges)) {
      const ReconstructionTraits declared = reconstruction_traits();
      exported.order = declared.order;
      exported.interpolates = declared.interpolates ? 1 : 0;
      exported.has_edges = declared.has_edges ? 1 : 0;
    }
    if (detail::holds(exported, &fluxlab_reconstruction_traits::edges_turn)) {
      exported.edges_turn = reconstruction_traits().edges_turn ? 1 : 0;
    }
  }
};

/// The states on both sides of a row of faces, from the cells around them. Most derive from FaceReconstruction.
/// The host replaces a face state that is not positive by its cell's state, and counts it.
class Reconstruction : public ReconstructionBase {
 public:
  /// Thread-safe. A face's states must not depend on its place in the row.
  virtual void reconstruct(const StencilRow& row) const = 0;

  /// The same states, cell by cell, which halves the work: from a stencil of 2 reach - 1 cells, `right` gets the state
  /// at the middle cell's lower face and `left` that at its upper face.
  virtual void reconstruct_edges(const StencilRow& /*row*/) const { refuse_edges(); }

  static const fluxlab_reconstruction_functions* functions() {
    using detail::guarded, detail::instance;
    static constexpr fluxlab_reconstruction_functions table{
        sizeof(table), &exported_traits,
        [](const void* self, const StencilRow* row, fluxlab_error* error) {
          return guarded(error, [&] { instance<Reconstruction>(self).reconstruct(*row); });
        },
        &detail::export_stability<Reconstruction>,
        [](const void* self, const StencilRow* row, fluxlab_error* error) {
          return guarded(error, [&] { instance<Reconstruction>(self).reconstruct_edges(*row); });
        }};
    return &table;
  }
};

/// 2 Reach cells in a line. The face lies between cells Reach - 1 and Reach.
template <class Real, int D, int Reach>
using Stencil = std::array<State<Real, D>, static_cast<std::size_t>(2 * Reach)>;

template <class Real, int D>
struct FaceStates {
  State<Real, D> left;
  State<Real, D> right;
};

/// Makes the vector loop, for each dimension, from the formula for one face:
///
///     template <class Real, int D>
///     FaceStates<Real, D> face_states(const Stencil<Real, D, Reach>& cells, const Gas& gas) const;
template <class Formula, int Reach>
class FaceReconstruction : public Reconstruction {
  static_assert(Reach >= 1 && Reach <= FLUXLAB_MAX_GHOST_CELLS);

 public:
  [[nodiscard]] int reach() const final { return Reach; }

  void reconstruct(const StencilRow& row) const final {
    with_dimension(row.dimension, [&](auto dimension) { this->template loop<dimension()>(row); });
  }

 private:
  template <int D>
  [[gnu::flatten]] void loop(const StencilRow& row) const {
    const Gas gas(row.gamma);
    const Arrays* const stencil = stencil_of(row);
    for (std::int64_t i = 0; i < row.count; i += lanes) {
      const auto cells = [&]<std::size_t... K>(std::index_sequence<K...>) {
        return Stencil<Pack, D, Reach>{load<State, D>(stencil[K], i)...};
      }(std::make_index_sequence<std::tuple_size_v<Stencil<Pack, D, Reach>>>());
      const FaceStates<Pack, D> states = static_cast<const Formula&>(*this).face_states(cells, gas);
      store(states.left, row.left, i);
      store(states.right, row.right, i);
    }
  }
};

}  // namespace fluxlab
