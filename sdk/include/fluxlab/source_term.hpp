#pragma once

#include <fluxlab/plugin.hpp>
#include <fluxlab/point_state.hpp>

namespace fluxlab {

/// The right-hand side S of dU/dt + div F(U) = S.
class SourceTerm : public Plugin {
 public:
  /// Thread-safe. The mean of S over a cell; cell_point(setting.mesh, cell) is its midpoint.
  [[nodiscard]] virtual ConservedVector rate(const Primitive& state, const Index& cell, double time) const = 0;

  static constexpr std::int64_t kind = FLUXLAB_SOURCE;
  static const fluxlab_source_functions* functions() {
    static constexpr fluxlab_source_functions table{
        sizeof(table), [](const void* self, const fluxlab_source_row* row, fluxlab_error* error) {
          return detail::guarded(error, [&] { detail::instance<SourceTerm>(self).add(*row); });
        }};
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
