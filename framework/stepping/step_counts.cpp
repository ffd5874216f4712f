#include "framework/stepping/step_counts.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <functional>
#include <numeric>

#include "framework/text/lists.hpp"

namespace fluxlab::host {
namespace {

struct LimitWords {
  Limit limit = Limit::not_recorded;
  const char* key = nullptr;
  const char* cause = nullptr;  // if shortfall() tells of it
};

constexpr std::array<LimitWords, 9> limit_words{{{Limit::not_recorded, "not_recorded"},
                                                 {Limit::fixed_step, "step"},
                                                 {Limit::cfl, "cfl"},
                                                 {Limit::max_step, "max_step", "time.max_step"},
                                                 {Limit::flux, "flux", "the flux"},
                                                 {Limit::method, "method", "the method"},
                                                 {Limit::boundary, "boundary", "a boundary"},
                                                 {Limit::source, "source", "a source"},
                                                 {Limit::repeat, "repeat"}}};

}  // namespace

StepCounts::StepCounts(const Node& table, std::int64_t steps) {
  for (const LimitWords& words : limit_words) {
    (*this)[words.limit] = table[words.key].integer();
  }
  (*this)[Limit::not_recorded] +=
      std::max<std::int64_t>(0, steps - std::accumulate(counts_.begin(), counts_.end(), std::int64_t{0}));
}

StepCounts& StepCounts::operator+=(const StepCounts& other) {
  std::transform(counts_.begin(), counts_.end(), other.counts_.begin(), counts_.begin(), std::plus());
  return *this;
}

Node StepCounts::table() const {
  Node table = Node::table();
  for (const LimitWords& words : limit_words) {
    if ((*this)[words.limit] > 0) {
      table.entry(words.key) = (*this)[words.limit];
    }
  }
  return table;
}

std::string StepCounts::shortfall() const {
  std::vector<std::string> causes;
  for (const LimitWords& words : limit_words) {
    if (words.cause != nullptr && (*this)[words.limit] > 0) {
      causes.push_back(fmt::format("{} limited {}", words.cause, (*this)[words.limit]));
    }
  }
  const bool by_choice = (*this)[Limit::boundary] + (*this)[Limit::source] > 0;
  return causes.empty() ? ""
                        : fmt::format("{} of {} steps to less than the CFL number{}", joined(causes, " and "),
                                      std::accumulate(counts_.begin(), counts_.end(), std::int64_t{0}),
                                      by_choice ? R"(; time.control = "cfl" takes the textbook step)" : "");
}

}  // namespace fluxlab::host
