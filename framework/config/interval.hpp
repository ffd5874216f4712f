#pragma once

#include <limits>
#include <string>

namespace fluxlab::host {

struct Interval {
  double lower = -std::numeric_limits<double>::infinity();
  double upper = std::numeric_limits<double>::infinity();
  bool includes_lower = false;
  bool includes_upper = false;

  /// From "(0, 1]"; an empty text is the whole line. Throws InputError for anything else.
  static Interval parse(const std::string& text);

  [[nodiscard]] bool contains(double value) const;
  /// "greater than 0 and at most 1".
  [[nodiscard]] std::string describe() const;
};

}  // namespace fluxlab::host
