#include "framework/study/published.hpp"

#include <fmt/core.h>

#include <fluxlab/csv.hpp>
#include <fluxlab/errors.hpp>

#include "framework/support/log.hpp"

namespace fluxlab::host {
namespace {

/// Half a unit in the last digit of the number as it is written.
double rounding_of(const std::string& text) {
  std::string unit = text;
  const std::size_t last = text.find_last_of("0123456789", text.find_first_of("eEdD+-", 1));
  for (std::size_t i = 0; i <= last && i < unit.size(); ++i) {
    if (unit[i] >= '0' && unit[i] <= '9') {
      unit[i] = i == last ? '1' : '0';
    }
  }
  return 0.5 * std::abs(parse_table_number(unit).value_or(TableNumber{}).value);
}

/// A table leaves a value out with nothing or a dash.
bool is_blank(const std::string& text) {
  return text.find_first_not_of('-') == std::string::npos || text == "\xE2\x80\x93" || text == "\xE2\x80\x94";
}

}  // namespace

PublishedErrors::PublishedErrors(const std::string& file, const std::string& case_name) {
  try {
    CsvReader table(file, {"scheme", "n", "quantity", "error"});
    const auto case_column = table.column("case");
    const auto order = table.column("order");
    const std::size_t error = table.required_column("error");
    while (table.next()) {
      const double n = table.number(table.required_column("n"));
      if (n < 1.0 || n > 0x1p53 || n != std::trunc(n)) {
        table.fail("n must be a positive integer, without a thousands separator");
      }
      const Entry entry{lower_case(table.text(table.required_column("scheme"))),
                        static_cast<std::int64_t>(n),
                        lower_case(table.text(table.required_column("quantity"))),
                        is_blank(table.text(error)) ? 0.0 : table.number(error),
                        rounding_of(table.text(error)),
                        order && !is_blank(table.text(*order)) ? Node(table.number(*order)) : Node()};
      if (!is_blank(table.text(error)) &&
          (!case_column || lower_case(table.text(*case_column)) == lower_case(case_name))) {
        entries_.push_back(entry);
      }
    }
  } catch (const FileError& fault) {
    throw InputError(fault.what());
  }
  if (entries_.empty()) {
    log_warning(fmt::format("{} has no row for the case '{}', which is the study file's stem", file, case_name));
  }
}

Node PublishedErrors::beside(const std::string& scheme, std::int64_t n, const std::string& quantity,
                             double computed) const {
  for (const Entry& entry : entries_) {
    if (entry.n == n && entry.scheme == lower_case(scheme) && entry.quantity == lower_case(quantity)) {
      const double distance = std::max(0.0, std::abs(computed - entry.error) - entry.rounding);
      return Node::table({{"error", entry.error},
                          {"order", entry.order},
                          {"distance", distance == 0.0 ? 0.0 : distance / std::max(entry.error, entry.rounding)}});
    }
  }
  return {};
}

}  // namespace fluxlab::host
