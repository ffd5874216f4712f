#include "framework/text/terminal.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "framework/text/lists.hpp"

namespace fluxlab::host {
namespace {

std::size_t character_count(const std::string& utf8) {
  return std::count_if(utf8.begin(), utf8.end(), [](unsigned char byte) { return (byte & 0xC0U) != 0x80U; });
}

}  // namespace

std::string printable(std::string_view text) {
  std::string shown;
  for (const char letter : text) {
    const auto code = static_cast<unsigned char>(letter);
    shown += (code < 0x20 && letter != '\n') || code == 0x7F ? fmt::format("\\x{:02x}", code) : std::string(1, letter);
  }
  return shown;
}

std::string wrapped(std::string_view text) {
  constexpr std::size_t width = 100;
  std::string lines;
  std::string line = " ";
  for (const std::string& word : split(printable(text), ' ')) {
    if (line.size() > 1 && line.size() + 1 + word.size() > width) {
      lines += line + "\n";
      line = " ";
    }
    line += " " + word;
  }
  return lines + line + "\n";
}

std::string aligned_table(const std::vector<std::vector<std::string>>& rows, std::size_t left_columns) {
  std::vector<std::size_t> widths;
  for (const auto& row : rows) {
    widths.resize(std::max(widths.size(), row.size()));
    for (std::size_t column = 0; column < row.size(); ++column) {
      widths[column] = std::max(widths[column], character_count(printable(row[column])));
    }
  }
  std::string table;
  for (const auto& row : rows) {
    std::string line;
    for (std::size_t column = 0; column < row.size(); ++column) {
      const std::string cell = printable(row[column]);
      const std::string padding(widths[column] - character_count(cell), ' ');
      line += "  " + (column < left_columns ? cell + padding : padding + cell);
    }
    table += line.substr(0, line.find_last_not_of(' ') + 1) + "\n";
  }
  return table;
}

}  // namespace fluxlab::host
