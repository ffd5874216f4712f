// Text laid out for a terminal.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace fluxlab::host {

/// With control characters other than \n spelled out, so that users' text cannot drive a terminal.
std::string printable(std::string_view text);

/// Indented by two spaces and broken into lines of at most 100 characters.
std::string wrapped(std::string_view text);

/// Rows of cells in aligned columns; the first `left_columns` are flush left, the rest flush right.
std::string aligned_table(const std::vector<std::vector<std::string>>& rows, std::size_t left_columns);

}  // namespace fluxlab::host
