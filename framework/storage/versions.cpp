#include "framework/storage/versions.hpp"

#include <fmt/format.h>

#include <fluxlab/host.hpp>

#include "framework/config/toml.hpp"
#include "framework/loading/method_handle.hpp"
#include "framework/setup/stored_case.hpp"
#include "framework/storage/compilers.hpp"
#include "framework/system/log.hpp"
#include "framework/system/machine.hpp"

namespace fluxlab::host {

std::string version() { return FLUXLAB_VERSION; }

std::vector<const Instance*> called_instances(const std::vector<const Instance*>& instances) {
  std::vector<const Instance*> called;
  const fluxlab_method_defaults* parts = nullptr;
  const Instance* second_flux = nullptr;
  for (const Instance* instance : instances) {
    const Kind kind = instance->plugin().kind;
    if (kind == Kind::method) {
      const auto* method = static_cast<const MethodHandle*>(instance);  // NOLINT(*-static-cast-downcast): by its kind
      parts = &method->defaults();
      second_flux = method->second_flux();
    }
    const bool stands_in = parts != nullptr && ((kind == Kind::flux && parts->flux[0] == '\0') ||
                                                (kind == Kind::reconstruction && parts->reconstruction[0] == '\0') ||
                                                (kind == Kind::integrator && parts->integrator[0] == '\0'));
    if (!stands_in || instance == second_flux) {
      called.push_back(instance);
    }
  }
  return called;
}

Node without_stand_ins(Node resolved, const std::vector<const Instance*>& instances) {
  const std::vector<const Instance*> called = called_instances(instances);
  for (const Instance* instance : instances) {
    const Kind kind = instance->plugin().kind;
    if (std::ranges::none_of(called, [&](const Instance* one) { return one->plugin().kind == kind; })) {
      resolved.erase(kind_name(kind));
    }
  }
  return resolved;
}

Node versions_of(const std::vector<const Instance*>& instances) {
  Node plugins = Node::list();
  for (const Instance* instance : called_instances(instances)) {
    const PluginInfo& plugin = instance->plugin();
    const Node entry = Node::table({{"kind", kind_name(plugin.kind)},
                                    {"name", plugin.description.name},
                                    {"version", plugin.description.version},
                                    {"library", plugin.file.filename().string()},
                                    {"hash", plugin.hash},
                                    {"compiler", compiler_of(plugin)}});
    if (std::find(plugins.items().begin(), plugins.items().end(), entry) == plugins.items().end()) {
      plugins.append(entry);
    }
  }
  return Node::table({{"fluxlab", version()},
                      {"abi", FLUXLAB_ABI_VERSION},
                      {"compiler", compiler_of_program()},
                      {"instruction_set", instruction_set_name(instruction_set())},
                      {"plugins", plugins}});
}

void warn_of_rebuilt_plugins(const Node& earlier_versions, const std::vector<const Instance*>& instances) {
  const Node versions = versions_of(instances);
  const std::vector<Node>& earlier = earlier_versions["plugins"].items();
  for (const Node& plugin : versions["plugins"].items()) {
    if (std::ranges::none_of(earlier, [&](const Node& entry) { return entry["hash"] == plugin["hash"]; })) {
      log_warning(fmt::format(
          "the library {} is not the one that wrote the checkpoint; the last digits may differ from an unbroken run",
          plugin["library"].text()));
    }
  }
}

Node hashes_of_data(const std::vector<const Instance*>& instances) {
  Node hashes = Node::list();
  for (const auto& [key, path] : data_files(instances)) {
    Node file = Node::table({{"key", key}, {"hash", ""}});
    try {
      if (!std::filesystem::is_other(path)) {  // a pipe can be read only once
        file.entry("hash") = hash_path(path);
      }
    } catch (const std::runtime_error& error) {
      log_warning(fmt::format("a change of {} will not be noticed: {}", key, error.what()));
    }
    hashes.append(file);
  }
  return hashes;
}

void warn_of_changed_data(const Node& earlier_versions, const Node& hashes) {
  const Node& earlier = earlier_versions["data"];
  for (const Node& file : hashes.items()) {
    if (std::ranges::count(earlier.items(), file) == 0) {
      log_warning(fmt::format("the file that {} names {} since the checkpoint; the run goes on from the stored state",
                              file["key"].text(), earlier.given() ? "has changed" : "may have changed"));
    }
  }
}

bool differs_in_release_only(const Node& earlier_versions, const std::vector<const Instance*>& instances) {
  const std::vector<Node>& earlier = earlier_versions["plugins"].items();
  const auto unchanged = [&](const Instance* instance) {
    const PluginInfo& plugin = instance->plugin();
    const auto stored = std::ranges::find_if(earlier, [&](const Node& entry) {
      return entry["kind"].text() == kind_name(plugin.kind) && entry["name"].text() == plugin.description.name;
    });
    if (plugin.is_bundled) {
      return stored == earlier.end() || (*stored)["version"] == earlier_versions["fluxlab"];
    }
    return stored != earlier.end() && (*stored)["hash"].text() == plugin.hash;
  };
  return std::ranges::all_of(called_instances(instances), unchanged) &&
         earlier_versions["data"].items() == hashes_of_data(instances).items();
}

const std::string& fingerprint_of_program() {
  static const std::string hash = hash_path(host_library_file());
  return hash;
}

std::string fingerprint(const Node& settings, const std::vector<const Instance*>& instances) {
  std::string text = to_toml(settings) + fingerprint_of_program() + to_toml_value(hashes_of_data(instances));
  for (const Instance* instance : instances) {
    text += instance->plugin().hash;
  }
  return hash_text(text);
}

}  // namespace fluxlab::host
