#include "framework/config/interval.hpp"

#include <fmt/format.h>

#include <charconv>
#include <cmath>
#include <fluxlab/errors.hpp>
#include <fluxlab/io/text.hpp>

#include "framework/text/lists.hpp"

namespace fluxlab::host {
namespace {

bool parse_end(std::string_view text, double& value) {
  const auto [stop, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  return error == std::errc() && stop == text.data() + text.size();
}

}  // namespace

Interval Interval::parse(const std::string& text) {
  Interval interval;
  if (text.empty()) {
    return interval;
  }
  interval.includes_lower = text.starts_with('[');
  interval.includes_upper = text.ends_with(']');
  const bool bracketed =
      (interval.includes_lower || text.starts_with('(')) && (interval.includes_upper || text.ends_with(')'));
  const std::vector<std::string> ends = split(bracketed ? text.substr(1, text.size() - 2) : "", ',');
  if (ends.size() != 2 || !parse_end(trimmed(ends[0]), interval.lower) ||
      !parse_end(trimmed(ends[1]), interval.upper)) {
    throw InputError(fmt::format("the range '{}' is not an interval such as (0, 1] or [0, inf)", text));
  }
  return interval;
}

bool Interval::contains(double value) const {
  return (includes_lower ? value >= lower : value > lower) && (includes_upper ? value <= upper : value < upper);
}

std::string Interval::describe() const {
  std::vector<std::string> parts;
  if (std::isfinite(lower)) {
    parts.push_back(fmt::format("{} {}", includes_lower ? "at least" : "greater than", lower));
  }
  if (std::isfinite(upper)) {
    parts.push_back(fmt::format("{} {}", includes_upper ? "at most" : "less than", upper));
  }
  return joined(parts, " and ");
}

}  // namespace fluxlab::host
