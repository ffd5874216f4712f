#include "framework/system/files.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>
#include <xxhash.h>

#include <fluxlab/errors.hpp>
#include <fluxlab/io/text_output.hpp>
#include <fstream>
#include <set>

#include "framework/system/manifest.hpp"

namespace fluxlab::host {
namespace {

std::string last_system_error() { return std::generic_category().message(errno); }

/// Returns errno, or 0.
int flush(const Path& path, int (*sync)(int)) {
  const Descriptor file(path);
  return file.number() >= 0 && sync(file.number()) == 0 ? 0 : errno;
}

}  // namespace

// NOLINTNEXTLINE(*-vararg)
Descriptor::Descriptor(const Path& path) : number_(open(path.c_str(), O_RDONLY | O_CLOEXEC)) {}

Descriptor::~Descriptor() {
  if (number_ >= 0) {
    close(number_);
  }
}

Path temporary_name(const Path& path) { return path.parent_path() / ("." + path.filename().string() + ".partial"); }

bool is_temporary_name(const std::string& name) { return name.starts_with('.') && name.ends_with(".partial"); }

std::set<Path> entries_of(const Path& folder) {
  std::error_code no_folder;
  return {std::filesystem::directory_iterator(folder, no_folder), {}};
}

void remove_partial_files(const Path& folder) {
  for (const Path& file : entries_of(folder)) {
    if (is_temporary_name(file.filename())) {
      std::filesystem::remove(file);
    }
  }
}

void flush_file(const Path& path) {
  if (const int error = flush(path, &fdatasync); error != 0) {
    throw RunError(std::generic_category().message(error));
  }
}

void flush_folder(const Path& folder) {
  // Some file systems cannot, and say so with EINVAL.
  if (const int error = flush(folder, &fsync); error != 0 && error != EINVAL) {
    throw RunError(fmt::format("cannot flush {}: {}", folder.string(), std::generic_category().message(error)));
  }
}

void commit_file(const Path& path) {
  flush_file(temporary_name(path));
  std::filesystem::rename(temporary_name(path), path);
}

void write_whole(const Path& path, const std::function<void(const Path&)>& write) {
  std::error_code ignored;
  try {
    std::filesystem::remove(temporary_name(path), ignored);
    write(temporary_name(path));
    Manifest::note(path);
    commit_file(path);
  } catch (const std::exception& failure) {
    std::filesystem::remove(temporary_name(path), ignored);
    throw RunError(fmt::format("cannot write {}: {}", path.string(), failure.what()));
  }
}

void write_text(const Path& path, std::string_view text) {
  write_whole(path, [&](const Path& temporary) {
    OutputFile file(temporary.c_str());
    file.write(text);
    file.close();
  });
}

void require_writable_folder(const Path& folder) {
  std::error_code error;
  std::filesystem::create_directories(folder, error);
  const Path probe = temporary_name(folder / "probe");
  if (error || !std::ofstream(probe)) {
    throw InputError(fmt::format("cannot write in the folder {}: {}", folder.string(),
                                 error ? error.message() : last_system_error()));
  }
  std::filesystem::remove(probe);
}

std::string hash_text(std::string_view text) {
  const XXH128_hash_t hash = XXH3_128bits(text.data(), text.size());
  return fmt::format("{:016x}{:016x}", hash.high64, hash.low64);
}

bool is_hash(const std::string& text) {
  return text.size() == 32 && text.find_first_not_of("0123456789abcdef") == std::string::npos;
}

std::string hash_path(const Path& path) {
  std::set<Path> files{path};
  if (std::filesystem::is_directory(path)) {
    files = {std::filesystem::directory_iterator(path), {}};
    std::erase_if(files, [](const Path& file) { return !std::filesystem::is_regular_file(file); });
  }
  std::string hashes;
  std::string piece(1U << 16U, '\0');
  for (const Path& name : files) {
    std::ifstream file(name, std::ios::binary);
    if (!file) {
      throw RunError(fmt::format("cannot read {}: {}", name.string(), last_system_error()));
    }
    while (file.read(piece.data(), std::ssize(piece)).gcount() > 0) {
      hashes += hash_text({piece.data(), static_cast<std::size_t>(file.gcount())});
    }
  }
  return hash_text(hashes);
}

}  // namespace fluxlab::host
