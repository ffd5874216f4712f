#pragma once

#include <string>

#include "framework/support/machine.hpp"

namespace fluxlab::host {

/// Whether mpirun or srun started this process as one of several.
inline bool launched_with_other_ranks() {
  for (const char* variable : {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS"}) {
    if (const std::string size = environment_variable(variable); !size.empty()) {
      return size != "1";
    }
  }
  return !environment_variable("PMIX_RANK").empty();
}

}  // namespace fluxlab::host
