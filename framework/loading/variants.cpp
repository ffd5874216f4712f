#include "framework/loading/variants.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <fstream>

#include "framework/system/log.hpp"
#include "framework/system/machine.hpp"

namespace fluxlab::host {
namespace {

Path variant_file(const Path& plain, InstructionSet set) {
  return Path(plain).replace_extension(instruction_set_name(set) + ".so");
}

/// fluxlab_add_plugin ends each variant with a stamp of its contents, and NAME.so with those of its variants too.
/// Empty for a library that was built otherwise, or stripped.
std::string stamps_of(const Path& library) {
  constexpr std::streamoff most_bytes = 256;
  std::ifstream file(library, std::ios::binary | std::ios::ate);
  std::string end(std::clamp<std::streamoff>(file.tellg(), 0, most_bytes), '\0');
  file.seekg(-std::ssize(end), std::ios::end).read(end.data(), std::ssize(end));
  return end.substr(std::min(end.find("fluxlab-build "), end.size()));
}

bool built_together(const Path& plain, const Path& variant) {
  const std::string listed = stamps_of(plain);
  const std::string own = stamps_of(variant);
  return own.empty() ? listed.empty() : listed.find(own) != std::string::npos;
}

}  // namespace

bool is_variant(const Path& file) {
  const Path plain = file.parent_path() / (file.stem().stem().string() + ".so");
  return file == variant_file(plain, InstructionSet::avx2) || file == variant_file(plain, InstructionSet::avx512);
}

Path best_variant(const Path& plain) {
  for (const InstructionSet set : {InstructionSet::avx512, InstructionSet::avx2}) {
    Path variant = variant_file(plain, set);
    if (set > instruction_set() || !std::filesystem::exists(variant)) {
      continue;
    }
    if (built_together(plain, variant)) {
      return variant;
    }
    log_warning(fmt::format("{} is from another build than {}, and is not loaded; delete it, or copy all variants",
                            variant.string(), plain.filename().string()));
  }
  return plain;
}

void warn_if_built_for_another_processor(const Path& bundled_folder) {
  const std::string wanted = instruction_set_name(instruction_set());
  if (std::string built; std::ifstream(bundled_folder / "built_for") >> built && built != wanted) {
    log_warning(fmt::format(
        "this build has the bundled plugins at full speed for {0} only, so with {1} they may take several times as "
        "long; to complete it: cmake -DFLUXLAB_PORTABLE_SPEED=ON '{2}' && cmake --build '{2}'",
        built, wanted, bundled_folder.parent_path().parent_path().parent_path().string()));
  }
}

}  // namespace fluxlab::host
