// What the columns of a table hold, from its header or from the user.
#pragma once

#include <fluxlab/io/csv.hpp>

#include "layout.hpp"

namespace file_initial {

/// The parameter `columns`, under the names of final.csv. Throws InvalidParameter.
std::vector<std::string> checked_columns(const std::vector<std::string>& given, const Layout& layout);

struct FoundColumns {
  std::string warning;      ///< if nothing names them
  bool is_logical = false;  ///< xi and eta stand for x and y
};

/// Takes the table to its first row, with its columns under those names: `names` if there are any, else the header's.
/// Throws FileError.
FoundColumns find_columns(fluxlab::CsvReader& table, const std::string& source, const Layout& layout,
                          const std::vector<std::string>& names);

}  // namespace file_initial
