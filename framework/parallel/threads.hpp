#pragma once

#include <cstdint>
#include <functional>

namespace fluxlab::host {

/// `requested` if it is positive; otherwise as many of this rank's cores as `cells` cells keep busy.
int thread_count(int requested, double cells);

/// Which task a free thread takes: the lowest that is left, or the next in a stretch of its own. The second keeps
/// neighbouring tasks, and the same tasks of the next call, in one core's caches.
enum class Dealing : std::uint8_t { in_order, in_stretches };

/// Calls body(task, thread) for each task; thread 0 is the caller's. If any throw, the exception of the lowest
/// such task is thrown once all have ended. If several threads share the tasks, a call within one stays on its thread.
void parallel_for(std::int64_t tasks, int threads, const std::function<void(std::int64_t, int)>& body,
                  Dealing dealing = Dealing::in_order);

}  // namespace fluxlab::host
