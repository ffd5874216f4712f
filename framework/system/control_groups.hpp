// The limits that a batch system or a container sets through Linux's control groups, of version 1 or 2.
#pragma once

#include <limits>
#include <string>

namespace fluxlab::host {

/// Each is shared by all processes of the group.
struct ControlGroupLimits {
  double memory_bytes = std::numeric_limits<double>::infinity();
  double cores = std::numeric_limits<double>::infinity();  ///< processor time per time
};

/// The tightest of this process's groups and of all above them. `process` is its folder in /proc.
ControlGroupLimits control_group_limits(const std::string& process = "/proc/self");

}  // namespace fluxlab::host
