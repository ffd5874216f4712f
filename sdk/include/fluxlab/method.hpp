#pragma once

#include <fluxlab/method_block.hpp>

namespace fluxlab {

/// What a case gets unless it says otherwise. Each text is a plugin's name, or a table as after --set KEY=.
struct MethodDefaults {
  std::string flux{};            ///< empty: the method calls no flux
  std::string reconstruction{};  ///< empty: it calls no reconstruction
  std::string integrator{};      ///< empty: its fluxes are means over the whole step, which it makes in one stage
  double cfl = 0.0;              ///< stable with these three; 0 leaves it to the flux and the reconstruction
};

/// A mark is a number in each cell, 0 for none. Marks are counted in the tables, and can be drawn.
enum class Marking : std::uint8_t {
  none = FLUXLAB_NO_MARKS,
  lasting = FLUXLAB_LASTING_MARKS,  ///< a cell's mark stays until the method changes it
  rising = FLUXLAB_RISING_MARKS,    ///< each stage starts without marks, and is computed again until none rises
};

struct MethodTraits {
  int reach = 1;                    ///< ghost cells on each side of a block, at most FLUXLAB_MAX_GHOST_CELLS
  bool corners = true;              ///< false, if it reads along one axis at a time, spares some copying
  bool point_values = false;        ///< the unknowns are values at the cells' midpoints, not averages
  int order = 2;                    ///< in space, with these parts; the host takes sources to that order
  int scratch_count = 0;            ///< of arrays that it wants beside the block's
  bool midpoint_rule = false;       ///< it is the flux of the reconstructed states, so the host need not call
  std::string warning{};            ///< shown to the user, if these parts cost it order or stability
  std::string caveat{};             ///< what it cannot do; shown when a run starts, and if it breaks down
  Marking marking = Marking::none;  ///< only for a GeneralMethod, like the next
  bool keeps_positive = false;      ///< the host does not guard its fluxes
};

/// What methods for the Euler equations and for others share.
class MethodBase : public Plugin {
 public:
  [[nodiscard]] virtual MethodDefaults defaults() const = 0;

  /// With the case's flux and reconstruction. Throw to refuse them.
  [[nodiscard]] virtual MethodTraits traits(const Parts& parts) const = 0;

  static constexpr std::int64_t kind = FLUXLAB_METHOD;

 protected:
  static int exported_defaults(const void* self, fluxlab_method_defaults* defaults, fluxlab_error* error) {
    return detail::guarded(error, [&] { detail::instance<MethodBase>(self).export_defaults(*defaults); });
  }
  static int exported_traits(const void* self, const fluxlab_parts* parts, fluxlab_method_traits* traits,
                             fluxlab_error* error) {
    return detail::guarded(error, [&] { detail::instance<MethodBase>(self).export_traits(Parts(*parts), *traits); });
  }

 private:
  void export_defaults(fluxlab_method_defaults& exported) const {
    const MethodDefaults declared = defaults();
    detail::copy_name(exported.flux, declared.flux);
    detail::copy_name(exported.reconstruction, declared.reconstruction);
    detail::copy_name(exported.integrator, declared.integrator);
    exported.cfl = declared.cfl;
  }

  void export_traits(const Parts& parts, fluxlab_method_traits& exported) const {
    const MethodTraits declared = traits(parts);
    exported.reach = declared.reach;
    exported.corners = declared.corners ? 1 : 0;
    exported.point_values = declared.point_values ? 1 : 0;
    exported.order = declared.order;
    exported.scratch_count = declared.scratch_count;
    exported.midpoint_rule = declared.midpoint_rule ? 1 : 0;
    detail::copy_text(exported.warning, declared.warning);
    detail::copy_text(exported.caveat, declared.caveat);
    if (detail::holds(exported, &fluxlab_method_traits::keeps_positive)) {
      exported.marking = static_cast<std::int64_t>(declared.marking);
      exported.keeps_positive = declared.keeps_positive ? 1 : 0;
    }
  }
};

/// From a block of cells with its ghost cells, the fluxes through the block's faces. The host keeps the update, halos,
/// boundaries, sources, threads and the positivity guard. Most methods derive from FaceMethod instead.
class Method : public MethodBase {
 public:
  /// Thread-safe. A face's flux must not depend on its place in the block: a face between two is computed in both.
  virtual void fluxes(const MethodBlock& block) const = 0;

  /// The longest stable time step, where the CFL condition is not enough.
  [[nodiscard]] virtual double step_limit(const Bounds& /*bounds*/) const { return HUGE_VAL; }

  static const fluxlab_method_functions* functions() {
    using detail::guarded, detail::instance;
    static constexpr fluxlab_method_functions table{
        sizeof(table), &exported_defaults, &exported_traits,
        [](const void* self, const fluxlab_block* block, fluxlab_error* error) {
          return guarded(error, [&] { instance<Method>(self).fluxes(MethodBlock(*block)); });
        },
        [](const void* self, const Bounds* bounds, double* step, fluxlab_error* error) {
          return guarded(error, [&] { *step = instance<Method>(self).step_limit(*bounds); });
        }};
    return &table;
  }
};

}  // namespace fluxlab
