#include "framework/system/machine.hpp"

#include <fmt/format.h>
#include <malloc.h>
#include <sched.h>
#include <sys/resource.h>
#include <unistd.h>

#include <cstdlib>
#include <fluxlab/errors.hpp>
#include <fluxlab/io/text.hpp>
#include <fstream>

#include "framework/system/control_groups.hpp"
#include "framework/text/spelling.hpp"

namespace fluxlab::host {
namespace {

std::vector<std::string> instruction_set_names() { return {"baseline", "avx2", "avx512"}; }

/// The features of x86-64-v3 and x86-64-v4, for which the variants are compiled.
InstructionSet best_instruction_set() {
#ifdef __x86_64__
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") && __builtin_cpu_supports("bmi2")) {
    const bool wide = __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
                      __builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512bw");
    return wide ? InstructionSet::avx512 : InstructionSet::avx2;
  }
#endif
  return InstructionSet::baseline;
}

}  // namespace

InstructionSet instruction_set() {
  const std::string wanted = lower_case(environment_variable("FLUXLAB_ISA"));
  if (wanted.empty()) {
    return best_instruction_set();
  }
  const std::vector<std::string> names = instruction_set_names();
  const auto found = std::find(names.begin(), names.end(), wanted);
  if (found == names.end()) {
    throw InputError(fmt::format("FLUXLAB_ISA: unknown instruction set '{}'{}", wanted, suggestion(wanted, names)));
  }
  const auto set = static_cast<InstructionSet>(found - names.begin());
  if (set > best_instruction_set()) {
    throw InputError(fmt::format("FLUXLAB_ISA: this processor lacks {}", wanted));
  }
  return set;
}

std::string instruction_set_name(InstructionSet set) {
  return instruction_set_names().at(static_cast<std::size_t>(set));
}

std::string processor_name() {
  std::ifstream info("/proc/cpuinfo");
  for (std::string line; std::getline(info, line);) {
    if (line.starts_with("model name")) {
      return std::string(trimmed(std::string_view(line).substr(line.find(':') + 1)));
    }
  }
  return "unknown";
}

std::vector<int> usable_cores() {
  std::array<cpu_set_t, 8> sets{};  // the kernel knows at most 8192 cores
  if (sched_getaffinity(0, sizeof(sets), sets.data()) != 0) {
    throw RunError("cannot tell which cores this process may use: " + std::generic_category().message(errno));
  }
  std::vector<int> usable;
  for (const cpu_set_t& set : sets) {
    for (int core = 0; core < CPU_SETSIZE; ++core) {
      usable.push_back(CPU_ISSET(core, &set) ? 1 : 0);
    }
  }
  return usable;
}

double memory_per_process(int processes) {
  const double physical = static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
  static const double allowed = control_group_limits().memory_bytes;  // it reads dozens of files, and each case asks
  double own = std::min(physical, allowed) / processes;
  for (const auto resource : {RLIMIT_AS, RLIMIT_DATA}) {
    if (rlimit limit{}; getrlimit(resource, &limit) == 0) {
      own = std::min(own, static_cast<double>(limit.rlim_cur));
    }
  }
  return own;
}

void keep_freed_memory() {
#ifdef __GLIBC__
  constexpr int largest_from_heap = 32 << 20;
  mallopt(M_MMAP_THRESHOLD, largest_from_heap);      // NOLINT(concurrency-mt-unsafe): no other thread is at work
  mallopt(M_TRIM_THRESHOLD, 2 * largest_from_heap);  // NOLINT(concurrency-mt-unsafe)
#endif
}

double peak_memory_bytes() {
  // Not getrusage, whose figure includes the parent's memory from before exec.
  std::ifstream status("/proc/self/status");
  double kibibytes = 0.0;
  for (std::string word; status >> word;) {
    if (word == "VmHWM:") {
      status >> kibibytes;
    }
  }
  return 1024.0 * kibibytes;
}

std::string environment_variable(const char* name) {
  const char* value = std::getenv(name);  // NOLINT(concurrency-mt-unsafe): nothing here sets variables
  return value == nullptr ? "" : value;
}

}  // namespace fluxlab::host
