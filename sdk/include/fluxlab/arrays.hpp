// Other views of the same arrays of variables.
#pragma once

#include <cstdint>
#include <fluxlab/setting.hpp>
#include <utility>

namespace fluxlab {

/// With the velocity along the axis first; rotating again undoes it.
inline Arrays rotated(Arrays arrays, int axis) {
  std::swap(arrays.slot[FLUXLAB_VELOCITY], arrays.slot[FLUXLAB_VELOCITY + axis]);
  return arrays;
}

/// From `offset` places on.
inline Arrays advanced(Arrays arrays, std::int64_t offset) {
  for (double*& values : arrays.slot) {
    values = values == nullptr ? nullptr : values + offset;
  }
  return arrays;
}

}  // namespace fluxlab
