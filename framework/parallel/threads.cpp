#include "framework/parallel/threads.hpp"

#include <omp.h>

#include <algorithm>
#include <thread>

#include "framework/parallel/ranks.hpp"
#include "framework/support/machine.hpp"

namespace fluxlab::host {

int thread_count(int requested, double cells) {
  constexpr double cells_per_thread = 8192.0;  // below this, waking a thread costs more than it saves
  if (requested > 0) {
    return requested;
  }
  int available = omp_get_max_threads();
  if (environment_variable("OMP_NUM_THREADS").empty()) {
    available =
        std::min(available, static_cast<int>(std::thread::hardware_concurrency()) / ranks::count_on_this_machine());
  }
  return static_cast<int>(std::max(1.0, std::min<double>(available, cells / cells_per_thread)));
}

void parallel_for(std::int64_t tasks, int threads, const std::function<void(std::int64_t, int)>& body) {
  if (threads == 1 || tasks <= 1) {
    for (std::int64_t task = 0; task < tasks; ++task) {
      body(task, 0);
    }
    return;
  }
  std::exception_ptr failure;
  std::int64_t failed_task = tasks;
#pragma omp parallel for num_threads(threads) schedule(dynamic) default(none) shared(tasks, body, failure, failed_task)
  for (std::int64_t task = 0; task < tasks; ++task) {
    try {
      body(task, omp_get_thread_num());
    } catch (...) {
#pragma omp critical
      if (task < failed_task) {
        failed_task = task;
        failure = std::current_exception();
      }
    }
  }
  if (failure) {
    std::rethrow_exception(failure);
  }
}

}  // namespace fluxlab::host
