#include "framework/support/machine.hpp"

#include <fmt/core.h>
#include <sys/resource.h>
#include <unistd.h>

#include <fluxlab/errors.hpp>
#include <fluxlab/text.hpp>
#include <fstream>

#include "framework/support/words.hpp"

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

double memory_per_process(int processes) {
  double shared = static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
  std::vector<std::string> limits{"/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"};
  std::ifstream groups("/proc/self/cgroup");
  for (std::string line; std::getline(groups, line);) {
    // A batch system sets its limit on some group above the process's own.
    for (std::string group = line.starts_with("0::") ? line.substr(3) : ""; group.starts_with('/');
         group.resize(group.rfind('/'))) {
      limits.push_back("/sys/fs/cgroup" + group + "/memory.max");
    }
  }
  for (const std::string& file : limits) {
    if (std::uint64_t bytes = 0; std::ifstream(file) >> bytes) {
      shared = std::min(shared, static_cast<double>(bytes));
    }
  }
  double own = shared / processes;
  for (const auto resource : {RLIMIT_AS, RLIMIT_DATA}) {
    if (rlimit limit{}; getrlimit(resource, &limit) == 0) {
      own = std::min(own, static_cast<double>(limit.rlim_cur));
    }
  }
  return own;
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
