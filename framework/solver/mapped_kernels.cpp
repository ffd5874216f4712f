// As in kernels.cpp, use nothing here that the linker could share between the variants.
#include "framework/solver/mapped_kernels.hpp"

#include <fluxlab/general/metrics.hpp>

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
    const UnitVector first_axis = UnitVector::load(frames.x + i, frames.y + i);
    const Pack a = Pack::load(x + i);
    const Pack b = Pack::load(y + i);
    (Sense > 0 ? first_axis.along(a, b) : first_axis.x_of(a, b)).store(first + i);
    (Sense > 0 ? first_axis.across(a, b) : first_axis.y_of(a, b)).store(second + i);
  });
}

bool starts_vector(const Frames& frames, std::int64_t variable) {
  return ((frames.vectors >> static_cast<unsigned>(variable)) & 1U) != 0;
}

[[gnu::flatten]] void turn_rows(const Frames& frames, const fluxlab_variables& from, const fluxlab_variables& to) {
  for (std::int64_t v = 0; v < to.count; v += starts_vector(frames, v) ? 2 : 1) {
    const double* const source = from[v];
    double* const target = to[v];
    if (starts_vector(frames, v)) {
      turn_vector<1>(frames, source, from[v + 1], target, to[v + 1]);
    } else if (source != target) {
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

TurningKernels FLUXLAB_TURNING() { return {&turn_rows, &turn_rows_back}; }

}  // namespace fluxlab::host
