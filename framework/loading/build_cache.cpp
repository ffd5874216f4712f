// CACHE/<hash of the source's path>/<the compiler's fingerprint>/NAME.so
// CACHE/python/<the fingerprint of its includes>/<hash of a translation>/NAME.so, beside the objects of its parts
// A library's name says all that it was made from, and it appears by renaming. So nothing depends on the lock, which
// only saves work.
#include "framework/loading/build_cache.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/file.h>
#include <unistd.h>

#include <chrono>
#include <cstdlib>
#include <deque>
#include <fluxlab/errors.hpp>
#include <fluxlab/io/text.hpp>
#include <fstream>
#include <future>
#include <iterator>
#include <span>
#include <thread>

#include "framework/loading/compiler.hpp"
#include "framework/loading/library.hpp"
#include "framework/loading/toolchain.hpp"
#include "framework/system/log.hpp"
#include "framework/system/machine.hpp"
#include "framework/system/process.hpp"
#include "framework/text/lists.hpp"

namespace fluxlab::host {
namespace {

namespace fs = std::filesystem;

Path cache_folder() {
  // The XDG specification says to ignore a relative path.
  if (const Path chosen = environment_variable("XDG_CACHE_HOME"); chosen.is_absolute()) {
    return chosen / "fluxlab";
  }
  if (const Path home = environment_variable("HOME"); !home.empty()) {
    return fs::absolute(home) / ".cache/fluxlab";
  }
  throw InputError("compiled plugins need a cache folder: set HOME, or XDG_CACHE_HOME to an absolute path");
}

/// A folder of this process's own, inside `parent`.
class Scratch {
 public:
  explicit Scratch(const Path& parent) {
    fs::create_directories(parent);
    std::string pattern = parent / "scratch-XXXXXX";
    if (mkdtemp(pattern.data()) == nullptr) {
      throw fs::filesystem_error("", parent, std::error_code(errno, std::generic_category()));
    }
    folder_ = pattern;
  }
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;
  ~Scratch() {
    std::error_code ignored;
    fs::remove_all(folder_, ignored);
  }

  [[nodiscard]] const Path& folder() const { return folder_; }

 private:
  Path folder_;
};

/// Does nothing where the file system has no locks.
class Lock {
 public:
  explicit Lock(const Path& file)
      : descriptor_(open(file.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666)) {  // NOLINT(*-vararg)
    flock(descriptor_, LOCK_EX);
  }
  Lock(const Lock&) = delete;
  Lock& operator=(const Lock&) = delete;
  ~Lock() { close(descriptor_); }

