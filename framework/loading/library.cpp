#include "framework/loading/library.hpp"

#include <elf.h>
#include <fmt/format.h>

#include <boost/dll/runtime_symbol_info.hpp>
#include <boost/dll/shared_library.hpp>
#include <fluxlab/errors.hpp>
#include <fstream>
#include <system_error>

#include "framework/loading/declaration.hpp"

namespace fluxlab::host {
namespace {

/// The dynamic loader maps a half-written library and then dies of a bus error.
void check_file_is_whole(const Path& file) {
  std::error_code error;
  const std::uintmax_t size = std::filesystem::file_size(file, error);
  if (error || size == 0) {
    throw InputError(error ? error.message() : "the file is empty");
  }
  Elf64_Ehdr header{};
  std::ifstream(file, std::ios::binary).read(reinterpret_cast<char*>(&header), sizeof(header));
  if (std::memcmp(header.e_ident, ELFMAG, SELFMAG) == 0 && header.e_ident[EI_CLASS] == ELFCLASS64 &&
      header.e_shoff + std::uint64_t{header.e_shnum} * header.e_shentsize > size) {
    throw InputError("the file is truncated");
  }
}

std::shared_ptr<boost::dll::shared_library> open_library(const Path& file) {
  check_file_is_whole(file);
  try {
    // Binding now turns a missing symbol into a refusal instead of a crash in the middle of a run.
    return std::make_shared<boost::dll::shared_library>(file, boost::dll::load_mode::rtld_now);
  } catch (const std::exception& failure) {
    const std::string message = failure.what();
    const std::string marker = "dlerror: ";
    const std::size_t start = message.find(marker);
    throw InputError(start == std::string::npos
                         ? message
                         : message.substr(start + marker.size(), message.rfind(')') - start - marker.size()));
  }
}

}  // namespace

std::vector<PluginPointer> load_library(const Path& file, const Path& origin) {
  const auto library = open_library(file);
  if (!library->has("fluxlab_entry")) {
    throw InputError("it does not export fluxlab_entry; end its source with FLUXLAB_EXPORT_PLUGINS(...)");
  }
  const fluxlab_library* exported = library->get<const fluxlab_library*()>("fluxlab_entry")();
  if (exported == nullptr) {
    throw InputError("its fluxlab_entry failed");
  }
  if (exported->abi_version != FLUXLAB_ABI_VERSION) {
    throw InputError(fmt::format("it has ABI version {}, and this fluxlab knows version {}", exported->abi_version,
                                 FLUXLAB_ABI_VERSION));
  }
  if (exported->size < offsetof(fluxlab_library, plugins) + sizeof(void*) || exported->plugin_count < 1 ||
      exported->plugins == nullptr) {
    throw InputError("it declares no plugins");
  }
  const std::string hash = hash_path(file);
  std::error_code error;
  const bool is_bundled = std::filesystem::equivalent(origin.parent_path(), bundled_plugin_folder(), error);
  std::vector<PluginPointer> plugins;
  for (const fluxlab_plugin* declared : std::span(exported->plugins, exported->plugin_count)) {
    PluginInfo info = read_declaration(declared);
    info.library = library;
    info.file = origin;
    info.hash = hash;
    info.is_bundled = is_bundled;
    plugins.push_back(std::make_shared<const PluginInfo>(std::move(info)));
  }
  return plugins;
}

Path host_library_file() {
  static const Path file = std::filesystem::canonical(boost::dll::this_line_location());
  return file;
}

Path bundled_plugin_folder() { return host_library_file().parent_path() / "fluxlab" / "plugins"; }
Path shared_data_folder() { return host_library_file().parent_path().parent_path() / "share" / "fluxlab"; }

}  // namespace fluxlab::host
