#include "framework/loading/fortran.hpp"

#include <algorithm>
#include <cctype>
#include <filesystem>
#include <sstream>
#include <system_error>

#include "framework/text/lists.hpp"

namespace fluxlab::host {
namespace {

/// Where the line's comment starts, or else its end.
std::size_t comment_start(std::string_view line) {
  char quote = '\0';
  for (std::size_t at = 0; at < line.size(); ++at) {
    if (quote != '\0') {
      quote = line[at] == quote ? '\0' : quote;
    } else if (line[at] == '!') {
      return at;
    } else if (line[at] == '"' || line[at] == '\'') {
      quote = line[at];
    }
  }
  return line.size();
}

std::string anchored(const std::string& word) {
  const bool has_prefix = word.starts_with("-I") || word.starts_with("-L") || word.starts_with("-B");
  const std::size_t start = has_prefix ? 2 : word.find_first_not_of('@');
  std::error_code error;
  return start < word.size() && std::filesystem::exists(word.substr(start), error)
             ? word.substr(0, start) + std::filesystem::absolute(word.substr(start)).string()
             : word;
}

}  // namespace

bool uses_preprocessor(const std::string& text, const std::vector<std::string>& options) {
  std::vector<std::string> macros;
  bool named_next = false;
  for (const std::string& option : options) {
    if (named_next || option.starts_with("-D")) {
      macros.push_back(option.substr(0, option.find_first_of("=(")).substr(named_next ? 0 : 2));
    }
    named_next = option == "-D";
  }
  for (std::string line : split(text.substr(text.starts_with("\xEF\xBB\xBF") ? 3 : 0), '\n')) {
    if (line.starts_with('#')) {
      return true;
    }
    line.resize(comment_start(line));
    std::replace_if(
        line.begin(), line.end(), [](unsigned char one) { return one != '_' && std::isalnum(one) == 0; }, ' ');
    for (const std::string& name : split(line, ' ')) {
      if (name.starts_with("__") || std::count(macros.begin(), macros.end(), name) > 0) {
        return true;
      }
    }
  }
  return false;
}

std::size_t first_misread_comment(const std::string& text) {
  std::istringstream lines(text);
  std::size_t number = 1;
  for (std::string line; std::getline(lines, line); ++number) {
    line.erase(line.find_last_not_of(" \t\r") + 1);
    const std::string comment = line.starts_with('#') ? "" : line.substr(comment_start(line));
    const std::size_t opened = comment.rfind("/*");
    if (comment.ends_with('\\') || (opened != std::string::npos && comment.find("*/", opened) == std::string::npos)) {
      return number;
    }
  }
  return 0;
}

void anchor_paths(std::vector<std::string>& options) {
  bool after_option = false;
  for (std::string& option : options) {
    after_option = after_option || option.starts_with('-');
    if (std::error_code error; !after_option && std::filesystem::is_directory(option, error)) {
      continue;  // a folder that happens to have the compiler's name
    }
    std::vector<std::string> parts = option.starts_with("-Wl,") ? split(option, ',') : std::vector{option};
    std::transform(parts.begin(), parts.end(), parts.begin(), anchored);
    option = joined(parts, ",");
  }
}

}  // namespace fluxlab::host
