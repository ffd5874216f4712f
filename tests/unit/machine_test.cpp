#include <unistd.h>

#include <atomic>
#include <cmath>
#include <filesystem>
#include <fstream>
#include <stdexcept>
#include <string>
#include <thread>
#include <vector>

#include "catch.hpp"
#include "framework/parallel/threads.hpp"
#include "framework/system/control_groups.hpp"

namespace {

using namespace fluxlab::host;
namespace fs = std::filesystem;

/// A process's view of its control groups, in the kernel's formats.
class Groups {
 public:
  explicit Groups(const std::string& membership) { write("cgroup", membership); }
  Groups(const Groups&) = delete;
  Groups& operator=(const Groups&) = delete;
  ~Groups() { fs::remove_all(root_); }

  void write(const std::string& file, const std::string& text) const {
    fs::create_directories((root_ / file).parent_path());
    std::ofstream(root_ / file, std::ios::app) << text << '\n';
  }

  void mount(const std::string& group, const std::string& folder, const std::string& type_and_options) const {
    write("mountinfo", "33 24 0:28 " + group + " " + (root_ / folder).string() + " rw shared:9 - " + type_and_options);
  }

  [[nodiscard]] ControlGroupLimits limits() const { return control_group_limits(root_); }

 private:
  fs::path root_ = fs::temp_directory_path() / ("fluxlab_groups_" + std::to_string(getpid()));
};

}  // namespace

TEST_CASE("version 2: the tightest limit of the groups above counts") {
  const Groups groups("0::/slurm/job:7/task");
  groups.mount("/", "two\\040words", "cgroup2 cgroup2 rw");
  CHECK(std::isinf(groups.limits().memory_bytes));
  groups.write("two words/slurm/job:7/task/memory.max", "max");
  groups.write("two words/slurm/job:7/task/cpu.max", "max 100000");
  CHECK(std::isinf(groups.limits().cores));
  groups.write("two words/slurm/job:7/memory.max", "5000");
  groups.write("two words/slurm/memory.max", "9000");
  groups.write("two words/slurm/cpu.max", "150000 50000");
  groups.write("two words/slurm/other/memory.max", "10");
  CHECK(groups.limits().memory_bytes == 5000.0);
  CHECK(groups.limits().cores == 3.0);
}

TEST_CASE("version 1: each controller has its own group") {
  const Groups groups("5:cpuset:/c\n4:memory:/a/b\n2:cpu,cpuacct:/c/d\n0::/");
  groups.mount("/", "memory", "cgroup cgroup rw,memory");
  groups.mount("/", "cpu", "cgroup cgroup rw,cpu,cpuacct");
  groups.write("memory/a/b/memory.limit_in_bytes", "9223372036854771712");
  groups.write("memory/a/memory.limit_in_bytes", "7000");
  groups.write("cpu/c/d/cpu.cfs_quota_us", "-1");
  groups.write("cpu/c/d/cpu.cfs_period_us", "100000");
  groups.write("cpu/c/cpu.cfs_quota_us", "50000");
  groups.write("cpu/c/cpu.cfs_period_us", "100000");
  CHECK(groups.limits().memory_bytes == 7000.0);
  CHECK(groups.limits().cores == 0.5);
}

TEST_CASE("a container is shown only its part of the tree") {
  const Groups groups("4:memory:/docker/abc/inner");
  groups.mount("/docker/abc", "memory", "cgroup cgroup rw,memory");
  groups.write("memory/inner/memory.limit_in_bytes", "6000");
  CHECK(groups.limits().memory_bytes == 6000.0);
  groups.write("memory/memory.stat", "cache 1\nhierarchical_memory_limit 4000\ntotal_cache 1");
  CHECK(groups.limits().memory_bytes == 4000.0);
}

TEST_CASE("each task runs once, and no two at a time under one thread's number") {
  std::atomic<int> faults{0};
  const auto rounds = [&] {
    for (int round = 0; round < 500; ++round) {
      const int threads = 1 + round % 5;
      std::vector<std::atomic<int>> runs(round % 23);
      const bool shared = threads > 1 && runs.size() > 1;
      std::vector<std::atomic<int>> inside(threads);
      const auto run = [&](std::int64_t task, int thread) {
        faults += inside.at(thread)++;
        parallel_for(3, 2, [&](std::int64_t /*part*/, int inner_thread) {
          ++runs[task];
          faults += shared ? inner_thread : 0;
        });
        --inside[thread];
      };
      parallel_for(std::ssize(runs), threads, run, round % 2 == 0 ? Dealing::in_order : Dealing::in_stretches);
      for (const std::atomic<int>& count : runs) {
        faults += count == 3 ? 0 : 1;
      }
    }
  };
  std::thread second_caller(rounds);
  rounds();
  second_caller.join();
  CHECK(faults == 0);
}

TEST_CASE("tasks run side by side, and the lowest one's exception is thrown") {
  std::atomic<int> arrived{0};
  const auto meet_and_throw = [&](std::int64_t task, int /*thread*/) {
    for (++arrived; arrived < 3;) {
      std::this_thread::yield();
    }
    throw std::runtime_error(std::to_string(task));
  };
  CHECK_THROWS_WITH(parallel_for(3, 3, meet_and_throw), "0");
}
