// What is checked before TOML++ sees a file, and what is explained after it refuses a line.
#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace fluxlab::host {

/// Throws InputError for brackets or dotted keys nested so deep that a recursive parser could overflow its stack.
void check_nesting(std::string_view text, const std::string& source);

struct Repair {
  std::optional<std::string> line;  ///< as it was meant, if it holds a common slip
  std::string explanation;          ///< the cause and the valid spelling
};

/// `complaint` is the parser's.
Repair repair_line(const std::string& line, const std::string& complaint);

}  // namespace fluxlab::host
