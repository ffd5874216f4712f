// Turning the vectors in rows of states. mapped_kernels.cpp is compiled once per instruction set, like kernels.cpp.
#pragma once

#include <fluxlab/abi_equations.h>

#include <cstdint>

namespace fluxlab::host {

/// A frame for each of so many states, by the unit vector of its first axis. All rows are padded.
struct Frames {
  std::int64_t count = 0;
  const double* x = nullptr;
  const double* y = nullptr;
  std::uint64_t vectors = 0;  ///< bit v is set if the variables v and v + 1 are x and y of a vector
};

struct TurningKernels {
  /// From x and y to the frames, with the padding. It copies the other variables, and may work in place.
  void (*turn)(const Frames& frames, const fluxlab_variables& from, const fluxlab_variables& to);
  /// The inverse, in place.
  void (*turn_back)(const Frames& frames, const fluxlab_variables& rows);
};

/// For this processor.
TurningKernels turning_kernels();

TurningKernels turning_baseline();
TurningKernels turning_avx2();
TurningKernels turning_avx512();

}  // namespace fluxlab::host
