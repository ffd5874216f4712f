#include <fmt/format.h>
#include <mpi.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdlib>
#include <numeric>
#include <thread>
#include <utility>

#include "framework/parallel/launcher.hpp"
#include "framework/parallel/ranks.hpp"
#include "framework/system/machine.hpp"

namespace fluxlab::host::ranks {
namespace {

struct World {
  bool started = false;
  int index = 0;
  int count = 1;
  int count_on_this_machine = 1;
  std::vector<int> ranks_per_core;    // on this machine
  MPI_Comm failures = MPI_COMM_NULL;  // of its own, so that it cannot match a collective that others are in
};

World& world() {
  static World instance;
  return instance;
}

template <class Container>
int length(const Container& values) {
  return static_cast<int>(values.size());
}

#ifdef OPEN_MPI
constexpr const char* library_name = "Open MPI";
constexpr const char* srun_option = "--mpi=pmix";
#else
constexpr const char* library_name = "MPICH or one of its relatives";
constexpr const char* srun_option = "--mpi=pmi2 (or --mpi=pmix, if that MPI was built for PMIx)";
#endif

/// Open MPI aborts within MPI_Init under a launcher that it cannot talk to, so that has to be known before.
bool may_understand([[maybe_unused]] const Launch& launch) {
#ifdef OPEN_MPI
  if (launch.variable == "OMPI_COMM_WORLD_SIZE" || !environment_variable("PMIX_RANK").empty() ||
      !environment_variable("FLUX_JOB_ID").empty()) {
    return true;
  }
  // Up to version 4 it can be built for Slurm's or Cray's older interfaces, and then has their settings.
  int provided = 0;
  int index = 0;
  MPI_T_init_thread(MPI_THREAD_FUNNELED, &provided);
  const std::array settings{"pmix_s1_priority", "pmix_s2_priority", "pmix_cray_priority"};
  return std::any_of(settings.begin(), settings.end(),
                     [&](const char* name) { return MPI_T_cvar_get_index(name, &index) == MPI_SUCCESS; });
#else
  return true;
#endif
}

[[noreturn]] void refuse(const Launch& launch) {
  refuse_launch(launch, fmt::format("this fluxlab was built with {}, which cannot connect them that way", library_name),
                launch.by_srun() ? fmt::format("Give srun the option {}, or use that MPI's own mpirun", srun_option)
                                 : "Use that MPI's own mpirun, or build fluxlab with the launcher's MPI");
}

}  // namespace

Session::Session() {
  const Launch launch = this_launch();
  if (!launch.has_other_ranks()) {
    return;
  }
  if (!may_understand(launch)) {
    refuse(launch);
  }
  int provided = 0;
  int connected = 0;
  MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
  MPI_Comm_size(MPI_COMM_WORLD, &connected);
  if (connected == 1 && (launch.count > 1 || launch.index > 0)) {
    MPI_Finalize();
    refuse(launch);
  }
  world().started = true;
  world().count = connected;
  MPI_Comm_rank(MPI_COMM_WORLD, &world().index);
  MPI_Comm_dup(MPI_COMM_WORLD, &world().failures);
  MPI_Comm machine = MPI_COMM_NULL;
  MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
  MPI_Comm_size(machine, &world().count_on_this_machine);
  std::vector<int>& users = world().ranks_per_core = usable_cores();
  MPI_Allreduce(MPI_IN_PLACE, users.data(), length(users), MPI_INT, MPI_SUM, machine);
  MPI_Comm_free(&machine);
}

Session::~Session() {
  if (world().started) {
    MPI_Comm_free(&world().failures);
    MPI_Finalize();
    world() = {};
  }
}

Alone::Alone() : index_(std::exchange(world().index, 0)), count_(std::exchange(world().count, 1)) {}

Alone::~Alone() {
  world().index = index_;
  world().count = count_;
}

int index() { return world().index; }
int count() { return world().count; }
int count_on_this_machine() { return world().count_on_this_machine; }

double own_cores() {
  const std::vector<int> usable = usable_cores();
  const std::vector<int>& users = world().started ? world().ranks_per_core : usable;
  const double share = std::inner_product(usable.begin(), usable.end(), users.begin(), 0.0, std::plus(),
                                          [](double own, int all) { return own / std::max(all, 1); });
  return std::floor(share + 1e-9);  // three thirds are a core
}

void take_greatest(std::span<double> values) {
  if (count() > 1) {
    MPI_Allreduce(MPI_IN_PLACE, values.data(), length(values), MPI_DOUBLE, MPI_MAX, MPI_COMM_WORLD);
  }
}

void take_sum(std::span<std::int64_t> values) {
  if (count() > 1) {
    MPI_Allreduce(MPI_IN_PLACE, values.data(), length(values), MPI_INT64_T, MPI_SUM, MPI_COMM_WORLD);
  }
}

void broadcast(std::string& text, int root) {
  if (count() > 1) {
    int size = length(text);
    MPI_Bcast(&size, 1, MPI_INT, root, MPI_COMM_WORLD);
    text.resize(size);
    MPI_Bcast(text.data(), size, MPI_CHAR, root, MPI_COMM_WORLD);
  }
}

std::vector<std::int64_t> gather(std::span<const std::int64_t> values) {
  std::vector<std::int64_t> all(values.begin(), values.end());
  if (count() > 1) {
    all.resize(values.size() * count());
    MPI_Allgather(values.data(), length(values), MPI_INT64_T, all.data(), length(values), MPI_INT64_T, MPI_COMM_WORLD);
  }
  return all;
}

bool all_fail_together() {
  constexpr double patience_seconds = 20.0;
  int arrived = count() == 1 ? 1 : 0;
  MPI_Request request = MPI_REQUEST_NULL;
  if (arrived == 0) {
    MPI_Ibarrier(world().failures, &request);
  }
  for (const Stopwatch waiting; arrived == 0 && waiting.seconds() < patience_seconds;) {
    MPI_Test(&request, &arrived, MPI_STATUS_IGNORE);
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
  }
  return arrived != 0;
}

void abort_all(int status) {
  MPI_Abort(MPI_COMM_WORLD, status);
  std::_Exit(status);
}

struct Transfers::Requests {
  std::vector<MPI_Request> pending;
};

Transfers::Transfers() : requests_(std::make_unique<Requests>()) {}
Transfers::~Transfers() = default;

void Transfers::send(std::span<const double> values, int rank, int tag) {
  MPI_Isend(values.data(), length(values), MPI_DOUBLE, rank, tag, MPI_COMM_WORLD, &requests_->pending.emplace_back());
}

void Transfers::receive(std::span<double> values, int rank, int tag) {
  MPI_Irecv(values.data(), length(values), MPI_DOUBLE, rank, tag, MPI_COMM_WORLD, &requests_->pending.emplace_back());
}

void Transfers::make_progress() {
  int done = 0;
  if (!requests_->pending.empty()) {
    MPI_Testall(length(requests_->pending), requests_->pending.data(), &done, MPI_STATUSES_IGNORE);
  }
  if (done != 0) {
    requests_->pending.clear();
  }
}

void Transfers::finish() {
  if (!requests_->pending.empty()) {
    MPI_Waitall(length(requests_->pending), requests_->pending.data(), MPI_STATUSES_IGNORE);
    requests_->pending.clear();
  }
}

}  // namespace fluxlab::host::ranks
