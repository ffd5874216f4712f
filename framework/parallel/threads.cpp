#include "framework/parallel/threads.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <exception>
#include <fluxlab/io/text.hpp>
#include <mutex>

#include "framework/parallel/ranks.hpp"
#include "framework/parallel/thread_pool.hpp"
#include "framework/system/control_groups.hpp"
#include "framework/system/log.hpp"
#include "framework/system/machine.hpp"

namespace fluxlab::host {
namespace {

/// The variable by which batch scripts give any program its threads. Of a list, the first number counts. 0 if unset.
int threads_in_environment() {
  const std::string setting = environment_variable("OMP_NUM_THREADS");
  const std::string_view first = trimmed(std::string_view(setting).substr(0, setting.find(',')));
  int threads = 0;
  if (!first.empty() && (std::from_chars(first.begin(), first.end(), threads).ptr != first.end() || threads < 1)) {
    log_warning(fmt::format("OMP_NUM_THREADS is '{}', not a positive whole number, and is passed over", setting));
    return 0;
  }
  return threads;
}

}  // namespace

int thread_count(int requested, double cells) {
  constexpr double cells_per_thread = 8192.0;  // below this, waking a thread costs more than it saves
  if (requested > 0) {
    return requested;
  }
  static const int from_environment = threads_in_environment();
  static const double quota = control_group_limits().cores;
  const double available = from_environment > 0
                               ? from_environment
                               : std::min(ranks::own_cores(), std::round(quota / ranks::count_on_this_machine()));
  return static_cast<int>(std::max(1.0, std::min(available, cells / cells_per_thread)));
}

void parallel_for(std::int64_t tasks, int threads, const std::function<void(std::int64_t, int)>& body,
                  Dealing dealing) {
  static thread_local bool within_task = false;
  if (threads == 1 || tasks <= 1 || within_task) {
    for (std::int64_t task = 0; task < tasks; ++task) {
      body(task, 0);
    }
    return;
  }
  const int team = static_cast<int>(std::min<std::int64_t>(threads, tasks));
  TaskStock stock(tasks, dealing == Dealing::in_stretches ? team : 1);
  std::mutex one_failure;
  std::exception_ptr failure;
  std::int64_t failed_task = tasks;
  static thread_local ThreadPool pool;
  pool.share(team, [&](int thread) {
    within_task = true;
    stock.take_all(thread, [&](std::int64_t task) {
      try {
        body(task, thread);
      } catch (...) {
        const std::scoped_lock lock(one_failure);
        if (task < failed_task) {
          failed_task = task;
          failure = std::current_exception();
        }
      }
    });
    within_task = false;
  });
  if (failure) {
    std::rethrow_exception(failure);
  }
}

}  // namespace fluxlab::host
