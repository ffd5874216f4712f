#include "framework/system/progress.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "framework/system/log.hpp"
#include "framework/text/amounts.hpp"

namespace fluxlab::host {

Progress::~Progress() { show_status(""); }

void Progress::begin(std::string label, double work) {
  finished_ += task_work_ * (1.0 - std::max(first_fraction_, 0.0));
  label_ = std::move(label);
  task_work_ = work;
  first_fraction_ = -1.0;
}

void Progress::report(double fraction) {
  constexpr double seconds_between_updates = 0.2;
  constexpr std::size_t bar_width = 20;
  if (first_fraction_ < 0.0) {
    first_fraction_ = fraction;
    skip(task_work_ * fraction);
  }
  const double done = finished_ + task_work_ * (fraction - first_fraction_);
  if (!status_is_visible() || done <= 0.0 || stopwatch_.seconds() < shown_at_ + seconds_between_updates) {
    return;
  }
  shown_at_ = stopwatch_.seconds();
  const double share = std::clamp(done / total_, 0.0, 1.0);
  const auto filled = static_cast<std::size_t>(share * bar_width);
  show_status(fmt::format("[{}{}] {:3.0f}%  {} left  {}", std::string(filled, '#'),
                          std::string(bar_width - filled, '.'), 100.0 * share,
                          describe_duration(shown_at_ * (1.0 - share) / share), label_));
}

}  // namespace fluxlab::host
