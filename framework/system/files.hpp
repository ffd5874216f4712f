// Files that are either whole or absent.
#pragma once

#include <filesystem>
#include <functional>
#include <set>
#include <string>
#include <string_view>

namespace fluxlab::host {

using Path = std::filesystem::path;

/// A file or folder that is open for reading.
class Descriptor {
 public:
  explicit Descriptor(const Path& path);
  Descriptor(const Descriptor&) = delete;
  Descriptor& operator=(const Descriptor&) = delete;
  ~Descriptor();

  /// Negative if it could not be opened; errno then tells why.
  [[nodiscard]] int number() const { return number_; }

 private:
  int number_;
};

/// The hidden name, in the same folder, under which `path` is written.
Path temporary_name(const Path& path);

bool is_temporary_name(const std::string& name);

/// None if it is not a folder that can be read.
std::set<Path> entries_of(const Path& folder);

/// Removes the temporary files that a killed run left in the folder.
void remove_partial_files(const Path& folder);

/// Return once what this machine wrote is on the disk: a file's bytes, or a folder's names.
void flush_file(const Path& path);
void flush_folder(const Path& folder);

/// Flushes the temporary file to the disk and renames it to `path`.
void commit_file(const Path& path);

/// Lets `write` fill the temporary file, then commits it. After a failure the earlier file is untouched.
void write_whole(const Path& path, const std::function<void(const Path&)>& write);
void write_text(const Path& path, std::string_view text);

/// Creates the folder, and throws InputError unless a file can be written in it.
void require_writable_folder(const Path& folder);

/// 32 hexadecimal digits.
std::string hash_text(std::string_view text);
/// Whether the text has that form.
bool is_hash(const std::string& text);
/// Of a file's bytes, or of those of the files directly in a folder.
std::string hash_path(const Path& path);

}  // namespace fluxlab::host
