#include "framework/commands/catalogue.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <fluxlab/errors.hpp>
#include <fluxlab/io/text.hpp>

#include "framework/commands/specimens.hpp"
#include "framework/config/builtin_tables.hpp"
#include "framework/config/checker.hpp"
#include "framework/text/lists.hpp"
#include "framework/text/spelling.hpp"
#include "framework/text/terminal.hpp"

namespace fluxlab::host {
namespace {

using TextRows = std::vector<std::vector<std::string>>;

TextRows parameter_rows(const std::vector<Parameter>& parameters) {
  TextRows rows{{"key", "type", "default", "range", "meaning"}};
  for (const Parameter& parameter : parameters) {
    const char* const without_default = parameter.optional ? "" : "required";
    rows.push_back({parameter.name, type_name(parameter.type),
                    parameter.default_value.empty() ? without_default : parameter.default_value,
                    joined(split(parameter.range, '|')), parameter.meaning});
  }
  return rows;
}

/// What a case of the Euler equations can name, with their variables filled in; and then as declared, what else serves
/// other equations.
struct Catalogue {
  explicit Catalogue(const Registry& registry) : usual(members_for(registry, *all_specimens(registry).front())) {
    for (const PluginPointer& plugin : registry.plugins()) {
      const bool is_replaced =
          std::ranges::any_of(registry.named(plugin->kind, plugin->description.name), [&](const PluginPointer& own) {
            return plugin->is_bundled && !own->is_bundled && (own->served.empty() || own->served == plugin->served);
          });
      if (std::ranges::count(usual, plugin) == 0 && plugin->served != std::vector<std::string>{default_equations} &&
          !is_replaced) {
        further.push_back(plugin);
      }
    }
  }

  /// By kind and name.
  [[nodiscard]] std::vector<PluginPointer> all() const {
    std::vector<PluginPointer> both = usual;
    both.insert(both.end(), further.begin(), further.end());
    std::ranges::stable_sort(both, {}, [](const PluginPointer& plugin) {
      return std::pair(&kind_info(plugin->kind), plugin->description.name);
    });
    return both;
  }

