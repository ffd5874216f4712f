#include "framework/compare/contestants.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <fluxlab/errors.hpp>
#include <fluxlab/io/text.hpp>

#include "framework/config/overlay.hpp"
#include "framework/config/toml.hpp"
#include "framework/study/schemes.hpp"
#include "framework/text/spelling.hpp"

namespace fluxlab::host {
namespace {

constexpr std::array compared_kinds{Kind::flux, Kind::reconstruction, Kind::method};

/// The first of those kinds that has the name.
Kind kind_with(const std::string& name, const std::string& given_kind, const Registry& registry) {
  std::vector<Kind> kinds(compared_kinds.begin(), compared_kinds.end());
  if (!given_kind.empty()) {
    std::erase_if(kinds, [&](Kind kind) { return kind != parse_kind(given_kind); });
  }
  if (kinds.empty()) {
    throw InputError(fmt::format("--kind cannot be {}: fluxes, reconstructions and methods are compared", given_kind));
  }
  for (const Kind kind : kinds) {
    if (!registry.named(kind, name).empty()) {
      return kind;
    }
  }
  std::vector<std::string> names;
  for (const PluginPointer& plugin : registry.plugins()) {
    if (std::ranges::count(kinds, plugin->kind) > 0) {
      names.push_back(plugin->description.name);
    }
  }
  const std::string meant = nearest_word(name, names);
  throw InputError(
      registry.describe_unknown(meant.empty() ? kinds.front() : kind_with(meant, given_kind, registry), name, nullptr));
}

SchemeChoice read_contestant(const std::string& word, const std::string& given_kind, const Registry& registry) {
  const Location place{"the argument " + word};
  const Node parsed = parse_value(word, place);
  const Node plugin = parsed.is_table() ? parsed : Node(word).locate(place);
  if (plugin.is_table() && !plugin["name"].is_text()) {
    throw InputError(place.precede(R"(it needs a name, as in { name = "vfv", epsilon = 0.4 })"));
  }
  const std::string name = lower_case(trimmed(plugin.is_table() ? plugin["name"].text() : word));
  const Kind kind = kind_with(name, given_kind, registry);
  // The defaults of the midpoint rule are for first order, and every reconstruction is unstable with Euler's method.
  return {name + parameters_in_label(plugin), kind_name(kind), plugin,
          kind == Kind::reconstruction ? Node::table({{"integrator", "ssprk3"}}) : Node()};
}

}  // namespace

std::vector<SchemeChoice> read_contestants(const std::vector<std::string>& words, const std::string& kind,
                                           const Registry& registry, const Node& settings) {
  std::vector<SchemeChoice> choices;
  for (const std::string& word : words) {
    const SchemeChoice choice = read_contestant(word, kind, registry);
    if (settings[choice.key].is_text() || settings[choice.key]["name"].given()) {
      throw InputError(
          fmt::format("--set cannot name the {} here: that would replace those that are to be compared", choice.key));
    }
    if (std::ranges::count(choices, choice.label, &SchemeChoice::label) > 0) {
      throw InputError(fmt::format("the {} '{}' is named twice", choice.key, choice.label));
    }
    if (!choices.empty() && (choice.key == "flux") != (choices.front().key == "flux")) {
      throw InputError(fmt::format(
          "the {} '{}' and the {} '{}' take different tests; compare fluxes by themselves, or write a study",
          choices.front().key, choices.front().label, choice.key, choice.label));
    }
    choices.push_back(choice);
  }
  return choices;
}

void replace_schemes(Node& root, const std::vector<SchemeChoice>& choices) {
  for (const SchemeChoice& choice : choices) {
    root.erase(choice.key);
  }
  Node schemes = Node::list();
  for (const SchemeChoice& choice : choices) {
    Node scheme = Node::table({{"label", choice.label}, {choice.key, choice.plugin}});
    for (const std::string& part : choice.other_parts.keys()) {
      if (!root[part].given() && !root["method"].given()) {  // a method has defaults of its own
        scheme.entry(part) = choice.other_parts[part];
      }
    }
    schemes.append(std::move(scheme));
  }
  Node& table = root.entry("study");
  for (const char* key : {"fluxes", "scheme", "sweep"}) {
    table.erase(key);
  }
  table.entry("scheme") = std::move(schemes);
}

}  // namespace fluxlab::host
