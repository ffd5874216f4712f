#pragma once

namespace fluxlab::host {

/// While one exists, SIGINT and SIGTERM ask the run to stop after the current step. A second SIGINT ends
/// the process at once.
class StopSignals {
 public:
  StopSignals();
  StopSignals(const StopSignals&) = delete;
  StopSignals& operator=(const StopSignals&) = delete;
  ~StopSignals();

  static bool received();

 private:
  using Handler = void (*)(int);
  Handler earlier_interrupt_;
  Handler earlier_terminate_;
};

}  // namespace fluxlab::host
