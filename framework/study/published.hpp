// Errors from a publication, shown beside the computed ones. They are never an input to a computation.
#pragma once

#include "framework/config/node.hpp"

namespace fluxlab::host {

/// The rows of a CSV file with the columns scheme, n, quantity, error and optionally order. If it has a column
/// `case`, only that case's rows.
class PublishedErrors {
 public:
  PublishedErrors() = default;
  /// Throws InputError.
  PublishedErrors(const std::string& file, const std::string& case_name);

  /// Nothing, or a table with error, order, and the distance of `computed` from the interval that rounds to the
  /// published digits, relative to the published value.
  [[nodiscard]] Node beside(const std::string& scheme, std::int64_t n, const std::string& quantity,
                            double computed) const;

 private:
  struct Entry {
    std::string scheme;
    std::int64_t n;
    std::string quantity;
    double error;
    double rounding;
    Node order;
  };
  std::vector<Entry> entries_;
};

}  // namespace fluxlab::host
