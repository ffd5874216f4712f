// Turning vectors in the plane, several at a time. All who turn use these formulas, so all get the same bits.
#pragma once

#include <fluxlab/simd.hpp>

// Every flux includes this, so a public name could clash with a plugin's own.
namespace fluxlab::detail::inline FLUXLAB_ISA {

struct UnitVector {
  Pack x;
  Pack y;

  static UnitVector load(const double* xs, const double* ys) { return {Pack::load(xs), Pack::load(ys)}; }

  /// A vector's components along the unit vector, and to its left.
  [[nodiscard]] Pack along(Pack vector_x, Pack vector_y) const { return x * vector_x + y * vector_y; }
  [[nodiscard]] Pack across(Pack vector_x, Pack vector_y) const { return x * vector_y - y * vector_x; }

  /// And back from those.
  [[nodiscard]] Pack x_of(Pack first, Pack second) const { return x * first - y * second; }
  [[nodiscard]] Pack y_of(Pack first, Pack second) const { return x * second + y * first; }
};

}  // namespace fluxlab::detail::inline FLUXLAB_ISA
