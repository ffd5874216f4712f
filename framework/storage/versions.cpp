#include "framework/storage/versions.hpp"

#include <fmt/format.h>

#include <fluxlab/host.hpp>

#include "framework/config/toml.hpp"
#include "framework/system/log.hpp"
#include "framework/system/machine.hpp"

namespace fluxlab::host {

std::string version() { return FLUXLAB_VERSION; }

Node versions_of(const std::vector<const Instance*>& instances) {
  Node plugins = Node::list();
  for (const Instance* instance : instances) {
    const PluginInfo& plugin = instance->plugin();
    const Node entry = Node::table({{"kind", kind_name(plugin.kind)},
                                    {"name", plugin.description.name},
                                    {"version", plugin.description.version},
                                    {"library", plugin.file.filename().string()},
                                    {"hash", plugin.hash}});
    if (std::find(plugins.items().begin(), plugins.items().end(), entry) == plugins.items().end()) {
      plugins.append(entry);
    }
  }
  return Node::table({{"fluxlab", version()},
                      {"abi", FLUXLAB_ABI_VERSION},
                      {"instruction_set", instruction_set_name(instruction_set())},
                      {"plugins", plugins}});
}

void warn_of_rebuilt_plugins(const Node& earlier_versions, const std::vector<const Instance*>& instances) {
  const Node versions = versions_of(instances);
  const std::vector<Node>& earlier = earlier_versions["plugins"].items();
  for (const Node& plugin : versions["plugins"].items()) {
    if (std::find(earlier.begin(), earlier.end(), plugin) == earlier.end()) {
      log_warning(fmt::format(
          "the library {} is not the one that wrote the checkpoint; the last digits may differ from an unbroken run",
          plugin["library"].text()));
    }
  }
}

std::string fingerprint(const Node& settings, const std::vector<const Instance*>& instances) {
  static const std::string host_hash = hash_path(host_library_file());
  std::string text = to_toml(settings) + host_hash;
  for (const Instance* instance : instances) {
    text += instance->plugin().hash;
    for (const Parameter& parameter : instance->plugin().description.parameters) {
      if (const Node& value = instance->choice().values[parameter.name];
          parameter.type == Type::path && value.given()) {
        text += hash_path(value.text());
      }
    }
  }
  return hash_text(text);
}

}  // namespace fluxlab::host
