// Wording for messages and tables.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace fluxlab::host {

std::string joined(const std::vector<std::string>& words, std::string_view separator = ", ");
std::vector<std::string> split(std::string_view text, char separator);

/// The candidate that a slip of the keyboard could have turned into `word`; empty if there is none.
std::string nearest_word(std::string_view word, const std::vector<std::string>& candidates);

/// "; did you mean 'x'? Valid: x, y", or only the second part.
std::string suggestion(std::string_view word, const std::vector<std::string>& candidates);

/// With control characters other than \n spelled out, so that users' text cannot drive a terminal.
std::string printable(std::string_view text);

/// Indented by two spaces and broken into lines of at most 100 characters.
std::string wrapped(std::string_view text);

std::string describe_bytes(double bytes);
std::string describe_duration(double seconds);

/// Rows of cells in aligned columns; the first `left_columns` are flush left, the rest flush right.
std::string aligned_table(const std::vector<std::vector<std::string>>& rows, std::size_t left_columns);

}  // namespace fluxlab::host
