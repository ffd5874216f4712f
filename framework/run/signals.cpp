#include "framework/run/signals.hpp"

#include <atomic>
#include <csignal>

namespace fluxlab::host {
namespace {

std::atomic<bool> stop_requested{false};  // NOLINT(*-non-const-global-variables): a handler reaches nothing else

void request_stop(int signal) {
  stop_requested = true;
  // Batch systems and mpirun repeat SIGTERM, which must not cut the checkpoint short.
  if (signal == SIGINT) {
    static_cast<void>(std::signal(signal, SIG_DFL));
  }
}

}  // namespace

StopSignals::StopSignals()
    : earlier_interrupt_(std::signal(SIGINT, &request_stop)), earlier_terminate_(std::signal(SIGTERM, &request_stop)) {}

StopSignals::~StopSignals() {
  static_cast<void>(std::signal(SIGINT, earlier_interrupt_));
  static_cast<void>(std::signal(SIGTERM, earlier_terminate_));
  stop_requested = false;
}

bool StopSignals::received() { return stop_requested; }

}  // namespace fluxlab::host
