#include "framework/system/manifest.hpp"

#include <algorithm>
#include <fluxlab/errors.hpp>
#include <fstream>
#include <iterator>
#include <system_error>
#include <utility>

namespace fluxlab::host {
namespace {

constexpr const char* manifest_name = ".manifest";

Manifest*& living_manifest() {
  thread_local Manifest* living = nullptr;  // NOLINT(*-non-const-global-variables): only this file reaches it
  return living;
}

bool is_result_name(const Path& name) {
  return !name.empty() && name.is_relative() &&
         std::none_of(name.begin(), name.end(), [](const Path& part) { return part.string().starts_with('.'); });
}

}  // namespace

Manifest::Manifest(Path folder, const std::function<Names()>& guess)
    : folder_(std::move(folder)), outer_(living_manifest()) {
  std::ifstream file(folder_ / manifest_name);
  guessed_ = !file;
  if (guessed_) {
    names_ = guess();
  }
  for (std::string line; std::getline(file, line) && !file.eof();) {
    names_.insert(line);
  }
  std::erase_if(names_, [&](const std::string& name) {
    std::error_code absent;
    return !is_result_name(name) || !std::filesystem::exists(folder_ / name, absent);
  });
  living_manifest() = this;
}

Manifest::~Manifest() {
  try {
    if (appended_) {
      save();  // sorted, so that a resumed run leaves the same bytes as an unbroken one
    }
  } catch (const std::exception&) {  // NOLINT(bugprone-empty-catch): the list is whole as it is
  }
  living_manifest() = outer_;
}

void Manifest::add(const std::string& name) {
  if (!names_.insert(name).second && !guessed_) {
    return;
  }
  appended_ = saved_ && !(std::ofstream(folder_ / manifest_name, std::ios::app) << name << '\n' << std::flush).fail();
  if (!appended_) {
    save();
  }
}

void Manifest::forget(const Names& names) {
  if (std::erase_if(names_, [&](const std::string& name) { return names.contains(name); }) > 0) {
    save();
  }
}

void Manifest::note(const Path& file) {
  if (Manifest* const manifest = living_manifest(); manifest != nullptr) {
    const Path name = file.lexically_relative(manifest->folder_);
    if (is_result_name(name) && std::distance(name.begin(), name.end()) <= 2) {
      manifest->add(name);
    }
  }
}

void Manifest::save() {
  std::string lines;
  for (const std::string& name : names_) {
    lines += name + '\n';
  }
  guessed_ = appended_ = false;
  saved_ = !lines.empty();
  if (saved_) {
    write_text(folder_ / manifest_name, lines);
  } else {
    std::filesystem::remove(folder_ / manifest_name);
  }
}

}  // namespace fluxlab::host
