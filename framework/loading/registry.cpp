#include "framework/loading/registry.hpp"

#include <fmt/format.h>

#include <fluxlab/errors.hpp>
#include <fluxlab/io/text.hpp>
#include <functional>
#include <iterator>
#include <set>
#include <tuple>

#include "framework/loading/build_cache.hpp"
#include "framework/loading/equations.hpp"
#include "framework/loading/families.hpp"
#include "framework/loading/kept_copies.hpp"
#include "framework/loading/variants.hpp"
#include "framework/system/log.hpp"
#include "framework/system/machine.hpp"
#include "framework/text/lists.hpp"
#include "framework/text/spelling.hpp"

namespace fluxlab::host {
namespace {

/// Every sample of an ensemble looks up all its names, and most candidates are ruled out by their length.
bool equals_in_lower_case(const std::string& name, const std::string& lower) {
  return name.size() == lower.size() && lower_case(name) == lower;
}

bool share_equations(const PluginInfo& one, const PluginInfo& other) {
  return one.served.empty() ||
         std::ranges::any_of(one.served, [&](const std::string& equations) { return other.serves(equations); });
}

/// Of several that serve the equations under one name, the greatest wins.
auto precedence_of(const PluginInfo& plugin) {
  return std::tuple(!plugin.is_bundled, !plugin.served.empty(), !stands_for_variables(plugin.description.name));
}

/// With the variable that each is for.
std::vector<std::pair<std::string, std::string>> offered_names(const PluginInfo& plugin, const Equations* equations) {
  if (equations == nullptr) {
    return {{plugin.description.name, ""}};
  }
  return plugin.serves(equations->name()) ? member_names(plugin, *equations)
                                          : decltype(offered_names(plugin, equations))();
}

std::set<Path> libraries_in(const Path& entry) {
  std::error_code error;
  const Path found = std::filesystem::canonical(entry, error);
  if (!error && !std::filesystem::is_directory(found)) {
    return {found};
  }
  std::set<Path> files;
  if (!error) {
    files = {std::filesystem::directory_iterator(found, error), {}};
  }
  if (error) {
    throw InputError(fmt::format("cannot search {} for plugins: {}", entry.string(), error.message()));
  }
  std::erase_if(files, [](const Path& file) { return file.extension() != ".so" || is_variant(file); });
  return files;
}

}  // namespace

Registry::Registry(const std::vector<Path>& search_path) {
  std::vector<Path> entries = search_path;
  // Empty entries are dropped: unlike in PATH, they must not mean the current folder.
  for (const std::string& entry : split(environment_variable("FLUXLAB_PLUGIN_PATH"), ':')) {
    if (std::error_code error; std::filesystem::exists(entry, error)) {
      entries.emplace_back(entry);
    } else {
      log_warning(fmt::format("FLUXLAB_PLUGIN_PATH names {}, which does not exist", entry));
    }
  }
  entries.push_back(bundled_plugin_folder());
  warn_if_built_for_another_processor(entries.back());
  std::set<Path> seen;
  for (const Path& entry : entries) {
    for (const Path& file : libraries_in(entry)) {
      std::error_code error;
      const Path real = std::filesystem::canonical(file, error);
      if (seen.insert(error ? file : real).second) {
        add(load(error ? file : real));
      }
    }
  }
  std::stable_sort(plugins_.begin(), plugins_.end(), [](const PluginPointer& a, const PluginPointer& b) {
    return std::tie(a->kind, a->description.name) < std::tie(b->kind, b->description.name);
  });
}

std::vector<PluginPointer> Registry::load(const Path& file) {
  const bool is_source = is_plugin_source(file);
  const Path library = is_source ? library_for_source(file) : best_variant(file);
  try {
    return load_library(library, is_source ? file : library);
  } catch (const InputError& cause) {
    if (is_source) {
      throw InputError(fmt::format("{} was refused: {}", file.string(), cause.what()));
    }
    refusals_.push_back(fmt::format("the library {} was refused: {}", library.string(), cause.what()));
    log_warning(refusals_.back());
    return {};
  }
}

void Registry::add(const std::vector<PluginPointer>& loaded) {
  for (const PluginPointer& plugin : loaded) {
    const std::string name = lower_case(plugin->description.name);
    bool is_shadowed = false;
    for (const PluginPointer& earlier : plugins_) {
      if (earlier->kind != plugin->kind || !equals_in_lower_case(earlier->description.name, name) ||
          !share_equations(*earlier, *plugin)) {
        continue;
      }
      // A stored case names copies of its plugins, and may be run with the originals on the path. The first one wins.
      if (precedence_of(*earlier) == precedence_of(*plugin) &&
          (is_kept_copy(earlier->file) || is_kept_copy(plugin->file))) {
        log_note(fmt::format("{} comes before {} on the path", earlier->file.string(), plugin->file.string()));
        is_shadowed = true;
        break;
      }
      if (precedence_of(*earlier) == precedence_of(*plugin)) {
        throw InputError(fmt::format("the {} is in both {} and {}; rename one", plugin->title(), earlier->file.string(),
                                     plugin->file.string()));
      }
      // A later version may bundle a name that the user's own plugin already has.
      if (const PluginInfo& own = plugin->is_bundled ? *earlier : *plugin; earlier->is_bundled != plugin->is_bundled) {
        log_warning(fmt::format("the {} of {} replaces the bundled one", own.title(), own.file.string()));
      }
    }
    if (!is_shadowed) {
      plugins_.push_back(plugin);
    }
  }
}

PluginPointer Registry::find(Kind kind, std::string_view name, const Equations* equations) const {
  const std::string wanted = lower_case(trimmed(name));
  PluginPointer best;
  std::string meant;
  for (const PluginPointer& plugin : plugins_) {
    if (plugin->kind != kind || (best && precedence_of(*plugin) <= precedence_of(*best))) {
      continue;
    }
    for (const auto& [known, variable] : offered_names(*plugin, equations)) {
      if (equals_in_lower_case(known, wanted)) {
        best = plugin;
        meant = variable;
      }
    }
  }
  return best && equations != nullptr ? member_of(best, meant, *equations) : best;
}

std::vector<PluginPointer> Registry::named(Kind kind, std::string_view name) const {
  const std::string wanted = lower_case(trimmed(name));
  std::vector<PluginPointer> found;
  std::ranges::copy_if(plugins_, std::back_inserter(found), [&](const PluginPointer& plugin) {
    return plugin->kind == kind && equals_in_lower_case(plugin->description.name, wanted);
  });
  if (!std::ranges::all_of(found, &PluginInfo::is_bundled)) {
    std::erase_if(found, std::mem_fn(&PluginInfo::is_bundled));
  }
  return found;
}

std::vector<std::string> Registry::names_for(Kind kind, const Equations* equations) const {
  std::set<std::string> names;
  for (const PluginPointer& plugin : plugins_) {
    if (plugin->kind == kind) {
      for (const auto& member : offered_names(*plugin, equations)) {
        names.insert(member.first);
      }
    }
  }
  return {names.begin(), names.end()};
}

std::vector<PluginPointer> Registry::plugins_for(const Equations& equations) const {
  std::vector<PluginPointer> found;
  for (const KindInfo& row : kinds()) {
    for (const std::string& name : names_for(row.kind, &equations)) {
      // Of two names that differ only in letter case, one wins.
      if (PluginPointer plugin = find(row.kind, name, &equations); plugin->description.name == name) {
        found.push_back(std::move(plugin));
      }
    }
  }
  return found;
}

std::string Registry::describe_unknown(Kind kind, const std::string& name, const Equations* equations) const {
  const std::vector<std::string> names = names_for(kind, equations);
  if (const std::vector<PluginPointer> others = named(kind, name); !others.empty() && equations != nullptr) {
    std::vector<std::string> served;
    for (const PluginPointer& plugin : others) {
      served.insert(served.end(), plugin->served.begin(), plugin->served.end());
    }
    return fmt::format("the {} is for the equations '{}', and this case has '{}'. For those there are: {}",
                       others.front()->title(), joined(served, "' and '"), equations->name(),
                       names.empty() ? "none" : joined(names));
  }
  std::string message = fmt::format("unknown {} plugin '{}'{}", kind_name(kind), name, suggestion(name, names));
  message += nearest_word(name, names).empty()
                 ? ". One of your own needs --plugin-path, with its source file or the folder of its library"
                 : "";
  for (const std::string& refusal : refusals_) {
    message += "\n  perhaps because " + refusal;
  }
  return message;
}

}  // namespace fluxlab::host