 private:
  int descriptor_;
};

/// Keeps a file that is there already, as another process may have loaded it.
Path publish(const Path& made, const Path& place) {
  if (!fs::exists(place)) {
    fs::create_directories(place.parent_path());
    fs::rename(made, place);
  }
  return place;
}

std::string fingerprint_of(const Compiler& compiler) {
  // Not in the cache, which may be shared, slow or read-only. Like compilers, it passes over a TMPDIR that is gone.
  std::error_code error;
  const Path temporary = fs::temp_directory_path(error);
  return compiler.fingerprint(Scratch(error ? cache_folder() : fs::absolute(temporary)).folder());
}

Path compile(const Path& source, const Path& shown) {
  const auto written = fs::last_write_time(source);
  const Compiler compiler(source);
  const std::string fingerprint = fingerprint_of(compiler);
  const Path folder = cache_folder() / hash_text(source.string());
  const Path name = shown.stem().string() + ".so";
  const auto is_current = [&] { return !fingerprint.empty() && fs::exists(folder / fingerprint / name); };
  if (is_current()) {
    return folder / fingerprint / name;
  }
  const Scratch scratch(folder);
  const Lock lock(folder / "lock");
  if (is_current()) {
    return folder / fingerprint / name;
  }
  log_info("compiling " + shown.string());
  const Path made = scratch.folder() / name;
  compiler.build(made);
  // If a file was edited meanwhile, the fingerprint may not describe the library, which then serves only this run.
  const bool described =
      !fingerprint.empty() && fingerprint_of(compiler) == fingerprint && fs::last_write_time(source) == written;
  return publish(made, folder / (described ? fingerprint : hash_path(made)) / name);
}

/// Of a translation from Python: the includes, each plugin, and their list. Any other source has none.
std::vector<std::string> parts_of(const Path& source) {
  constexpr std::string_view divider = "\n// A part that is compiled by itself.\n";  // as in translation/plugins.py
  std::ifstream stream(source, std::ios::binary);
  const std::string text(std::istreambuf_iterator<char>(stream), {});
  std::size_t end = text.find(divider);
  // The fingerprint would miss what a later part includes.
  if (source.extension() != ".cpp" || end == std::string::npos || text.find("\n#", end) != std::string::npos) {
    return {};
  }
  std::vector<std::string> parts{text.substr(0, end)};
  while (end != std::string::npos) {
    const std::size_t start = end + divider.size();
    end = text.find(divider, start);
    parts.push_back(text.substr(start, end - start));
  }
  return parts;
}

Path stored(const std::string& text, const Path& place) {
  if (fs::exists(place)) {
    return place;
  }
  const Scratch scratch(place.parent_path());
  write_text(scratch.folder() / "text", text);
  return publish(scratch.folder() / "text", place);
}

/// It takes 100 MB, so those of other compilers, options and versions go once they are a week old.
void precompile(const Compiler& compiler, const Path& header, const Path& scratch) {
  const Path place = header.string() + ".gch";
  const Lock lock(header.parent_path() / "lock");
  if (fs::exists(place)) {
    return;
  }
  for (const Path& folder : fs::directory_iterator(header.parent_path().parent_path())) {
    std::error_code absent;
    const auto written = fs::last_write_time(folder / place.filename(), absent);
    if (!absent && fs::file_time_type::clock::now() - written > std::chrono::weeks(1)) {
      fs::remove(folder / place.filename(), absent);
    }
  }
  compiler.make({"-c", "-x", "c++-header", header, "-x", "none"}, scratch / place.filename());
  publish(scratch / place.filename(), place);
}

/// After an edit, only the plugin that has changed is compiled, and the SDK's headers are not read again.
Path compile_in_parts(const std::vector<std::string>& parts, const Path& source, const Path& shown) {
  const Path translations = cache_folder() / "python";
  const Compiler compiler(stored(parts.front(), translations / (hash_text(parts.front()) + ".cpp")));
  const std::string fingerprint = compiler.is_gnu() ? fingerprint_of(compiler) : "";
  if (fingerprint.empty()) {
    return compile(source, shown);
  }
  const Path folder = translations / fingerprint;
  Path library = folder / hash_text(joined(parts)) / (shown.stem().string() + ".so");
  if (fs::exists(library)) {
    return library;
  }
  const Scratch scratch(library.parent_path());
  const Lock lock(library.parent_path() / "lock");
  if (fs::exists(library)) {
    return library;
  }
  log_info("compiling " + shown.string());
  const Path header = stored(parts.front(), folder / "includes.hpp");
  precompile(compiler, header, scratch.folder());
  std::vector<std::string> objects;
  std::deque<std::future<void>> running;
  for (const std::string& part : std::span(parts).subspan(1)) {
    const Path object = objects.emplace_back(folder / (hash_text(part) + ".o"));
    if (fs::exists(object)) {
      continue;
    }
    if (running.size() >= std::max(1U, std::thread::hardware_concurrency())) {
      running.front().get();
      running.pop_front();
    }
    running.push_back(std::async(std::launch::async, [&, object] {
      const Path made = scratch.folder() / object.filename();
      compiler.make({"-c", "-include", header, stored(part, Path(made).replace_extension(".cpp"))}, made);
      publish(made, object);
    }));
  }
  for (std::future<void>& one : running) {
    one.get();
  }
  compiler.make(objects, scratch.folder() / library.filename());
  return publish(scratch.folder() / library.filename(), library);
}

/// Runs the file every time, since nothing else can tell all that it reads.
Path translate(const Path& source) {
  constexpr int try_another = 3;  // as in translate_fluxes.py: this interpreter is too old, or lacks a module
  constexpr int bad_input = 2;
  const Scratch scratch(cache_folder());
  const Path made = scratch.folder() / "plugins.cpp";
  std::string failures;
  for (const std::string& python : python_interpreters()) {
    const auto result =
        capture_program({python, "-B", shared_data_folder() / "python/translate_fluxes.py", source, made});
    if (!result) {
      continue;
    }
    if (result->status == 0 && fs::exists(made)) {
      if (!result->output.empty()) {
        log_warning(std::string(trimmed(result->output)));
      }
      return publish(made, cache_folder() / "python" / (hash_path(made) + ".cpp"));
    }
    if (result->status == bad_input) {
      throw InputError(std::string(trimmed(result->output)));
    }
    if (result->status != try_another) {
      const std::string end = result->status > 128 ? fmt::format("was killed by signal {}", result->status - 128)
                                                   : fmt::format("ended with status {}", result->status);
      throw InputError(std::string(trimmed(fmt::format("{}: {} {} before it had translated the file\n{}",
                                                       source.string(), python, end, result->output))));
    }
    failures += failures.find(result->output) == std::string::npos ? result->output : "";
  }
  throw InputError(failures.empty()
                       ? source.string() + " needs Python; install it, or name an interpreter in FLUXLAB_PYTHON"
                       : std::string(trimmed(failures)));
}

}  // namespace

bool is_plugin_source(const Path& file) { return file.extension() == ".py" || is_compiled_language(file); }

Path library_for_source(const Path& source) {
  require_narrow_encoding(source);
  try {
    const Path code = source.extension() == ".py" ? translate(source) : source;
    const std::vector<std::string> parts = parts_of(code);
    const Path& shown = source;
    return parts.empty() ? compile(code, shown) : compile_in_parts(parts, code, shown);
  } catch (const fs::filesystem_error& error) {
    throw InputError(fmt::format("cannot compile {} into the cache: {}: {}; XDG_CACHE_HOME chooses another folder",
                                 source.string(), error.path1().string(), error.code().message()));
  }
}

}  // namespace fluxlab::host
