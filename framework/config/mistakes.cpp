#include "framework/config/mistakes.hpp"

#include <algorithm>
#include <fluxlab/errors.hpp>
#include <tuple>

#include "framework/text/lists.hpp"

namespace fluxlab::host {
namespace {
constexpr std::size_t most_shown = 100;
}

void Mistakes::add(const Location& location, const std::string& message) {
  ++count_;
  if (passed_over_.contains({location.source, location.line})) {
    return;
  }
  const std::string line = location.precede(message);
  const auto same = [&](const auto& known) { return known.second == line; };
  if (mistakes_.size() < most_shown && std::none_of(mistakes_.begin(), mistakes_.end(), same)) {
    mistakes_.emplace_back(location, line);
  }
}

void Mistakes::throw_if_any() const {
  if (mistakes_.empty()) {
    return;
  }
  auto sorted = mistakes_;
  std::stable_sort(sorted.begin(), sorted.end(), [](const auto& a, const auto& b) {
    return std::tie(a.first.source, a.first.line, a.first.column) <
           std::tie(b.first.source, b.first.line, b.first.column);
  });
  std::vector<std::string> lines;
  if (sorted.size() > 1) {
    lines.push_back((sorted.size() == most_shown ? "at least " : "") + std::to_string(sorted.size()) + " mistakes");
  }
  for (const auto& mistake : sorted) {
    lines.push_back(mistake.second);
  }
  lines.insert(lines.end(), circumstances_.begin(), circumstances_.end());
  throw InputError(joined(lines, "\n"));
}

}  // namespace fluxlab::host
