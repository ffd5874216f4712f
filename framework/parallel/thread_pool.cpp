#include "framework/parallel/thread_pool.hpp"

#include <fmt/format.h>
#include <linux/futex.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <climits>
#include <fluxlab/errors.hpp>
#include <system_error>

#include "framework/system/machine.hpp"

namespace fluxlab::host {
namespace {

/// Not std::atomic::wait, which yields first: that gives a whole time slice to any other busy process.
void futex(std::atomic<std::uint32_t>& word, int operation, std::uint32_t argument) {
  syscall(SYS_futex, &word, operation, argument, nullptr, nullptr, 0);  // NOLINT(*-vararg)
}

}  // namespace

TaskStock::TaskStock(std::int64_t count, int stretches) : stretches_(stretches) {
  for (int index = 0; index < stretches; ++index) {
    stretches_[index].next = count * index / stretches;
    stretches_[index].end = count * (index + 1) / stretches;
  }
}

void ThreadPool::Counter::add(int amount) {
  value_ += static_cast<std::uint32_t>(amount);
  if (sleepers_ > 0) {
    futex(value_, FUTEX_WAKE_PRIVATE, INT_MAX);
  }
}

void ThreadPool::Counter::wait_while(std::uint32_t unchanged) {
  // About what it costs to sleep and be woken, and longer than most gaps between two stages on a quiet machine.
  constexpr double watchful_seconds = 50e-6;
  for (const Stopwatch waiting; value_ == unchanged;) {
    if (waiting.seconds() > watchful_seconds) {
      ++sleepers_;
      futex(value_, FUTEX_WAIT_PRIVATE, unchanged);
      --sleepers_;
    }
  }
}

ThreadPool::~ThreadPool() {
  closing_ = true;
  jobs_posted_.add(1);
  for (std::thread& helper : helpers_) {
    helper.join();
  }
}

void ThreadPool::share(int threads, const std::function<void(int)>& work) {
  for (auto thread = static_cast<int>(helpers_.size()) + 1; thread < threads; ++thread) {
    try {
      helpers_.emplace_back(&ThreadPool::help, this, thread);
    } catch (const std::system_error& refusal) {
      throw RunError(fmt::format("the system allows only {} of {} threads ({}); ask for fewer with --threads", thread,
                                 threads, refusal.code().message()));
    }
  }
  const Job job{threads, &work};
  open_job_ = &job;
  jobs_posted_.add(1);
  work(0);
  // A helper counts itself in before it looks for the job, so one that is not counted below will not find it.
  open_job_ = nullptr;
  while (const std::uint32_t at_work = helpers_at_work_.value()) {
    helpers_at_work_.wait_while(at_work);
  }
}

void ThreadPool::help(int thread) {
  for (std::uint32_t seen = jobs_posted_.value(); !closing_; seen = jobs_posted_.value()) {
    helpers_at_work_.add(1);
    if (const Job* job = open_job_; job != nullptr && thread < job->threads) {
      (*job->work)(thread);
    }
    helpers_at_work_.add(-1);
    jobs_posted_.wait_while(seen);
  }
}

}  // namespace fluxlab::host
