// Opening one shared library and reading what it declares.
#pragma once

#include <algorithm>
#include <cstring>
#include <memory>

#include "framework/loading/kinds.hpp"
#include "framework/system/files.hpp"

namespace fluxlab::host {

/// Whoever holds this keeps the library loaded.
struct PluginInfo {
  std::shared_ptr<const void> library;
  Path file;         ///< the library, or the source file that it was compiled from
  std::string hash;  ///< of the library when it was loaded: it may be rebuilt during a long study
  Kind kind = Kind::flux;
  Description description;
  fluxlab_plugin exported{};

  /// "flux 'godunov'".
  [[nodiscard]] std::string title() const { return kind_name(kind) + " '" + description.name + "'"; }
};

using PluginPointer = std::shared_ptr<const PluginInfo>;

/// All of the library's plugins, or an InputError with the cause: never some of them. Messages name `origin`.
std::vector<PluginPointer> load_library(const Path& file, const Path& origin);

/// A struct of the ABI that may be shorter or longer than this host's: what it lacks is zero.
template <class Struct>
Struct read_sized(const void* source) {
  Struct copy{};
  std::memcpy(&copy, source, std::min(*static_cast<const std::size_t*>(source), sizeof(Struct)));
  return copy;
}

/// A zeroed struct of the ABI that carries its size.
template <class Struct>
Struct sized() {
  Struct value{};
  value.size = sizeof(Struct);
  return value;
}

/// The host library's own file. Everything that is installed with it is found from there.
Path host_library_file();
Path bundled_plugin_folder();
Path shared_data_folder();

}  // namespace fluxlab::host
