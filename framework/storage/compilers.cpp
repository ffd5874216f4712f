#include "framework/storage/compilers.hpp"

#include <dlfcn.h>
#include <elf.h>

#include <array>
#include <fstream>
#include <map>
#include <mutex>

#include "framework/text/lists.hpp"

namespace fluxlab::host {
namespace {

template <class Struct>
Struct struct_at(std::ifstream& file, std::uint64_t offset) {
  Struct value{};
  file.seekg(static_cast<std::streamoff>(offset)).read(reinterpret_cast<char*>(&value), sizeof(value));
  return value;
}

std::string comment_section(const Path& library) {
  constexpr std::uint64_t most_bytes = 4096;
  constexpr auto wanted = std::to_array(".comment");
  std::ifstream file(library, std::ios::binary);
  const auto header = struct_at<Elf64_Ehdr>(file, 0);
  const auto section = [&](std::uint64_t index) {
    return struct_at<Elf64_Shdr>(file, header.e_shoff + index * header.e_shentsize);
  };
  const std::uint64_t names = section(header.e_shstrndx).sh_offset;
  // Linkers put it near the end, and every run asks this of a dozen libraries.
  for (std::uint64_t count = header.e_shnum; count > 0 && file; --count) {
    const Elf64_Shdr one = section(count - 1);
    if (struct_at<std::array<char, wanted.size()>>(file, names + one.sh_name) == wanted) {
      std::string text(std::min(one.sh_size, most_bytes), '\0');
      file.seekg(static_cast<std::streamoff>(one.sh_offset)).read(text.data(), std::ssize(text));
      return text;
    }
  }
  return "";
}

std::string compilers_in(const Path& library) {
  const std::vector<std::string> names = split(comment_section(library), '\0');
  return names.empty() ? "unknown" : joined(names, "; ");
}

}  // namespace

std::string compiler_of(const PluginInfo& plugin) {
  static std::mutex one_reader;
  static std::map<std::string, std::string> by_hash;
  const std::scoped_lock lock(one_reader);
  const auto [place, is_new] = by_hash.try_emplace(plugin.hash);
  if (is_new) {
    Dl_info library{};  // `plugin.file` may be a source
    place->second = compilers_in(dladdr(plugin.exported.functions, &library) != 0 ? library.dli_fname : plugin.file);
  }
  return place->second;
}

std::string compiler_of_program() {
  static const std::string names = compilers_in(host_library_file());
  return names;
}

}  // namespace fluxlab::host
