#include "framework/statistics/ensemble.hpp"

#include <fmt/format.h>

#include <bit>
#include <cmath>
#include <iterator>
#include <map>
#include <numeric>

#include "framework/config/builtin_tables.hpp"
#include "framework/config/checker.hpp"
#include "framework/config/overlay.hpp"
#include "framework/config/toml.hpp"
#include "framework/statistics/sampling.hpp"
#include "framework/system/log.hpp"
#include "framework/text/lists.hpp"
#include "framework/text/spelling.hpp"

namespace fluxlab::host {
namespace {

constexpr const char* forms =
    R"(write "index", { uniform = [lower, upper] }, { normal = [mean, deviation] } or { values = [...] })";

const std::vector<std::string>& distribution_names() {
  static const std::vector<std::string> names{"uniform", "normal", "values"};
  return names;
}

/// A table that holds a list is meant as a distribution, whatever that list is called.
bool leads_to_keys(const Node& node) {
  return node.is_table() && !node.items().empty() &&
         std::none_of(node.items().begin(), node.items().end(), [](const Node& item) { return item.is_list(); }) &&
         std::find_first_of(node.keys().begin(), node.keys().end(), distribution_names().begin(),
                            distribution_names().end()) == node.keys().end();
}

/// A plugin's name comes before its parameters, which another name would drop.
struct KeyOrder {
  static std::pair<std::string_view, std::string_view> rank(std::string_view key) {
    return {key.substr(0, key.size() - (key.ends_with(".name") ? 4 : 0)), key};
  }
  bool operator()(const std::string& a, const std::string& b) const { return rank(a) < rank(b); }
};

using Variations = std::map<std::string, Node, KeyOrder>;

/// A dotted key may stand in quotes, or be written as nested tables.
void collect(const Node& table, const std::string& prefix, Variations& found, Mistakes& mistakes) {
  for (const std::string& name : table.keys()) {
    if (leads_to_keys(table[name])) {
      collect(table[name], prefix + name + ".", found, mistakes);
    } else if (!found.emplace(prefix + name, table[name]).second) {
      mistakes.add(table[name].location(), fmt::format("ensemble.vary has '{}{}' twice", prefix, name));
    }
  }
}

Node read_distribution(const Node& given, const std::string& key, Mistakes& mistakes) {
  constexpr std::size_t most_values = 1000;
  const auto refuse = [&](const std::string& complaint) {
    mistakes.add(given.location(), fmt::format("ensemble.vary: '{}' {}", key, complaint));
    return Node();
  };
  if (given == Node("index")) {
    return given;
  }
  if (!given.is_table() || given.keys().size() != 1) {
    return refuse(fmt::format("needs one distribution, not {}; {}", to_toml_value(given), forms));
  }
  const std::string& name = given.keys().front();
  if (name == "values") {
    const std::size_t count = given[name].items().size();
    return given[name].is_list() && count > 0 && count <= most_values
               ? given
               : refuse(fmt::format("needs a list of 1 to {} values", most_values));
  }
  if (name != "uniform" && name != "normal") {
    return refuse(fmt::format("has the unknown distribution '{}'{}", name, suggestion(name, distribution_names())));
  }
  const Node checked = check_value(given[name], {name, Type::reals}, "ensemble.vary: " + key + "." + name, mistakes);
  const std::vector<double> two = checked.numbers();
  if (name == "uniform" && checked.given() && (two.size() != 2 || two[0] >= two[1])) {
    return refuse("needs uniform = [lower, upper], with the lower below the upper");
  }
  if (name == "normal" && checked.given() && (two.size() != 2 || two[1] <= 0.0)) {
    return refuse("needs normal = [mean, deviation], with a positive deviation");
  }
  return Node::table({{name, checked}}).locate(given.location());
}

void check_key(const std::string& key, const Location& location, Mistakes& mistakes) {
  constexpr std::size_t deepest = 8;
  std::vector<std::string> tables = case_keys();
  for (const char* other : {"plugin_path", "mesh", "output", "diagnostics", "checkpoint"}) {
    std::erase(tables, other);
  }
  const std::vector<std::string> path = split(key, '.');
  if (path.empty() || path.size() > deepest || joined(path, ".") != key) {
    mistakes.add(location, fmt::format(R"(ensemble.vary: '{}' is not a dotted key such as "initial.position")", key));
  } else if (path.front() == "mesh") {
    mistakes.add(location, fmt::format("ensemble.vary: '{}' cannot vary, as the samples share one mesh", key));
  } else if (std::count(tables.begin(), tables.end(), path.front()) == 0) {
    mistakes.add(location, fmt::format("ensemble.vary: '{}' is in no table that determines the solution{}", key,
                                       suggestion(path.front(), tables)));
  }
}

Node read_variations(const Node& given, const Node& settings, Mistakes& mistakes) {
  Variations found;
  if (given["vary"].is_table()) {
    collect(given["vary"], "", found, mistakes);
  }
  if (found.empty() || found.size() > most_sobol_dimensions) {
    mistakes.add(
        (given["vary"].given() ? given["vary"] : given).location(),
        fmt::format(R"([ensemble.vary] needs 1 to {} keys, as in "initial.position" = {{ uniform = [0.4, 0.6] }})",
                    most_sobol_dimensions));
  }
  Node vary = Node::table();
  for (const auto& [key, distribution] : found) {
    check_key(key, distribution.location(), mistakes);
    vary.entry(key) = read_distribution(distribution, key, mistakes);
    if (const Node& fixed = value_at(settings, key); fixed.given()) {
      log_warning(fmt::format("--set gives {} one value in all samples", key));
      vary.entry(key) = Node::table({{"values", Node::list(std::vector{fixed})}}).locate(fixed.location());
    }
  }
  return vary;
}

void check_scramblings(const Node& table, Mistakes& mistakes) {
  const Node& count = table["scramblings"];
  if (count.given() && table["sampling"].text() == "random") {
    mistakes.add(count.location(), R"(ensemble.scramblings needs sampling = "sobol")");
  } else if (count.given() && table["samples"].integer() % count.integer() != 0) {
    mistakes.add(count.location(), fmt::format("ensemble.samples = {} must be a multiple of ensemble.scramblings = {}",
                                               table["samples"].integer(), count.integer()));
  }
}

bool is_random(const Node& distribution) { return distribution.is_table(); }

Node quantile(const Node& distribution, double probability) {
  const std::string& name = distribution.keys().front();
  const std::vector<Node>& items = distribution[name].items();
  if (name == "values") {
    return items.at(static_cast<std::size_t>(probability * static_cast<double>(items.size())));
  }
  return Node(name == "uniform" ? std::lerp(items[0].number(), items[1].number(), probability)
                                : items[0].number() + items[1].number() * normal_quantile(probability))
      .locate(distribution.location());
}

}  // namespace

Ensemble::Ensemble(Node table, bool dry_run) : table_(std::move(table)), dry_run_(dry_run) {
  std::copy_if(keys().begin(), keys().end(), std::back_inserter(random_keys_),
               [&](const std::string& key) { return is_random(table_["vary"][key]); });
  const std::int64_t seed = table_["seed"].integer();
  points_ = is_sobol() ? sobol_points(seed, random_keys_, scramblings()) : random_points(seed, random_keys_);
}

std::optional<Ensemble> Ensemble::take_from(Input& input, Mistakes& mistakes, bool dry_run) {
  const Node given = input.root["ensemble"];
  if (!given.given()) {
    return std::nullopt;
  }
  input.root.erase("ensemble");
  const std::size_t before = mistakes.count();
  Node table =
      check_table(given, builtin_keys("ensemble"), "ensemble", input.root.location(), mistakes, {"statistics", "vary"});
  table.entry("statistics") =
      given["statistics"].given() ? given["statistics"] : Node::list(std::array{"mean", "variance"});
  table.entry("vary") = read_variations(given, input.settings, mistakes);
  input.settings.erase("ensemble");
  check_scramblings(table, mistakes);
  if (mistakes.count() > before) {
    return std::nullopt;
  }
  Ensemble ensemble(table, dry_run);
  if (table["only"].given()) {
    const std::vector<Node> values = ensemble.values_of(table["only"].integer());
    log_note(fmt::format("sample {} alone: {}", table["only"].integer(), ensemble.describe(values)));
    input.root = ensemble.applied_to(input.root, values, mistakes);
    return std::nullopt;
  }
  return ensemble;
}

std::vector<Node> Ensemble::values_of(std::int64_t index) const {
  const std::vector<double> point = points_(index);
  auto next = point.begin();
  std::vector<Node> values;
  for (const Node& distribution : table_["vary"].items()) {
    values.push_back(is_random(distribution) ? quantile(distribution, *next++)
                                             : Node(index).locate(distribution.location()));
  }
  return values;
}

std::vector<std::vector<Node>> Ensemble::listed_variants() const {
  const std::vector<Node> first = values_of(0);
  std::vector<std::vector<Node>> variants;
  for (std::size_t key = 0; key < first.size(); ++key) {
    for (const Node& value : table_["vary"].items()[key]["values"].items()) {
      if (value != first[key]) {
        variants.emplace_back(first)[key] = value;
      }
    }
  }
  return variants;
}

std::vector<std::int64_t> Ensemble::checked_samples() const {
  constexpr std::int64_t first_in_dry_run = 1000;
  std::vector<std::int64_t> checked(dry_run_ ? std::min(first_in_dry_run, samples()) : samples());
  std::iota(checked.begin(), checked.end(), 0);
  if (std::ssize(checked) == samples()) {
    return checked;
  }
  log_note(
      fmt::format("a dry run checks the first {} samples, and those in which a key is least or greatest; a run "
                  "checks all before it starts",
                  first_in_dry_run));
  using Extreme = std::pair<double, std::int64_t>;
  std::vector<Extreme> least(random_keys_.size(), {1.0, 0});
  std::vector<Extreme> greatest(random_keys_.size(), {0.0, 0});
  for (std::int64_t index = 0; index < samples(); ++index) {
    const std::vector<double> point = points_(index);
    for (std::size_t key = 0; key < point.size(); ++key) {
      least[key] = std::min(least[key], {point[key], index});
      greatest[key] = std::max(greatest[key], {point[key], index});
    }
  }
  std::set<std::int64_t> extremes{samples() - 1};
  for (std::size_t key = 0; key < least.size(); ++key) {
    extremes.insert({least[key].second, greatest[key].second});
  }
  checked.insert(checked.end(), extremes.lower_bound(first_in_dry_run), extremes.end());
  return checked;
}

Node Ensemble::applied_to(Node root, const std::vector<Node>& values, Mistakes& mistakes) const {
  for (std::size_t key = 0; key < values.size(); ++key) {
    lay_over(root, under_key(keys()[key], values[key], values[key].location()), mistakes);
  }
  return root;
}

std::string Ensemble::describe(const std::vector<Node>& values) const {
  std::vector<std::string> settings;
  settings.reserve(values.size());
  for (std::size_t key = 0; key < values.size(); ++key) {
    settings.push_back(keys()[key] + " = " + to_toml_value(values[key]));
  }
  return joined(settings);
}

/// A batch is a scrambling. Under a single one, and with one key, it is an aligned run of 2^k points: each fills the
/// strata as the first does, and together they fill finer ones, so their scatter overstates the error. With more keys
/// all runs may share one error, which their scatter cannot show. A failed sample breaks either pattern.
Ensemble::Batches Ensemble::in_batches(std::vector<std::int64_t> finished) const {
  constexpr std::uint64_t least_runs = 8;
  std::int64_t batch = finished.size() < 2 ? 0 : 1;
  if (is_sobol() && std::ssize(finished) == samples()) {
    if (scramblings() > 1) {
      std::ranges::stable_sort(finished, {}, [count = scramblings()](std::int64_t index) { return index % count; });
      batch = samples() / scramblings();
    } else if (random_keys_.size() == 1) {
      batch = std::max(batch, static_cast<std::int64_t>(std::bit_floor(finished.size() / least_runs)));
    }
  }
  return {std::move(finished), batch};
}

void Ensemble::warn_of_rough_errors() const {
  if (is_sobol() && scramblings() == 1 && random_keys_.size() > 1 && samples() > 1) {
    log_warning(
        "one scrambling of Sobol points in several keys cannot show its own error: the standard errors are those of "
        "random samples, and may be far too small or too great. Set ensemble.scramblings = 8 for a true estimate");
  }
}

}  // namespace fluxlab::host
