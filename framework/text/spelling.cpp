#include "framework/text/spelling.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <fluxlab/io/text.hpp>

#include "framework/text/lists.hpp"

namespace fluxlab::host {
namespace {

/// Insertions, deletions, changes and swaps of neighbours.
std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector distance(a.size() + 1, std::vector<std::size_t>(b.size() + 1));
  for (std::size_t i = 0; i <= a.size(); ++i) {
    for (std::size_t j = 0; j <= b.size(); ++j) {
      std::size_t best = i + j;
      if (i > 0 && j > 0) {
        best = std::min(
            {distance[i - 1][j] + 1, distance[i][j - 1] + 1, distance[i - 1][j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1)});
      }
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
        best = std::min(best, distance[i - 2][j - 2] + 1);
      }
      distance[i][j] = best;
    }
  }
  return distance[a.size()][b.size()];
}

}  // namespace

std::string nearest_word(std::string_view word, const std::vector<std::string>& candidates) {
  constexpr std::size_t longest_name = 64;
  const std::string lowered = lower_case(word.substr(0, longest_name));
  std::string nearest;
  std::size_t least = std::max<std::size_t>(1, (lowered.size() + 1) / 3) + 1;
  for (const std::string& candidate : candidates) {
    const std::size_t distance = edit_distance(lowered, lower_case(candidate));
    if (distance < least) {
      least = distance;
      nearest = candidate;
    }
  }
  return nearest;
}

std::string suggestion(std::string_view word, const std::vector<std::string>& candidates) {
  const std::string nearest = nearest_word(word, candidates);
  const std::string valid = candidates.empty() ? "none" : joined(candidates);
  return nearest.empty() ? fmt::format("; valid: {}", valid)
                         : fmt::format("; did you mean '{}'? Valid: {}", nearest, valid);
}

}  // namespace fluxlab::host
