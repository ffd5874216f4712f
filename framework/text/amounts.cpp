#include "framework/text/amounts.hpp"

#include <fmt/format.h>

#include <array>

namespace fluxlab::host {

std::string describe_bytes(double bytes) {
  constexpr std::array units{"kB", "MB", "GB", "TB", "PB", "EB"};
  std::size_t unit = 0;
  double amount = bytes / 1e3;
  for (; amount >= 999.5 && unit + 1 < units.size(); ++unit) {
    amount /= 1e3;
  }
  return fmt::format("{:.3g} {}", amount, units.at(unit));
}

std::string describe_duration(double seconds) {
  if (seconds < 120.0) {
    return fmt::format("{:.{}f} s", seconds, seconds < 10.0 ? 2 : 0);
  }
  return seconds < 7200.0 ? fmt::format("{:.0f} min", seconds / 60.0) : fmt::format("{:.1f} h", seconds / 3600.0);
}

}  // namespace fluxlab::host
