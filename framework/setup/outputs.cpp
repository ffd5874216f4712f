// [[output]] and [diagnostics].
#include <fmt/format.h>

#include <charconv>
#include <cmath>
#include <fluxlab/io/text.hpp>
#include <fluxlab/io/text_output.hpp>
#include <iterator>
#include <set>

#include "framework/analysis/comparison.hpp"
#include "framework/config/checker.hpp"
#include "framework/setup/resolver.hpp"
#include "framework/setup/subdivision.hpp"
#include "framework/system/log.hpp"

namespace fluxlab::host {
namespace {

// Times closer than this, relatively, are one time: 3 * 0.1 and 0.3.
constexpr double same_time = 1e-13;

/// k times `every`, as a person would write it: 0.3, not 0.30000000000000004.
double multiple(double every, double k) {
  const std::string digits = fmt::format("{:.15g}", k * every);
  double time = 0.0;
  std::from_chars(digits.data(), digits.data() + digits.size(), time);
  return time;
}

std::vector<double> snapshot_times(const Node& output, double end, Mistakes& mistakes) {
  constexpr double most_snapshots = 1e5;
  std::vector<double> times;
  for (const Node& time : output["times"].items()) {
    if (time.number() <= end * (1.0 + same_time)) {
      times.push_back(time.number());
    } else if (mistakes.count() == 0) {
      log_warning(time.location().precede(fmt::format("no snapshot at {}: the run ends at {}", time.number(), end)));
    }
  }
  const double every = output["every"].number();
  const double count = every > 0.0 ? std::floor(end * (1.0 + same_time) / every) : 0.0;
  if (count > most_snapshots) {
    mistakes.add(
        output["every"].location(),
        fmt::format("output.every asks for {:.3g} snapshots, more than the limit of {}", count, most_snapshots));
    return times;
  }
  for (int k = 1; k <= static_cast<int>(count); ++k) {
    times.push_back(multiple(every, k));
  }
  return times;
}

void check_file_names(const std::vector<Writer>& writers, Mistakes& mistakes) {
  std::set<std::string> taken{"case.toml", "summary.json", "checkpoints"};
  for (const Writer& writer : writers) {
    for (const std::string& name :
         {writer.field_suffix().empty() ? "" : "final" + writer.field_suffix(), writer.series_name()}) {
      if (!name.empty() && !taken.insert(name).second) {
        mistakes.add(writer.choice().values.location(),
                     fmt::format("two outputs would both write {}; merge them", name));
      }
    }
  }
}

std::vector<Writer> resolve_writers(Resolver& resolver, const std::vector<Node>& tables) {
  std::vector<Writer> writers;
  Node& list = resolver.resolved.entry("output") = Node::list();
  if (constexpr std::size_t longest = 1000; tables.size() > longest) {
    resolver.mistakes.add(tables[longest].location(),
                          fmt::format("output has more entries than the limit of {}", longest));
    return writers;
  }
  for (const Node& table : tables) {
    const Choice choice =
        choose_plugin(table, Kind::writer, "output", resolver.registry, *resolver.equations, resolver.mistakes);
    list.append(choice.values);
    try {
      if (choice.plugin && resolver.makes_plugins) {
        writers.push_back(make_writer(choice, *resolver.equations));
      }
    } catch (const InputError& error) {
      resolver.mistakes.add({}, error.what());
    }
  }
  return writers;
}

std::vector<Node> default_diagnostics(const Equations& equations) {
  if (equations.are_default()) {
    return {"total_mass", "total_energy", "total_entropy", "least_density", "greatest_energy"};
  }
  std::vector<Node> totals;
  for (const NamedVariable& variable : equations.conserved_variables()) {
    totals.emplace_back("total_" + variable.name);
  }
  return totals;
}

}  // namespace

Outputs resolve_outputs(Resolver& resolver, double end_time) {
  std::vector<Node> tables = as_list(resolver.input["output"]);
  if (!resolver.input["output"].given()) {
    tables = {"csv"};
    if (resolver.input["diagnostics"].given()) {
      tables.emplace_back("diagnostics");
    }
  }
  for (Node& table : tables) {
    if (table.is_table() && !table["name"].given()) {
      table.entry("name") = Node("csv").locate(table.location());
    }
  }
  Outputs outputs{resolve_writers(resolver, tables), {}};
  check_file_names(outputs.writers, resolver.mistakes);

  std::set<std::pair<double, std::size_t>> wanted;
  for (std::size_t writer = 0; writer < outputs.writers.size(); ++writer) {
    for (const double time : snapshot_times(outputs.writers[writer].choice().values, end_time, resolver.mistakes)) {
      wanted.emplace(time >= end_time * (1.0 - same_time) ? end_time : time, writer);
    }
  }
  for (const auto& [time, writer] : wanted) {
    if (outputs.snapshots.empty() || time > outputs.snapshots.back().time * (1.0 + same_time)) {
      outputs.snapshots.push_back({time, {}});
    }
    std::vector<std::size_t>& writers = outputs.snapshots.back().writers;
    if (std::find(writers.begin(), writers.end(), writer) == writers.end()) {
      writers.push_back(writer);
    }
  }
  return outputs;
}

void check_columns(const std::vector<Functional>& functionals, const std::vector<std::string>& first_columns,
                   const std::string& file, Mistakes& mistakes) {
  // As a reader sees it, which trims a name.
  const auto heading = [](const std::string& name) { return csv_text(trimmed(name)); };
  std::set<std::string> taken;
  std::transform(first_columns.begin(), first_columns.end(), std::inserter(taken, taken.end()), heading);
  std::set<std::string> labels;  // one that is given twice has been reported
  for (const Functional& functional : functionals) {
    if (labels.insert(functional.label()).second && !taken.insert(heading(functional.label())).second) {
      mistakes.add(functional.choice().values.location(),
                   fmt::format("the diagnostic '{}' would be a second column of that name in {}; give it another label",
                               functional.label(), file));
    }
  }
}

Diagnostics resolve_diagnostics(Resolver& resolver, const Initial* initial, const Outputs& outputs) {
  const Node& given = resolver.input["diagnostics"];
  const bool needed = std::any_of(outputs.writers.begin(), outputs.writers.end(),
                                  [](const Writer& writer) { return writer.needs_diagnostics(); });
  if (!given.given() && !needed) {
    return {};
  }
  Node& table = resolver.table("diagnostics", {"quantities"});
  std::vector<Functional> functionals = resolver.functionals(
      given["quantities"].given() ? as_list(given["quantities"]) : default_diagnostics(*resolver.equations),
      "diagnostics.quantities", table.entry("quantities"));
  for (const Functional& functional : functionals) {
    if (functional.compares() && initial != nullptr && !initial->has_exact_solution()) {
      resolver.mistakes.add(functional.choice().values.location(),
                            fmt::format("as a diagnostic, '{}' needs an exact solution, and the {} has none",
                                        functional.label(), initial->plugin().title()));
    }
  }
  if (needed) {
    check_columns(functionals, Diagnostics().column_names(), "the table of diagnostics", resolver.mistakes);
  }
  const double points =
      std::pow(table["refinement"].number(), resolver.makes_plugins ? resolver.equations->dimension() : 1);
  if (points > most_points_per_cell) {
    resolver.mistakes.add(
        table["refinement"].location(),
        fmt::format("diagnostics.refinement gives {:.3g} points per cell, more than the limit of {:g}", points,
                    most_points_per_cell));
  }
  return {std::move(functionals), table["stride"].integer(), table["growth"].number(), table["refinement"].integer()};
}

}  // namespace fluxlab::host
