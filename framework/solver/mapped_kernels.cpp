// As in kernels.cpp, use nothing here that the linker could share between the variants.
#include "framework/solver/mapped_kernels.hpp"

#include <fluxlab/simd.hpp>

#ifndef FLUXLAB_TURNING
#define FLUXLAB_TURNING turning_baseline
#endif

namespace fluxlab::host {
namespace {

/// Calls body(i) for each pack, up to the end of the padding.
template <class Body>
void for_each_padded_pack(std::int64_t count, const Body& body) {
  for (std::int64_t first = 0; first < count; first += FLUXLAB_ROW_PADDING) {
#pragma GCC unroll 4
    for (int lane = 0; lane < FLUXLAB_ROW_PADDING; lane += lanes) {
      body(first + lane);
    }
  }
}

/// `Sense` is 1 into the frames, and -1 out of them.
template <int Sense>
void turn_vector(const Frames frames, const double* x, const double* y, double* first, double* second) {
  for_each_padded_pack(frames.count, [=](std::int64_t i) {
    if (Sense < 0 && i % FLUXLAB_ROW_PADDING == 0) {
      for (std::int64_t row = 0; row < 3; ++row) {
        __builtin_prefetch(frames.x + row * (frames.y - frames.x) + frames.ahead + i, 0, 2);
      }
    }
    const Pack cosine = Pack::load(frames.x + i);
    const Pack sine = Pack::load(frames.y + i);
    const Pack a = Pack::load(x + i);
    const Pack b = Pack::load(y + i);
    (Sense > 0 ? cosine * a + sine * b : cosine * a - sine * b).store(first + i);
    (Sense > 0 ? cosine * b - sine * a : cosine * b + sine * a).store(second + i);
  });
}

bool starts_vector(const Frames& frames, std::int64_t variable) {
  return ((frames.vectors >> static_cast<unsigned>(variable)) & 1U) != 0;
}

template <bool Copies>
[[gnu::flatten]] void turn_rows(const Frames& frames, const fluxlab_variables& from, const fluxlab_variables& to) {
  for (std::int64_t v = 0; v < to.count; v += starts_vector(frames, v) ? 2 : 1) {
    const double* const source = from[v];
    double* const target = to[v];
    if (starts_vector(frames, v)) {
      turn_vector<1>(frames, source, from[v + 1], target, to[v + 1]);
    } else if (Copies && source != target) {
      for_each_padded_pack(frames.count, [=](std::int64_t i) { Pack::load(source + i).store(target + i); });
    }
  }
}

[[gnu::flatten]] void turn_rows_back(const Frames& frames, const fluxlab_variables& rows) {
  for (std::int64_t v = 0; v < rows.count; ++v) {
    if (starts_vector(frames, v)) {
      turn_vector<-1>(frames, rows[v], rows[v + 1], rows[v], rows[v + 1]);
    }
  }
}

}  // namespace

TurningKernels FLUXLAB_TURNING() { return {&turn_rows<true>, &turn_rows<false>, &turn_rows_back}; }

}  // namespace fluxlab::host
