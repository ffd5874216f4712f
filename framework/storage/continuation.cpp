#include "framework/storage/continuation.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <fluxlab/errors.hpp>
#include <limits>

#include "framework/config/overlay.hpp"
#include "framework/config/roles.hpp"
#include "framework/config/toml.hpp"
#include "framework/system/log.hpp"
#include "framework/text/lists.hpp"

namespace fluxlab::host {
namespace {

constexpr std::size_t step_and_time_columns = 2;

std::string describe_change(const Node& earlier, const Node& resolved, const std::string& key) {
  const auto text = [&](const Node& root) {
    return value_at(root, key).given() ? to_toml_value(value_at(root, key)) : "not set";
  };
  return fmt::format("{} was {} and is now {}", key, text(earlier), text(resolved));
}

std::vector<double> with_columns(const std::vector<double>& rows, const std::vector<Node>& earlier,
                                 const std::vector<Node>& wanted) {
  std::vector<double> changed;
  for (std::size_t row = 0; row < rows.size() && !wanted.empty(); row += step_and_time_columns + earlier.size()) {
    changed.insert(changed.end(), {rows[row], rows[row + 1]});
    for (const Node& quantity : wanted) {
      const auto found = std::find(earlier.begin(), earlier.end(), quantity);
      changed.push_back(found == earlier.end() ? std::numeric_limits<double>::quiet_NaN()
                                               : rows.at(row + step_and_time_columns + (found - earlier.begin())));
    }
  }
  return changed;
}

}  // namespace

void require_same_physics(const Node& earlier, const Node& resolved, const Path& where) {
  const auto equations_in = [](const Node& root) {
    return root["equations"].given() ? root["equations"]["name"].text() : default_equations;
  };
  if (equations_in(earlier) != equations_in(resolved)) {
    throw InputError(fmt::format("cannot resume from {}: it is of the equations '{}', and this case has '{}'",
                                 where.string(), equations_in(earlier), equations_in(resolved)));
  }
  std::vector<std::string> changes;
  for (const std::string& key : differences_up_to(KeyRole::scheme, earlier, resolved)) {
    changes.push_back(describe_change(earlier, resolved, key));
  }
  if (!changes.empty()) {
    throw InputError(fmt::format("cannot resume from {}: {}", where.string(), joined(changes, "; ")));
  }
}

void continue_with(const Node& earlier, const Node& resolved, RunState& state) {
  for (const std::string& key : differences_up_to(KeyRole::extent, earlier, resolved)) {
    log_info(fmt::format("from step {} on: {}", state.step, describe_change(earlier, resolved, key)));
    state.changes.append(Node::table({{"step", state.step},
                                      {"time", state.time},
                                      {"key", key},
                                      {"from", value_at(earlier, key)},
                                      {"to", value_at(resolved, key)}}));
  }
  const std::vector<Node>& before = earlier["diagnostics"]["quantities"].items();
  const std::vector<Node>& wanted = resolved["diagnostics"]["quantities"].items();
  if (before == wanted) {
    return;
  }
  std::vector<double>& rows = state.diagnostics = with_columns(state.diagnostics, before, wanted);
  // No step may follow, so the row at the end is taken again, with all its columns.
  if (!rows.empty() && state.time == resolved["time"]["end"].number()) {
    const std::size_t last_row = rows.size() - step_and_time_columns - wanted.size();
    rows.resize(rows[last_row] == static_cast<double>(state.step) ? last_row : rows.size());
  }
}

Node summarise_diagnostics(const Diagnostics& diagnostics, const RunState& state) {
  const std::vector<double>& rows = state.diagnostics;
  const std::size_t width = step_and_time_columns + diagnostics.functionals.size();
  Node summary = diagnostics.summarise(rows, false);
  for (std::size_t index = 0; index < diagnostics.functionals.size() && !state.changes.items().empty(); ++index) {
    std::size_t first = 0;
    while (first + width < rows.size() && std::isnan(rows[first + step_and_time_columns + index])) {
      first += width;
    }
    if (const double since = rows.at(first + 1); since > 0.0) {
      const std::string label = diagnostics.functionals[index].label();
      summary.entry(label) = diagnostics.summarise({rows.begin() + first, rows.end()}, false)[label];
      summary.entry(label).entry("since") = since;
    }
  }
  return summary;
}

}  // namespace fluxlab::host
