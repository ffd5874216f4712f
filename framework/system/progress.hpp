#pragma once

#include <string>

#include "framework/system/machine.hpp"

namespace fluxlab::host {

/// A bar with the time left, over one task or several. Work is in any unit proportional to time.
class Progress {
 public:
  explicit Progress(double total_work) : total_(total_work) {}
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;
  ~Progress();

  void begin(std::string label, double work);
  /// Of the current task. What is done at the first report was done earlier, and does not count as speed.
  void report(double fraction);
  void skip(double work) { total_ -= work; }

 private:
  double total_;
  double finished_ = 0.0;
  double task_work_ = 0.0;
  double first_fraction_ = -1.0;
  double shown_at_ = 0.0;
  std::string label_;
  Stopwatch stopwatch_;
};

}  // namespace fluxlab::host