  std::vector<PluginPointer> usual;
  std::vector<PluginPointer> further;
};

std::string variable_list(const std::vector<NamedVariable>& variables) {
  std::vector<std::string> names;
  for (const NamedVariable& variable : variables) {
    const std::string fallback = variable.default_value.empty() ? "" : " (by default " + variable.default_value + ")";
    names.push_back(variable.name + (variable.is_vector() ? " (a vector)" : fallback));
  }
  return joined(names);
}

using Facts = std::vector<std::pair<std::string, std::string>>;

Facts facts_of_equations(const Equations& equations, const Registry& registry) {
  std::vector<std::string> gifts;
  for (const auto& [operation, words] :
       {std::pair(Operation::entropy, "an entropy"), std::pair(Operation::to_waves, "eigenvectors"),
        std::pair(Operation::riemann, "an exact Riemann solution"), std::pair(Operation::source, "a source")}) {
    if (equations.has(operation)) {
      gifts.emplace_back(words);
    }
  }
  const std::vector<PluginPointer> plugins = offered_to(equations, registry);
  const auto names_of_kind = [&](Kind kind, bool own) {
    std::vector<std::string> names;
    for (const PluginPointer& plugin : plugins) {
      if (plugin->kind == kind && plugin->served.empty() != own) {
        names.push_back(plugin->description.name);
      }
    }
    return joined(names);
  };
  return {{"primitive variables", variable_list(equations.primitive_variables())},
          {"conserved variables", variable_list(equations.conserved_variables())},
          {"states", equations.requirement()},
          {"they give", joined(gifts)},
          {"default upwind flux", equations.traits().upwind_flux},
          {"own fluxes", names_of_kind(Kind::flux, true)},
          {"general fluxes", names_of_kind(Kind::flux, false)},
          {"own problems", names_of_kind(Kind::initial, true)},
          {"own sources", names_of_kind(Kind::source, true)}};
}

/// Those that are not empty.
Facts plugin_facts(const PluginPointer& plugin, const Registry& registry) {
  const EquationsPointer equations =
      plugin->kind == Kind::equations ? specimen_of(plugin->description.name, registry) : nullptr;
  Facts facts =
      equations ? facts_of_equations(*equations, registry) : Facts{{"equations", joined(served_names(*plugin))}};
  std::erase_if(facts, [](const auto& fact) { return fact.second.empty(); });
  return facts;
}

std::string details_of(const PluginPointer& plugin, const Registry& registry) {
  const Description& description = plugin->description;
  std::string text = printable(plugin->title()) + "\n" + wrapped(description.summary);
  text += description.citation.empty() ? "" : wrapped("citation: " + description.citation);
  text += description.claims.empty() ? "" : wrapped("claims: " + description.claims);
  for (const auto& [subject, fact] : plugin_facts(plugin, registry)) {
    text += wrapped(fmt::format("{}: {}", subject, fact));
  }
  text += printable(fmt::format("  library: {}{}\n", plugin->file.string(),
                                description.version.empty() ? "" : ", version " + description.version));
  return text + (description.parameters.empty() ? "  no parameters\n"
                                                : aligned_table(parameter_rows(description.parameters), 5));
}

/// The kind, name, library, equations and parameters.
std::vector<std::string> overview_row(const PluginPointer& plugin) {
  std::vector<std::string> keys;
  keys.reserve(plugin->description.parameters.size());
  for (const Parameter& parameter : plugin->description.parameters) {
    keys.push_back(parameter.name);
  }
  const bool bundled = std::filesystem::equivalent(plugin->file.parent_path(), bundled_plugin_folder());
  return {kind_name(plugin->kind), plugin->description.name,
          bundled ? plugin->file.filename().string() : plugin->file.string(), joined(served_names(*plugin), ","),
          joined(keys, ",")};
}

std::string overview(const Registry& registry) {
  const Catalogue catalogue(registry);
  TextRows usual{{"kind", "name", "library", "equations", "parameters"}};
  for (const PluginPointer& plugin : catalogue.usual) {
    usual.push_back(overview_row(plugin));
  }
  TextRows further{{"equations", "kind", "name", "library", "parameters"}};
  for (const PluginPointer& plugin : catalogue.further) {
    const std::vector<std::string> row = overview_row(plugin);
    for (const std::string& equations : served_names(*plugin)) {
      if (equations != default_equations) {
        further.push_back({equations, row[0], row[1], row[2], row[4]});
      }
    }
  }
  std::ranges::stable_sort(further.begin() + 1, further.end(), {}, [](const auto& row) { return row.front(); });
  return aligned_table(usual, 5) + "For other equations than Euler's, beside those above that serve them:\n" +
         aligned_table(further, 5) +
         printable(fmt::format("Libraries without a folder are in {}.\n", bundled_plugin_folder().string())) +
         "`fluxlab plugins NAME` describes one plugin, or all of one kind.\n";
}

std::string markdown_text(const std::string& text) {
  std::string escaped;
  for (const char letter : printable(text)) {
    escaped += std::string_view("\\`*[]<>|&").find(letter) == std::string_view::npos ? "" : "\\";
    escaped += letter == '\n' ? ' ' : letter;
  }
  return escaped;
}

std::string markdown_table(const std::vector<Parameter>& parameters) {
  TextRows rows = parameter_rows(parameters);
  rows.insert(rows.begin() + 1, std::vector<std::string>(rows.front().size(), "---"));
  std::string text = "\n";
  for (std::vector<std::string>& row : rows) {
    std::transform(row.begin(), row.end(), row.begin(), markdown_text);
    text += "| " + joined(row, " | ") + " |\n";
  }
  return parameters.empty() ? "" : text;
}

}  // namespace

std::string describe_plugins(const Registry& registry, const std::string& name) {
  if (name.empty()) {
    return overview(registry);
  }
  std::vector<std::string> blocks;
  std::vector<std::string> known = kind_names();
  for (const PluginPointer& plugin : Catalogue(registry).all()) {
    known.push_back(plugin->description.name);
    if (lower_case(name) == lower_case(plugin->description.name) || lower_case(name) == kind_name(plugin->kind)) {
      blocks.push_back(details_of(plugin, registry));
    }
  }
  // A name such as depth_l1 exists only with some equations.
  for (const EquationsPointer& equations : all_specimens(registry)) {
    for (const PluginPointer& plugin : members_for(registry, *equations)) {
      if (blocks.empty() && lower_case(name) == lower_case(plugin->description.name)) {
        blocks.push_back(details_of(plugin, registry));
      }
    }
  }
  if (blocks.empty()) {
    throw InputError(fmt::format("no plugin or kind is named '{}'{}", name, suggestion(name, known)));
  }
  return joined(blocks, "\n");
}

std::string plugins_markdown(const Registry& registry) {
  std::string text = "# Plugin catalogue\n\nThe output of `fluxlab plugins --markdown`.\n";
  const PluginInfo* previous = nullptr;
  for (const PluginPointer& plugin : Catalogue(registry).all()) {
    const Description& description = plugin->description;
    text += previous != nullptr && previous->kind == plugin->kind
                ? ""
                : fmt::format("\n## Kind: {}\n", kind_name(plugin->kind));
    text += fmt::format("\n### {}\n\n{}\n", markdown_text(description.name), markdown_text(description.summary));
    text += description.citation.empty() ? "" : fmt::format("Source: {}.\n", markdown_text(description.citation));
    text += description.claims.empty()
                ? ""
                : fmt::format("Claims: {}.\n", markdown_text(joined(split(description.claims, ' '))));
    for (auto [subject, fact] : plugin_facts(plugin, registry)) {
      subject.front() = static_cast<char>(std::toupper(subject.front()));
      text += fmt::format("{}: {}.\n", subject, markdown_text(fact));
    }
    text += markdown_table(description.parameters);
    previous = plugin.get();
  }
  return text;
}

std::string keys_markdown() {
  std::string text =
      "# Built-in keys\n\nThe output of `fluxlab schema --markdown`. [Cases](cases.md) and [studies](studies.md) "
      "describe the keys that name plugins.\n";
  for (const BuiltinTable& table : builtin_tables()) {
    text += fmt::format("\n## {}\n{}", table.name, markdown_table(table.keys));
  }
  return text;
}

}  // namespace fluxlab::host
