#pragma once

#include <fluxlab/abi_geometry.h>

#include <fluxlab/plugin.hpp>
#include <fluxlab/point_state.hpp>

namespace fluxlab {

/// Places the vertices of a 1D or 2D mesh; its cells have straight edges. Either orientation will do. The setting holds
/// only the mesh, whose box is that of xi and eta.
class Mapping : public Plugin {
 public:
  /// x and y of the point (xi, eta). In 1D eta is 0, and y is ignored.
  [[nodiscard]] virtual Vector place(const Vector& logical) const = 0;

  static constexpr std::int64_t kind = FLUXLAB_MAPPING;
  static const fluxlab_mapping_functions* functions() {
    static const fluxlab_mapping_functions table{
        sizeof(fluxlab_mapping_functions), [](const void* self, const fluxlab_point_row* row, fluxlab_error* error) {
          return detail::guarded(error, [&] { detail::instance<Mapping>(self).export_places(*row); });
        }};
    return &table;
  }

 private:
  void export_places(const fluxlab_point_row& row) const {
    const bool is_plane = row.logical[1] != nullptr;
    for (std::int64_t i = 0; i < row.count; ++i) {
      const Vector point = place({row.logical[0][i], is_plane ? row.logical[1][i] : 0.0, 0.0});
      row.physical[0][i] = point.x();
      if (is_plane) {
        row.physical[1][i] = point.y();
      }
    }
  }
};

}  // namespace fluxlab
