#pragma once

#include <string>
#include <vector>

#include "framework/config/node.hpp"

namespace fluxlab::host {

/// Collects the faults of the input, so that the user hears of all at once.
class Mistakes {
 public:
  void add(const Location& location, const std::string& message);

  /// Counts repeats too, so a caller can tell whether its own step added any.
  [[nodiscard]] std::size_t count() const { return count_; }

  /// Throws an InputError with one line per distinct mistake, in the order of the file.
  void throw_if_any() const;

 private:
  std::vector<std::pair<Location, std::string>> mistakes_;
  std::size_t count_ = 0;
};

}  // namespace fluxlab::host
