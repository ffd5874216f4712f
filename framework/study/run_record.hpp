// What is known of one run beside its last field.
#pragma once

#include "framework/study/result.hpp"

namespace fluxlab::host {

struct RunEffort {
  std::int64_t steps = 0;
  StepCounts limited_by{};
  std::int64_t fall_backs = 0;
  double seconds = 0.0;
  std::string machine{};  ///< on which it took them; empty if it went on from a checkpoint
  std::int64_t marked_cells = 0;
};

struct Timing {
  double seconds = 0.0;
  std::int64_t runs = 1;
};

struct KeptDiagnostic {
  Series series{};        ///< without its label
  std::string missing{};  ///< why there is none
};

/// It only grows. Each measurement is under a key that says all that it depends on, beyond the run itself.
struct RunRecord {
  std::optional<RunEffort> effort{};
  std::map<std::string, Timing> timings{};  ///< by machine
  std::map<std::string, KeptDiagnostic> diagnostics{};
  std::map<std::string, MeasuredError> errors{};
  std::map<std::string, std::string> failures{};
};

Node to_node(const RunRecord& record);

/// Adds what to_node wrote.
void add_to_record(RunRecord& record, const Node& node);

}  // namespace fluxlab::host
