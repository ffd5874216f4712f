#include "framework/config/toml_slips.hpp"

#include <fmt/core.h>

#include <fluxlab/errors.hpp>
#include <fluxlab/text.hpp>
#include <regex>

namespace fluxlab::host {
namespace {

/// The length of the string or comment that starts `text`; 0 if none does.
std::size_t opaque_length(std::string_view text) {
  if (text.starts_with('#')) {
    return std::min(text.find('\n'), text.size());
  }
  if (!text.starts_with('"') && !text.starts_with('\'')) {
    return 0;
  }
  const bool multiline = text.starts_with(std::string(3, text[0]));
  const std::string quote(multiline ? 3 : 1, text[0]);
  for (std::size_t i = quote.size(); i < text.size(); ++i) {
    if (text[i] == '\\' && text[0] == '"') {
      ++i;
    } else if (text.substr(i).starts_with(quote)) {
      return multiline ? std::min(text.find_first_not_of(text[0], i), text.size()) : i + 1;
    } else if (text[i] == '\n' && !multiline) {
      return i;
    }
  }
  return text.size();
}

struct Slip {
  const char* pattern;
  const char* replacement;
  const char* cause;
};

// Each pattern's first group is what stands before the value.
constexpr std::array slips{
    Slip{"()\xC2\xA0", " ", "this line holds a no-break space"},
    Slip{"()\xE2\x88\x92", "-", "this line holds a typographic minus"},
    Slip{"()\xE2\x80(?:\x9C|\x9D|\x9E|\x98|\x99)", "\"", "this line holds typographic quotes"},
    Slip{R"(([=\[,]\s*[-+]?)\.(\d))", "$010.$2", "TOML needs a digit before a decimal point"},
    Slip{R"(([=\[,]\s*[-+]?\d+)\.(?=[\s,\]}eEdD]|$))", "$1.0", "TOML needs a digit after a decimal point"},
    Slip{R"(([=\[,]\s*[-+]?[\d.]+)[dD]([-+]?\d))", "$1e$2", "TOML marks an exponent with e"},
    Slip{R"(([=\[,]\s*)([-+]?[\d.]+\s*/\s*[\d.]+))", "$1\"$2\"", "TOML needs quotes around a fraction"},
    Slip{R"((=\s*[-+]?\d+),(\d+)(?=[\s,}eE]|$))", "$1.$2", "TOML has a decimal point, not a comma"},
    Slip{R"(([=\[,]\s*[-+]?)0+(\d))", "$1$2", "TOML allows no leading zero"},
    Slip{R"((=\s*)(?:True|TRUE|\.true\.))", "$1true", "TOML spells true in lower case"},
    Slip{R"((=\s*)(?:False|FALSE|\.false\.))", "$1false", "TOML spells false in lower case"},
    Slip{R"((=\s*|=\s*\[(?:[^\]]*,)?\s*)(?!true\b|false\b|inf\b|nan\b)([A-Za-z_][\w.+-]*)(?=\s*(?:[,\]}]|$)))",
         "$1\"$2\"", "TOML needs quotes around text"},
    Slip{R"(^(\s*[\w.]+)\s*:\s*)", "$1 = ", "TOML has = between a key and its value"},
    Slip{R"((=.*?)\s*;\s*$)", "$1", "TOML ends a line without a semicolon"},
};

std::string without_comment(const std::string& line) {
  std::size_t end = 0;
  while (end < line.size() && line[end] != '#') {
    end += std::max<std::size_t>(1, opaque_length(std::string_view(line).substr(end)));
  }
  return line.substr(0, end);
}

}  // namespace

void check_nesting(std::string_view text, const std::string& source) {
  constexpr int deepest = 32;
  int brackets = 0;
  int dots = 0;
  for (std::size_t i = 0; i < text.size(); i += std::max<std::size_t>(1, opaque_length(text.substr(i)))) {
    const char letter = text[i];
    brackets += letter == '[' || letter == '{' ? 1 : 0;
    brackets -= (letter == ']' || letter == '}') && brackets > 0 ? 1 : 0;
    dots += letter == '.' ? 1 : 0;
    dots = letter == ',' || letter == '=' || letter == '\n' ? 0 : dots;
    if (brackets > deepest || dots > deepest) {
      throw InputError(fmt::format("{}:{}: nested deeper than the limit of {} levels", source,
                                   1 + std::count(text.begin(), text.begin() + i, '\n'), deepest));
    }
  }
}

Repair repair_line(const std::string& line, const std::string& complaint) {
  constexpr std::size_t longest_line = 500;  // std::regex recurses once per character
  if (complaint.find("cannot redefine") != std::string::npos) {
    // Dropping a repeated header would put its keys in the wrong table, so that one cannot be repaired.
    if (trimmed(line).starts_with('[')) {
      return {std::nullopt, complaint + "; a duplicate table: give each once, with all its keys"};
    }
    return {"", complaint + "; a duplicate key: give each once"};
  }
  if (line.size() > longest_line) {
    return {std::nullopt, complaint};
  }
  const std::string code = without_comment(line);
  static const auto patterns = [] {
    std::array<std::regex, slips.size()> compiled;
    std::transform(slips.begin(), slips.end(), compiled.begin(),
                   [](const Slip& slip) { return std::regex(slip.pattern); });
    return compiled;
  }();
  for (const Slip& slip : slips) {
    const std::string repaired = std::regex_replace(code, patterns.at(&slip - slips.data()), slip.replacement);
    if (repaired != code) {
      return {repaired, fmt::format("{}; write: {}", slip.cause, trimmed(repaired))};
    }
  }
  return {std::nullopt, complaint};
}

}  // namespace fluxlab::host
