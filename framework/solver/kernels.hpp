// The update of one row. kernels.cpp is compiled once per instruction set; all variants give the same bits, since none
// fuses a multiplication with an addition.
#pragma once

#include <fluxlab/abi_metrics.h>

#include <cstdint>

namespace fluxlab::host {

/// With 40 stages, no more are ever known and still needed at once.
inline constexpr int most_copies = 24;

/// target <- U + step_weight dt L(U) + the sum over the terms of weight (copy - U), where U is copy 0.
struct Combination {
  struct Term {
    int copy;
    double weight;
  };
  int target;
  double step_weight;
  int term_count;
  Term terms[most_copies];
};

/// What stays the same for all rows of a stage.
struct StageConstants {
  double inverse_width[3];  ///< 1 on a mapped mesh, whose rows bring their metrics
  double step;
  double step_per_width[3];
  const Combination* combinations;  ///< the first one's target is the state
  int combination_count;
};

struct RowUpdate {
  std::int64_t count;
  std::int64_t variables;
  std::int64_t pitch;            ///< between the variables of a copy's row
  double* copies[most_copies];   ///< this row of the state, and of the integrator's other copies of the field
  fluxlab_variables flux[3][2];  ///< by axis and side
  fluxlab_variables source;      ///< null if there is none
  const double* upcoming;        ///< a row of the state that the sweep will soon read
  const double* upcoming_other;  ///< the same row of another copy, if the stage uses one
  fluxlab_metrics metrics;       ///< of this row; its rows are null unless the mesh is mapped
};

/// Applies the flux differences in place, and prefetches the first two variables of the upcoming row.
using UpdateKernel = void (*)(const StageConstants& stage, const RowUpdate& row);

/// For this processor. That of dimension 0 takes no fluxes, and has the whole rate in `source`.
UpdateKernel kernel_for(std::int64_t dimension, bool is_mapped = false);

UpdateKernel kernels_baseline(std::int64_t dimension, bool is_mapped);
UpdateKernel kernels_avx2(std::int64_t dimension, bool is_mapped);
UpdateKernel kernels_avx512(std::int64_t dimension, bool is_mapped);

}  // namespace fluxlab::host
