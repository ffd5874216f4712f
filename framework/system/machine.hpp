// What this machine and this process have.
#pragma once

#include <chrono>
#include <cstdint>
#include <string>
#include <vector>

namespace fluxlab::host {

enum class InstructionSet : std::uint8_t { baseline, avx2, avx512 };

/// The best that the processor has, or the one that FLUXLAB_ISA names.
InstructionSet instruction_set();
std::string instruction_set_name(InstructionSet set);
std::string processor_name();

/// For each core's number, 1 if this process may run on it and else 0. The length is the same on all machines.
std::vector<int> usable_cores();

/// The bytes that each of `processes` on this machine may use: the least of physical memory, the control
/// group's limit and the process's own.
double memory_per_process(int processes);

/// From now on, freed memory stays with the process, up to some megabytes. Else each of many small runs would get its
/// pages from the system anew, which can cost a tenth of its time.
void keep_freed_memory();

/// The most that this process has held so far.
double peak_memory_bytes();

/// Empty if the variable is not set.
std::string environment_variable(const char* name);

class Stopwatch {
 public:
  [[nodiscard]] double seconds() const {
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
  }

 private:
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

}  // namespace fluxlab::host
