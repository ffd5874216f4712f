#include "framework/config/toml_slips.hpp"

#include <fmt/format.h>

#include <fluxlab/io/text.hpp>
#include <regex>

#include "framework/config/toml_statements.hpp"
#include "framework/text/lists.hpp"

namespace fluxlab::host {
namespace {

struct Slip {
  const char* pattern;      // sees each string and comment as one @
  const char* replacement;  // null where no spelling would do
  const char* cause;
};

// The first that changes a statement is applied first, so the narrower ones come before the wider.
constexpr std::array slips{
    Slip{"\xC2\xA0", " ", "this line holds a no-break space"},
    Slip{"\xE2\x88\x92", "-", "this line holds a typographic minus"},
    Slip{"\xE2\x80(?:\x9C|\x9D|\x9E|\x98|\x99)", "\"", "this line holds typographic quotes"},
    Slip{R"(^(?://|[%!;]) ?)", "# ", "a comment starts with #"},
    Slip{R"((=.*?[\w@\]}]) (?://|[%!;]) ?(?=[A-Za-z]))", "$1 # ", "a comment starts with #"},
    Slip{R"((=.*[^\[{,; ]) ?[,;]$)", "$1", "TOML ends a line without a comma or a semicolon"},
    Slip{R"(, ?\})", " }", "TOML has no comma before }"},
    Slip{R"(((?:^|[{,] ?)[A-Za-z][\w.]*) ?: ?)", "$1 = ", "TOML has = between a key and its value"},
    Slip{R"(^([A-Za-z][\w.]*) (?=[-+.\d\[{@][^=]*$))", "$1 = ", "TOML has = between a key and its value"},
    Slip{R"(^([^=\[@][^=]*)$)", "# $1", "this is neither key = value nor a [table]; a comment starts with #"},
    Slip{R"(=$)", nullptr, "the value is missing"},
    Slip{R"([=\[,] ?[-+]?(?:NaN|NAN|Inf|INF|Infinity|infinity)\b)", nullptr, "a number must be finite"},
    Slip{R"(((?:cells|steps) ?= ?[\d_]+),(?=000\b))", "$1_", "TOML groups digits with _, not with a comma"},
    Slip{R"(((?:cells|aspect) ?= ?)(\d+(?:, ?\d+)+)$)", "$1[$2]", "TOML needs brackets around a list"},
    Slip{R"((= ?)(\d+) ?x ?(\d+) ?x ?(\d+)$)", "$1[$2, $3, $4]", "TOML needs a list here"},
    Slip{R"((= ?)(\d+) ?x ?(\d+)$)", "$1[$2, $3]", "TOML needs a list here"},
    Slip{R"((= ?)\(([-+\d.eE, ]*,[-+\d.eE, ]*)\))", "$1[$2]", "TOML has square brackets around a list"},
    Slip{R"((= ?[-+]?\d+),(\d+)(?=[ }eE]|, ?[A-Za-z]|$))", "$1.$2", "TOML has a decimal point, not a comma"},
    Slip{R"((= ?)([-+.\d][-+.\deE]*(?:, [-+.\d][-+.\deE]*)+)$)", "$1[$2]", "TOML needs brackets around a list"},
    Slip{R"((\[[-+.\deE, ]*[\d.]) (?=[-+]?[.\d]))", "$1, ", "TOML has commas between the elements of a list"},
    Slip{R"(([=\[,] ?)([-+]?[\d.]+ ?/ ?[\d.]+)(?= ?(?:[,\]}]|$)))", "$1\"$2\"", "TOML needs quotes around a fraction"},
    Slip{R"(([=\[,] ?[-+]?)\.(\d))", "$010.$2", "TOML needs a digit before a decimal point"},
    Slip{R"(([=\[,] ?[-+]?\d+)\.(?=[ ,\]}eEdD]|$))", "$1.0", "TOML needs a digit after a decimal point"},
    Slip{R"(([=\[,] ?[-+]?[\d.]+)[dD]([-+]?\d))", "$1e$2", "TOML marks an exponent with e"},
    Slip{R"(([=\[] ?[-+]?|, [-+]?)0+(\d))", "$1$2", "TOML allows no leading zero"},
    Slip{R"((= ?)(?:True|TRUE|\.true\.|\.TRUE\.|[Yy]es|on)(?=[ ,}]|$))", "$1true", "TOML's word for this is true"},
    Slip{R"((= ?)(?:False|FALSE|\.false\.|\.FALSE\.|[Nn]o|off)(?=[ ,}]|$))", "$1false",
         "TOML's word for this is false"},
    Slip{R"((= ?|= ?\[(?:[^\]]*,)? ?)(?!true\b|false\b|inf\b|nan\b)([A-Za-z_][\w.+-]*)(?= ?(?:[,\]}]|$)))", "$1\"$2\"",
         "TOML needs quotes around text"},
    Slip{R"(^([\w.]+ ?= ?)(?![-+.\deE,_ ]*$)([^@\[{ ][^@]*)$)", "$1\"$2\"",
         "a number has no unit or operator, and text or a formula needs quotes"},
};

const std::regex& pattern_of(const Slip& slip) {
  static const auto patterns = [] {
    std::array<std::regex, slips.size()> compiled;
    std::transform(slips.begin(), slips.end(), compiled.begin(),
                   [](const Slip& each) { return std::regex(each.pattern); });
    return compiled;
  }();
  return patterns.at(&slip - slips.data());
}

/// A statement with its strings and comments set aside, so that no pattern looks inside them.
class Masked {
 public:
  explicit Masked(std::string_view statement) {
    while (!statement.empty()) {
      const std::size_t length = opaque_length(statement);
      const bool hides = length > 0 || statement.front() == '@';
      outline_ += hides ? '@' : statement.front();
      if (hides) {
        hidden_.push_back(statement.substr(0, std::max<std::size_t>(1, length)));
      }
      statement.remove_prefix(std::max<std::size_t>(1, length));
    }
  }

