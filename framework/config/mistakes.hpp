#pragma once

#include <set>
#include <string>
#include <vector>

#include "framework/config/node.hpp"

namespace fluxlab::host {

/// Collects the faults of the input, so that the user hears of all at once.
class Mistakes {
 public:
  void add(const Location& location, const std::string& message);
  /// A line after the mistakes that says how they came about.
  void explain(const std::string& circumstance) { circumstances_.insert(circumstance); }

  /// Further mistakes on this line are counted but not shown: they follow from one that is.
  void pass_over_line(const Location& location) { passed_over_.emplace(location.source, location.line); }

  /// Counts repeats too, so a caller can tell whether its own step added any.
  [[nodiscard]] std::size_t count() const { return count_; }

  /// Throws an InputError with one line per distinct mistake, in the order of the file.
  void throw_if_any() const;

 private:
  std::vector<std::pair<Location, std::string>> mistakes_;
  std::set<std::pair<std::string, int>> passed_over_;
  std::set<std::string> circumstances_;
  std::size_t count_ = 0;
};

}  // namespace fluxlab::host
