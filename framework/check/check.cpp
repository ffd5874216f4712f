#include "framework/check/check.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <iterator>
#include <map>
#include <ostream>

#include "framework/check/audit.hpp"
#include "framework/check/method_runs.hpp"
#include "framework/config/json.hpp"
#include "framework/config/overlay.hpp"
#include "framework/config/toml.hpp"
#include "framework/setup/claimed_dimension.hpp"
#include "framework/text/lists.hpp"
#include "framework/text/spelling.hpp"
#include "framework/text/terminal.hpp"

namespace fluxlab::host {
namespace {

std::vector<Finding> audit_flux(const Subject& subject) {
  std::vector<Finding> findings = audit_faces(subject);
  for (const std::vector<Finding>& more : {audit_rows(subject), audit_runs(subject)}) {
    findings.insert(findings.end(), more.begin(), more.end());
  }
  std::stable_partition(findings.begin(), findings.end(), [](const Finding& finding) { return finding.required; });
  findings.push_back(measure_throughput(subject));
  return findings;
}

const auto& audits_by_kind() {
  static const std::map<Kind, std::vector<Finding> (*)(const Subject&)> audits{
      {Kind::flux, audit_flux},     {Kind::reconstruction, audit_reconstruction}, {Kind::integrator, audit_integrator},
      {Kind::method, audit_method}, {Kind::equations, audit_equations},           {Kind::mapping, audit_mapping}};
  return audits;
}

/// An integrator comes before equations, since both may be named "euler".
Kind find_kind(const CheckRequest& request, const Registry& registry) {
  std::vector<Kind> candidates;
  if (request.kind.empty()) {
    std::ranges::transform(kinds(), std::back_inserter(candidates), &KindInfo::kind);
    std::ranges::stable_partition(candidates, [](Kind kind) { return kind != Kind::equations; });
  } else {
    candidates = {parse_kind(request.kind)};
  }
  const AuditedLaw gas(*make_default_equations(registry, audit_gamma, {1, {1, 1, 1}, {}, {1.0, 1.0, 1.0}}));
  PluginPointer without_audits;
  for (const Kind kind : candidates) {
    const std::vector<PluginPointer> named = registry.named(kind, request.name);
    const PluginPointer plugin = named.empty() ? registry.find(kind, request.name, &gas.equations()) : named.front();
    if (plugin && has_audits(kind)) {
      return kind;
    }
    without_audits = without_audits ? without_audits : plugin;
  }
  if (without_audits) {
    throw InputError(
        fmt::format("the {} has no audits; fluxes, reconstructions, integrators, methods, equations and mappings have",
                    without_audits->title()));
  }
  std::vector<std::string> names;
  for (const PluginPointer& plugin : registry.plugins()) {
    names.push_back(plugin->kind == Kind::equations ? plugin->description.name : "");
  }
  const bool means_equations = request.kind.empty() && !nearest_word(request.name, names).empty();
  const Kind expected = request.kind.empty() ? Kind::flux : candidates.front();
  throw InputError(
      registry.describe_unknown(means_equations ? Kind::equations : expected, request.name, &gas.equations()));
}

/// A setting is one of the plugin's parameters, its equations, another part of the scheme, time.cfl, or a mapping's
/// mesh.
Subject choose_subject(const CheckRequest& request, const Options& options, const Registry& registry) {
  const Kind kind = find_kind(request, registry);
  const auto is_parameter = [&](const std::string& key) {
    return std::ranges::any_of(registry.named(kind, request.name), [&](const PluginPointer& plugin) {
      return std::ranges::count(plugin->description.parameters, key, &Parameter::name) > 0;
    });
  };
  std::vector<std::string> own;
  std::vector<std::string> others;
  for (const std::string& setting : options.settings) {
    const std::string key = setting.substr(0, setting.find_first_of(".= "));
    // A flux's audits are of first-order runs, so they leave no choice of reconstruction or method.
    const bool is_part = key == "integrator" || (kind == Kind::method && (key == "flux" || key == "reconstruction"));
    const bool has_runs = kind == Kind::flux || kind == Kind::method;
    if (kind == Kind::integrator && sets_equations(setting)) {
      throw InputError(
          fmt::format("the audits of the integrator '{}' are the same for all equations; leave out --set {}",
                      request.name, setting));
    }
    const bool is_of_case =
        has_runs ? is_part || setting.starts_with("time.cfl") : kind == Kind::mapping && key == "mesh";
    (is_of_case && !is_parameter(key) ? others : own).push_back(setting);
  }
  Subject subject{choose_candidate(kind, request.name, own, registry), parse_settings(others), &registry, request.seed};
  for (const AuditedLaw& law : in_each_dimension(subject.equations)) {
    if (subject.spaces.empty() || law.dimension() <= greatest_dimension(*subject.choice.plugin)) {
      subject.spaces.emplace_back(law);
    }
  }
  if (kind == Kind::method) {
    meet_method(subject);
  }
  return subject;
}

void check_claims(const std::vector<Finding>& findings, const PluginInfo& plugin) {
  std::vector<std::string> names;
  std::ranges::transform(findings, std::back_inserter(names), &Finding::name);
  if (plugin.kind == Kind::flux) {
    names.insert(names.end(), {claim_of_dimension(1), claim_of_dimension(2), claim_of_dimension(3)});
  }
  for (const std::string& claim : split(plugin.description.claims, ' ')) {
    if (std::count(names.begin(), names.end(), claim) == 0) {
      throw InputError(
          fmt::format("the {} claims '{}', which is no audit{}", plugin.title(), claim, suggestion(claim, names)));
    }
  }
}

/// Takes them from the findings. Returns the reason for each.
Node take_left_out(std::vector<Finding>& findings) {
  Node left_out = Node::table();
  for (const Finding& finding : findings) {
    if (!finding.left_out.empty()) {
      left_out.entry(finding.name) = finding.left_out;
    }
  }
  std::erase_if(findings, [](const Finding& finding) { return !finding.left_out.empty(); });
  return left_out;
}

std::string left_out_text(const Node& left_out) {
  std::map<std::string, std::vector<std::string>> by_reason;
  for (const std::string& name : left_out.keys()) {
    by_reason[left_out[name].text()].push_back(name);
  }
  std::string text = by_reason.empty() ? "" : "left out:\n";
  for (const auto& [reason, names] : by_reason) {
    text += wrapped(joined(names) + ": " + reason);
  }
  return text;
}

Node report_rows(const std::vector<Finding>& findings, const Subject& subject) {
  const PluginInfo& plugin = *subject.choice.plugin;
  const std::vector<std::string> claims = split(plugin.description.claims, ' ');
  Node rows = Node::list();
  for (const Finding& finding : findings) {
    const bool binds = !finding.binds_own_parts_only || subject.settings.keys().empty();
    const char* const optional_role =
        binds && std::count(claims.begin(), claims.end(), finding.name) > 0 ? "claimed" : "optional";
    const bool has_hint = !finding.holds && !finding.hint.empty();
    rows.append(Node::table({{"name", finding.name},
                             {"role", finding.required ? "required" : optional_role},
                             {"result", finding.holds ? "holds" : "fails"},
                             {"detail", finding.detail + (has_hint ? ". " + finding.hint : "")},
                             {"values", finding.values},
                             {"counterexample", finding.counterexample}}));
  }
  return rows;
}

std::string table_of(const Node& rows, const std::vector<Finding>& findings) {
  std::vector<std::vector<std::string>> lines{{"audit", "role", "result", "measured"}};
  std::string counterexamples;
  std::string hints;
  for (std::size_t i = 0; i < findings.size(); ++i) {
    const Finding& finding = findings[i];
    lines.push_back({finding.name, rows.items()[i]["role"].text(), rows.items()[i]["result"].text(), finding.detail});
    if (finding.counterexample.given()) {
      counterexamples += fmt::format("  {}: {}\n", finding.name, to_toml_value(finding.counterexample));
    }
    hints += finding.holds || finding.hint.empty() ? "" : wrapped(finding.name + ": " + finding.hint);
  }
  return aligned_table(lines, 4) +
         (counterexamples.empty() ? "" : "smallest counterexamples found:\n" + counterexamples) +
         (hints.empty() ? "" : "likely causes:\n" + hints);
}

}  // namespace

bool has_audits(Kind kind) { return audits_by_kind().contains(kind); }

bool check_plugin(const CheckRequest& request, const Options& options, std::ostream& output) {
  const Registry registry(options.plugin_path);
  const Subject subject = choose_subject(request, options, registry);
  const PluginInfo& plugin = *subject.choice.plugin;
  std::vector<Finding> findings = audits_by_kind().at(plugin.kind)(subject);
  check_claims(findings, plugin);
  const Node left_out = take_left_out(findings);
  // A scheme for the Euler equations needs no word on what is for others.
  const bool names_equations = plugin.kind != Kind::equations && !subject.is_gas();
  const bool names_left_out =
      plugin.kind == Kind::equations || !subject.is_gas() ||
      ((plugin.kind == Kind::method || plugin.kind == Kind::mapping) && !left_out.keys().empty());
  const Node rows = report_rows(findings, subject);
  std::vector<std::string> broken;
  bool unstable = false;
  for (const Node& row : rows.items()) {
    if (row["result"].text() == "fails" && row["role"].text() != "optional") {
      broken.push_back(row["name"].text());
    }
    unstable = unstable || (row["result"].text() == "fails" && row["name"].text() == "stability");
  }
  if (request.json) {
    Node report = Node::table({{kind_name(plugin.kind), subject.choice.values},
                               {"seed", static_cast<std::int64_t>(request.seed)},
                               {"passed", broken.empty()},
                               {"audits", rows}});
    if (names_left_out) {
      report.update(Node::table({{"equations", subject.equations.values}, {"left_out", left_out}}));
    }
    output << to_json(report);
  } else {
    const std::string passed = "passed: every requirement and every claim holds";
    const std::string remark = unstable ? ". But it is UNSTABLE in a default run; it does not claim stability" : "";
    output << printable(plugin.title() + (names_equations ? " for the " + subject.equations.plugin->title() : ""))
           << '\n'
           << table_of(rows, findings) << (names_left_out ? left_out_text(left_out) : "")
           << (broken.empty() ? passed + remark : "FAILED: " + joined(broken)) << '\n';
  }
  return broken.empty();
}

}  // namespace fluxlab::host