  [[nodiscard]] bool has(const Slip& slip) const { return std::regex_search(outline_, pattern_of(slip)); }

  [[nodiscard]] std::string without(const Slip& slip) const {
    std::string statement;
    std::size_t restored = 0;
    for (const char letter : std::regex_replace(outline_, pattern_of(slip), slip.replacement)) {
      statement += letter == '@' ? hidden_.at(restored++) : std::string_view(&letter, 1);
    }
    return statement;
  }

 private:
  std::string outline_;
  std::vector<std::string_view> hidden_;
};

/// Mends one kind of slip, and returns its cause. Null if none is known.
const char* mend(std::string& statement) {
  const Masked masked(statement);
  for (const Slip& slip : slips) {
    if (masked.has(slip)) {
      statement = slip.replacement == nullptr ? statement : masked.without(slip);
      return slip.cause;
    }
  }
  if (const std::string closers = missing_closers(statement); !closers.empty()) {
    statement += closers;
    return "a bracket or a quotation mark is not closed";
  }
  if (statement.find('\\') != std::string::npos) {
    std::replace(statement.begin(), statement.end(), '\\', '/');
    return "a backslash starts an escape in TOML, and a path has / between folders";
  }
  return nullptr;
}

/// Keeps a key from being reported as missing, and the keys below a header out of the table above it.
std::string stand_in(const std::string& statement, int line, const std::function<bool(const std::string&)>& is_toml) {
  if (statement.starts_with('[')) {
    return fmt::format("[unreadable-{}]", line);
  }
  const std::string refused_by_every_key = statement.substr(0, statement.find('=')) + "= [[[]]]";
  return is_toml(refused_by_every_key) ? refused_by_every_key : "";
}

}  // namespace

Repair repair_statement(std::string_view statement, int line, const std::string& complaint,
                        const std::function<bool(const std::string&)>& is_toml) {
  constexpr std::size_t longest = 500;  // std::regex recurses once per character
  constexpr int most_slips = 20;
  const std::string given = on_one_line(statement);
  if (complaint.find("cannot redefine") != std::string::npos) {
    if (given.starts_with('[')) {
      return {stand_in(given, line, is_toml), false,
              complaint + "; a duplicate table: give each once, with all its keys, or write a list as [[name]]"};
    }
    return {is_toml(given) ? "" : stand_in(given, line, is_toml), false,
            complaint + "; a duplicate key: give each once"};
  }
  std::string meant = given;
  std::vector<std::string> causes;
  if (complaint.find("inline table") != std::string::npos && complaint.ends_with("'\\n'") &&
      missing_closers(given).empty()) {
    causes.emplace_back("TOML keeps a table in braces on one line");
  }
  for (int round = 0; round < most_slips && meant.size() <= longest && !is_toml(meant); ++round) {
    const std::string before = meant;
    const char* const cause = mend(meant);
    if (meant == before) {
      return {stand_in(given, line, is_toml), false, cause == nullptr ? complaint : cause};
    }
    if (std::find(causes.begin(), causes.end(), cause) == causes.end()) {
      causes.emplace_back(cause);
    }
  }
  if (causes.empty() || !is_toml(meant)) {
    return {stand_in(given, line, is_toml), false, complaint};
  }
  return {meant, true, fmt::format("{}; write: {}", joined(causes, "; "), meant)};
}

}  // namespace fluxlab::host
