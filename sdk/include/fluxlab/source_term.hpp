#pragma once

#include <fluxlab/plugin.hpp>
#include <fluxlab/point_state.hpp>

namespace fluxlab {

/// What sources for all equations share.
class SourceTermBase : public Plugin {
 public:
  /// False spares the host from looking ahead in time at every step.
  [[nodiscard]] virtual bool depends_on_time() const { return true; }
  /// If it is smooth in time: the shortest period in it, or infinity. The host then looks ahead far less often.
  [[nodiscard]] virtual double shortest_period() const { return 0.0; }
  /// False, with a period, lets one look serve several steps.
  [[nodiscard]] virtual bool depends_on_state() const { return true; }

  static constexpr std::int64_t kind = FLUXLAB_SOURCE;

 protected:
  static int exported_traits(const void* self, fluxlab_source_traits* traits, fluxlab_error* error) {
    return detail::guarded(error, [&] { detail::instance<SourceTermBase>(self).export_traits(*traits); });
  }

 private:
  void export_traits(fluxlab_source_traits& exported) const {
    exported.steady = depends_on_time() ? 0 : 1;
    if (detail::holds(exported, &fluxlab_source_traits::ignores_state)) {
      exported.shortest_period = shortest_period();
      exported.ignores_state = depends_on_state() ? 0 : 1;
    }
  }
};

/// The right-hand side S of dU/dt + div F(U) = S. The host shortens the step until it resolves S.
class SourceTerm : public SourceTermBase {
 public:
  /// Thread-safe. S at the cell's midpoint, cell_centroid(Geometry(setting), cell); it is always one of the mesh's.
  [[nodiscard]] virtual ConservedVector rate(const Primitive& state, const Index& cell, double time) const = 0;

  /// The longest step from this time, where you know better than the host: before a very short pulse, say.
  [[nodiscard]] virtual double step_limit(const fluxlab_bounds& /*bounds*/, double /*time*/) const { return HUGE_VAL; }

  static const fluxlab_source_functions* functions() {
    using detail::guarded, detail::instance;
    static constexpr fluxlab_source_functions table{
        sizeof(table),
        [](const void* self, const fluxlab_source_row* row, fluxlab_error* error) {
          return guarded(error, [&] { instance<SourceTerm>(self).add(*row); });
        },
        [](const void* self, const fluxlab_bounds* bounds, double time, double* step, fluxlab_error* error) {
          return guarded(error, [&] { *step = instance<SourceTerm>(self).step_limit(*bounds, time); });
        },
        &exported_traits,
        nullptr,
        nullptr};
    return &table;
  }

 private:
  void add(const fluxlab_source_row& row) const {
    for_each_cell(row.box, [&](const Index& cell, std::int64_t position) {
      const ConservedVector added = rate(read_primitive(row.state, position), cell, row.time);
      write_conserved(read_conserved(row.rate, position) + added, row.rate, position);
    });
  }
};

}  // namespace fluxlab
