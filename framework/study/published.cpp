#include "framework/study/published.hpp"

#include <fmt/format.h>

#include <fluxlab/errors.hpp>
#include <set>

#include "framework/system/log.hpp"
#include "framework/text/lists.hpp"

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

/// In any letter case, and without the apostrophe that keeps a spreadsheet from taking it for a formula.
std::string plain_name(std::string_view name) {
  return lower_case(trimmed(name.substr(name.starts_with('\'') ? 1 : 0)));
}

/// A table leaves a value out with nothing or a dash.
bool is_blank(const std::string& text) {
  return text.find_first_not_of('-') == std::string::npos || text == "\xE2\x80\x93" || text == "\xE2\x80\x94";
}

}  // namespace

PublishedErrors::PublishedErrors(const std::string& file, const std::string& case_name) : file_(file) {
  try {
    CsvReader table(file, {"scheme", "n", "quantity", "error"});
    const Columns columns{table.column("case"),           table.required_column("scheme"),
                          table.required_column("n"),     table.required_column("quantity"),
                          table.required_column("error"), table.column("order")};
    table.for_each_row([&] { read_row(table, columns, case_name); });
  } catch (const FileError& fault) {
    throw InputError(fault.what());
  }
  if (entries_.empty()) {
    log_warning(fmt::format("{} has no row for the case '{}', which is the study file's stem", file, case_name));
  }
}

void PublishedErrors::read_row(CsvReader& table, const Columns& columns, const std::string& case_name) {
  const double n = table.number(columns.n);
  const bool grouped = parse_table_number(table.text(columns.n)).value_or(TableNumber{}).could_be_thousands;
  if (n < 1.0 || n > 0x1p53 || n != std::trunc(n) || grouped) {
    table.fail("n must be a positive integer, without a thousands separator");
  }
  if (is_blank(table.text(columns.error))) {
    return;
  }
  const Entry entry{table.number(columns.error), rounding_of(table.text(columns.error)),
                    columns.order && !is_blank(table.text(*columns.order)) ? std::optional(table.number(*columns.order))
                                                                           : std::nullopt};
  if (entry.error < 0.0) {
    table.fail("an error cannot be negative");
  }
  if (columns.case_name && plain_name(table.text(*columns.case_name)) != plain_name(case_name)) {
    return;
  }
  const Key key{plain_name(table.text(columns.scheme)), static_cast<std::int64_t>(n),
                plain_name(table.text(columns.quantity))};
  if (const auto [place, added] = entries_.emplace(key, entry); !added && place->second.error != entry.error) {
    table.fail("an earlier row has another error for this scheme, n and quantity");
  }
}

void PublishedErrors::warn_of_other_names(const std::vector<std::string>& schemes,
                                          const std::vector<std::string>& quantities) const {
  std::set<std::string> others;
  for (const auto& [key, entry] : entries_) {
    others.insert({std::get<0>(key), std::get<2>(key)});
  }
  for (const std::vector<std::string>& names : {schemes, quantities}) {
    for (const std::string& name : names) {
      others.erase(plain_name(name));
    }
  }
  if (!others.empty()) {
    log_warning(fmt::format("the rows of {} for '{}' are not shown: this study has no such scheme or error", file_,
                            joined({others.begin(), others.end()}, "', '")));
  }
}

std::optional<PublishedError> PublishedErrors::beside(const std::string& scheme, std::int64_t n,
                                                      const std::string& quantity, double computed) const {
  const auto found = entries_.find({plain_name(scheme), n, plain_name(quantity)});
  if (found == entries_.end()) {
    return {};
  }
  const Entry& entry = found->second;
  const double distance = std::max(0.0, std::abs(computed - entry.error) - entry.rounding);
  return PublishedError{entry.error, entry.order,
                        distance == 0.0 ? 0.0 : distance / std::max(entry.error, entry.rounding)};
}

}  // namespace fluxlab::host
