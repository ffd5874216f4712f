// The list of what fluxlab wrote into a result folder. Nothing else is ever removed from there.
#pragma once

#include <set>

#include "framework/system/files.hpp"

namespace fluxlab::host {

/// While it lives, write_whole lists each file that this thread writes into the folder, or into a folder directly in
/// it. The file .manifest has one relative name on each line.
class Manifest {
 public:
  using Names = std::set<std::string>;

  /// `guess` gives the names if the folder has no list. Nothing is written before a name is added or removed.
  Manifest(Path folder, const std::function<Names()>& guess);
  Manifest(const Manifest&) = delete;
  Manifest& operator=(const Manifest&) = delete;
  ~Manifest();

  [[nodiscard]] const Path& folder() const { return folder_; }
  [[nodiscard]] const Names& names() const { return names_; }

  /// Before the file gets that name, so that a kill leaves none unlisted.
  void add(const std::string& name);
  /// After the files have gone.
  void forget(const Names& names);

  /// Adds the file to the living manifest, if it is in that folder.
  static void note(const Path& file);

 private:
  void save();

  Path folder_;
  Names names_;
  bool guessed_ = false;
  bool appended_ = false;
  bool saved_ = false;  // until then the file may be absent, or end in half a line
  Manifest* outer_;
};

}  // namespace fluxlab::host
