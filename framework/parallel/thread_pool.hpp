#pragma once

#include <atomic>
#include <cstdint>
#include <functional>
#include <thread>
#include <vector>

namespace fluxlab::host {

/// Tasks 0 to count - 1, cut into stretches. A thread starts on its own stretch, and then helps with the others.
class TaskStock {
 public:
  TaskStock(std::int64_t count, int stretches);

  /// Calls body(task) until none is left. Each task goes to one of the threads that call this.
  template <class Body>
  void take_all(int thread, const Body& body) {
    for (std::size_t turn = 0; turn < stretches_.size(); ++turn) {
      Stretch& stretch = stretches_[(thread + turn) % stretches_.size()];
      for (std::int64_t task = stretch.next++; task < stretch.end; task = stretch.next++) {
        body(task);
      }
    }
  }

 private:
  struct alignas(64) Stretch {
    std::atomic<std::int64_t> next{0};
    std::int64_t end = 0;
  };

  std::vector<Stretch> stretches_;
};

/// Threads that help their owner when they get a core, and cost it little when they do not: the owner never waits for
/// a helper to arrive, and whoever waits goes to sleep. A team of OpenMP does neither, so on a busy machine each of
/// its barriers lasts until the system has run every member.
class ThreadPool {
 public:
  ThreadPool() = default;
  ThreadPool(const ThreadPool&) = delete;
  ThreadPool& operator=(const ThreadPool&) = delete;
  ~ThreadPool();

  /// Calls work(0), and meanwhile work(i) on those of the helpers 1 to threads - 1 that arrive before it returns.
  /// So `work` takes tasks from a common stock until that is empty. It must not throw.
  void share(int threads, const std::function<void(int)>& work);

 private:
  /// A number for whose change threads can wait. Changing it never blocks, as a condition variable's signal may.
  class Counter {
   public:
    [[nodiscard]] std::uint32_t value() const { return value_; }
    void add(int amount);
    void wait_while(std::uint32_t unchanged);

   private:
    alignas(64) std::atomic<std::uint32_t> value_{0};
    std::atomic<int> sleepers_{0};
  };

  struct Job {
    int threads;
    const std::function<void(int)>* work;
  };

  void help(int thread);

  Counter jobs_posted_;
  Counter helpers_at_work_;
  std::atomic<const Job*> open_job_{nullptr};
  std::atomic<bool> closing_{false};
  std::vector<std::thread> helpers_;
};

}  // namespace fluxlab::host
