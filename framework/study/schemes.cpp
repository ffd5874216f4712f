#include "framework/study/schemes.hpp"

#include <fmt/format.h>

#include <set>

#include "framework/config/builtin_tables.hpp"
#include "framework/config/checker.hpp"
#include "framework/config/overlay.hpp"
#include "framework/config/toml.hpp"
#include "framework/setup/resolver.hpp"
#include "framework/system/log.hpp"
#include "framework/text/lists.hpp"

namespace fluxlab::host {
namespace {

std::string value_in_label(const Node& value) { return value.is_text() ? value.text() : to_toml_value(value); }

/// Empty if the key names no plugin.
std::string plugin_name(const Node& root, const char* key) {
  const Node& name = root[key].is_table() ? root[key]["name"] : root[key];
  return name.is_text() ? lower_case(trimmed(name.text())) : "";
}

std::string flux_name(const Node& root, const Registry& registry) {
  std::string name = plugin_name(root, "flux");
  if (!name.empty()) {
    return name;
  }
  Mistakes said_with_the_case;
  const EquationsPointer equations = resolve_equations(root, 1, registry, said_with_the_case);
  return equations ? equations->traits().upwind_flux : "godunov";
}

/// Its parameters, such as a degree, then make schemes that have little in common.
bool may_have_own_numbers(const std::string& method, const Registry& registry) {
  return std::ranges::any_of(registry.named(Kind::method, method), [](const PluginPointer& plugin) {
    return read_sized<fluxlab_method_functions>(plugin->exported.functions).project != nullptr;
  });
}

/// The flux. Any other method than the default has a flux of its own, so it comes first, and may stand alone.
/// `overlay` is what the scheme itself says.
std::string default_label(const Node& root, const Node& overlay, const Node& settings, const Registry& registry) {
  std::string method = plugin_name(plugin_name(settings, "method").empty() ? root : settings, "method");
  if (method.empty() || method == "midpoint") {
    return flux_name(root, registry);
  }
  if (may_have_own_numbers(method, registry) && method == plugin_name(root, "method") &&
      !settings["method"].is_text()) {
    Node own = overlay["method"].is_table() ? overlay["method"] : Node::table();
    for (const std::string& replaced : settings["method"].keys()) {
      own.erase(replaced);
    }
    method += parameters_in_label(own);
  }
  return plugin_name(root, "flux").empty() ? method : method + " " + flux_name(root, registry);
}

std::vector<SchemeInput> listed_schemes(const Node& study, const Node& base, const Node& settings,
                                        const Registry& registry, Mistakes& mistakes) {
  std::vector<Node> overlays = as_list(study["scheme"]);
  for (const Node& flux : as_list(study["fluxes"])) {
    overlays.push_back(Node::table({{"flux", flux}}).locate(flux.location()));
  }
  if (overlays.empty()) {
    overlays.push_back(Node::table());
  }
  std::vector<std::string> tables = case_keys();
  std::erase(tables, "plugin_path");
  std::vector<SchemeInput> schemes;
  for (const Node& given : overlays) {
    const Node checked =
        check_table(given, builtin_keys("study.scheme"), "study.scheme", given.location(), mistakes, tables);
    Node overlay = Node::table();
    for (const std::string& table : tables) {
      if (given[table].given()) {
        overlay.entry(table) = given[table];
      }
    }
    SchemeInput& scheme = schemes.emplace_back(SchemeInput{checked["label"].text(), base, checked["step_power"]});
    lay_over(scheme.root, overlay, mistakes);
    scheme.label = scheme.label.empty() ? default_label(scheme.root, overlay, settings, registry) : scheme.label;
  }
  return schemes;
}

std::vector<SchemeInput> swept(const std::vector<SchemeInput>& schemes, const Node& sweep, const Registry& registry,
                               Mistakes& mistakes) {
  const Node checked =
      check_table(sweep, builtin_keys("study.sweep"), "study.sweep", sweep.location(), mistakes, {"values"});
  const std::vector<std::string> path = split(checked["key"].text(), '.');
  if (as_list(sweep["values"]).empty() || path.empty() || path.size() > 4) {
    mistakes.add(sweep.location(),
                 R"(study.sweep needs a key and values, as in { key = "flux.epsilon", values = [0.2, 0.4] })");
    return schemes;
  }
  std::vector<SchemeInput> expanded;
  for (const SchemeInput& scheme : schemes) {
    for (const Node& value : as_list(sweep["values"])) {
      const Node overlay = under_key(checked["key"].text(), value, checked["key"].location());
      const std::string method = plugin_name(overlay, "method");
      const std::string shown = value.is_table() && may_have_own_numbers(method, registry)
                                    ? method + parameters_in_label(value)
                                    : value_in_label(value);
      const bool names_scheme = (path.front() == "flux" || path.front() == "method") &&
                                (path.size() == 1 || (path.size() == 2 && path.back() == "name"));
      const std::string& what = path.back() == "name" ? path.front() : path.back();
      expanded.push_back(
          {names_scheme && schemes.size() == 1 ? shown : fmt::format("{} {}={}", scheme.label, what, shown),
           scheme.root, scheme.step_power});
      lay_over(expanded.back().root, overlay, mistakes);
    }
  }
  return expanded;
}

}  // namespace

std::string parameters_in_label(const Node& plugin) {
  std::string words;
  for (const std::string& key : plugin.keys()) {
    words += key == "name" ? "" : fmt::format(" {}={}", key, value_in_label(plugin[key]));
  }
  return words;
}

std::vector<SchemeInput> expand_schemes(const Node& root, const Node& settings, const Registry& registry,
                                        Mistakes& mistakes) {
  constexpr std::size_t most_schemes = 1000;
  const Node& study = root["study"];
  Node base = root;
  base.erase("study");
  Node last_word = settings;
  last_word.erase("study");

  const std::size_t count =
      std::max<std::size_t>(1, as_list(study["scheme"]).size() + as_list(study["fluxes"]).size()) *
      std::max<std::size_t>(1, study["sweep"]["values"].items().size());
  if (count > most_schemes) {
    mistakes.add(study.location(),
                 fmt::format("this study has {} schemes, more than the limit of {}", count, most_schemes));
    return {};
  }
  std::vector<SchemeInput> schemes = listed_schemes(study, base, last_word, registry, mistakes);
  if (study["sweep"].given()) {
    schemes = swept(schemes, study["sweep"], registry, mistakes);
  }
  std::set<std::string> labels;
  for (SchemeInput& scheme : schemes) {
    const std::string own_flux = flux_name(scheme.root, registry);
    lay_over(scheme.root, last_word, mistakes);
    if (flux_name(scheme.root, registry) != own_flux) {
      log_warning(fmt::format("--set replaces the flux of the scheme labelled '{}' by {}", scheme.label,
                              flux_name(scheme.root, registry)));
    }
    if (!labels.insert(scheme.label).second) {
      mistakes.add(study.location(),
                   fmt::format("two schemes are labelled '{}'; give each its own label", scheme.label));
    }
  }
  return schemes;
}

Node with_scheme(Node root, const Node& scheme, const std::string& key, Mistakes& mistakes) {
  std::vector<std::string> keys = case_keys();
  for (const char* of_problem :
       {"plugin_path", "equations", "initial", "gas", "mesh", "boundary", "source", "output", "diagnostics"}) {
    std::erase(keys, of_problem);
  }
  const std::size_t before = mistakes.count();
  check_table(scheme, {}, key, scheme.location(), mistakes, keys);
  if (scheme["time"]["end"].given()) {
    mistakes.add(scheme["time"]["end"].location(), key + " cannot have an end time of its own");
  }
  if (mistakes.count() > before) {
    return root;
  }
  const Node end = root["time"]["end"];
  std::erase(keys, "checkpoint");
  for (const std::string& own : keys) {
    root.erase(own);
  }
  if (end.given()) {
    root.entry("time").entry("end") = end;
  }
  lay_over(root, scheme, mistakes);
  return root;
}

}  // namespace fluxlab::host
