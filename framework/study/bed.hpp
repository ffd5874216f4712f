#pragma once

#include "framework/loading/handles.hpp"
#include "framework/loading/registry.hpp"

namespace fluxlab::host {

/// The height of a case's sources `bed`, over which figures draw the surface. It is 0 without any.
class BedHeight {
 public:
  BedHeight() = default;
  /// Throws InputError.
  BedHeight(const Node& resolved_case, const Mesh& mesh, const Registry& registry);

  [[nodiscard]] static bool is_in(const Node& resolved_case);

  /// In the cells of a box, on any mesh over the domain: averages, or values at the midpoints. A mapped cell has
  /// the value at its centroid.
  [[nodiscard]] std::vector<double> over(const Geometry& geometry, const Box& box, bool point_values) const;

 private:
  std::vector<Initial> heights_;
};

}  // namespace fluxlab::host
