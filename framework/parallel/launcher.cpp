#include "framework/parallel/launcher.hpp"

#include <fmt/format.h>

#include <array>
#include <charconv>
#include <fluxlab/errors.hpp>
#include <fluxlab/io/text.hpp>

#include "framework/system/machine.hpp"

namespace fluxlab::host {
namespace {

struct Launcher {
  const char* name;
  const char* count_variable;
  const char* index_variable;
};

// mpirun and mpiexec start their helpers through srun and pass its variables on, so it comes after them.
constexpr std::array launchers{
    Launcher{"Open MPI's mpirun", "OMPI_COMM_WORLD_SIZE", "OMPI_COMM_WORLD_RANK"},
    Launcher{"a PMI launcher, such as MPICH's mpiexec or srun --mpi=pmi2,", "PMI_SIZE", "PMI_RANK"},
    Launcher{"srun", "SLURM_STEP_NUM_TASKS", "SLURM_PROCID"}};

int number_in(const char* variable) {
  const std::string text = environment_variable(variable);
  int number = 0;
  std::from_chars(text.data(), text.data() + text.size(), number);
  return number;
}

}  // namespace

bool Launch::by_srun() const {
  return variable != launchers.front().count_variable && number_in(launchers.back().count_variable) == count &&
         count > 0;
}

Launch this_launch() {
  const std::string choice = lower_case(environment_variable("FLUXLAB_MPI"));
  if (choice == "off") {
    return {};
  }
  if (!choice.empty() && choice != "on") {
    throw InputError(fmt::format("FLUXLAB_MPI must be on or off, not '{}'", choice));
  }
  for (const Launcher& launcher : launchers) {
    if (const int count = number_in(launcher.count_variable); count > 0) {
      return {launcher.count_variable, number_in(launcher.index_variable), count};
    }
  }
  return environment_variable("PMIX_RANK").empty() ? Launch{} : Launch{"PMIX_RANK", number_in("PMIX_RANK"), 0};
}

void refuse_launch(const Launch& launch, const std::string& cause, const std::string& remedy) {
  std::string name = "a PMIx launcher";
  for (const Launcher& launcher : launchers) {
    name = launch.variable == launcher.count_variable ? launcher.name : name;
  }
  throw InputError(
      fmt::format("{} started several processes ({}={}), but {}. They would overwrite each other's results. {}. For "
                  "separate runs, each with its own --out, set FLUXLAB_MPI=off",
                  name, launch.variable, environment_variable(launch.variable.c_str()), cause, remedy));
}

}  // namespace fluxlab::host
