// CACHE/<hash of the compiler and its command>/inputs         the files that the last build read
//                                             /<their hash>/NAME.so
// A library's name says all that it was made from, and it appears by renaming. So nothing depends on the lock, which
// only saves work.
#include "framework/loading/build_cache.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/file.h>
#include <unistd.h>

#include <cstdlib>
#include <fluxlab/errors.hpp>
#include <fluxlab/io/text.hpp>

#include "framework/loading/compiler.hpp"
#include "framework/loading/library.hpp"
#include "framework/system/log.hpp"
#include "framework/system/machine.hpp"
#include "framework/system/process.hpp"
#include "framework/text/lists.hpp"

namespace fluxlab::host {
namespace {

namespace fs = std::filesystem;

Path cache_folder() {
  if (const Path chosen = environment_variable("XDG_CACHE_HOME"); !chosen.empty()) {
    return fs::absolute(chosen) / "fluxlab";
  }
  if (const Path home = environment_variable("HOME"); !home.empty()) {
    return fs::absolute(home) / ".cache/fluxlab";
  }
  throw InputError("compiled plugins need a cache folder: set XDG_CACHE_HOME or HOME");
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

  [[nodiscard]] Path file(const Path& name) const { return folder_ / name; }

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

std::string hash_of_inputs(const std::vector<Path>& inputs) {
  std::string text;
  for (const Path& input : inputs) {
    std::error_code error;
    text += input.string() + (fs::is_regular_file(input, error) ? hash_path(input) : "");
  }
  return hash_text(text);
}

Path compile(const Path& source, const Path& shown) {
  const Compiler compiler(source);
  const Path folder = cache_folder() / hash_text(compiler.identity());
  const Path name = shown.stem().string() + ".so";
  const auto current = [&] {
    const std::vector<std::string> inputs = split(read_bytes(folder / "inputs"), '\0');
    return folder / hash_of_inputs({inputs.begin(), inputs.end()}) / name;
  };
  if (Path library = current(); fs::exists(library)) {
    return library;
  }
  const Scratch scratch(folder);
  const Lock lock(folder / "lock");
  if (Path library = current(); fs::exists(library)) {
    return library;
  }
  log_info("compiling " + shown.string());
  // Times come from the file system, whose clock may not be this machine's.
  const auto now = [&] {
    write_text(scratch.file("clock"), "");
    return fs::last_write_time(scratch.file("clock"));
  };
  const auto start = now();
  const std::vector<Path> inputs = compiler.build(scratch.file(name));
  const std::string hash = hash_of_inputs(inputs);
  const auto end = now();
  std::string list;
  for (const Path& input : inputs) {
    if (const auto changed = fs::last_write_time(input); changed > start && changed <= end) {
      throw InputError(fmt::format("{} changed while it was compiled; run the command again", input.string()));
    }
    list += input.string() + '\0';
  }
  write_text(scratch.file("inputs"), list);
  fs::rename(scratch.file("inputs"), folder / "inputs");
  return publish(scratch.file(name), folder / hash / name);
}

/// Runs the file every time, since nothing else can tell all that it reads.
Path translate(const Path& source) {
  constexpr int module_is_missing = 3;  // as in translate_fluxes.py: another interpreter may have it
  const Scratch scratch(cache_folder());
  const Path made = scratch.file("fluxes.cpp");
  std::optional<ProgramResult> failure;
  for (const std::string& python : python_interpreters()) {
    const auto result =
        capture_program({python, "-B", shared_data_folder() / "python/translate_fluxes.py", source, made});
    if (result && result->status == 0) {
      if (!result->output.empty()) {
        log_warning(std::string(trimmed(result->output)));
      }
      return publish(made, cache_folder() / "python" / (hash_path(made) + ".cpp"));
    }
    failure = result ? result : failure;
    if (result && result->status != module_is_missing) {
      break;
    }
  }
  throw InputError(failure ? std::string(trimmed(failure->output))
                           : source.string() + " needs Python; install it, or name an interpreter in FLUXLAB_PYTHON");
}

}  // namespace

bool is_plugin_source(const Path& file) { return file.extension() == ".py" || is_compiled_language(file); }

Path library_for_source(const Path& source) {
  try {
    return compile(source.extension() == ".py" ? translate(source) : source, source);
  } catch (const fs::filesystem_error& error) {
    throw InputError(fmt::format("cannot compile {} into the cache: {}: {}; XDG_CACHE_HOME chooses another folder",
                                 source.string(), error.path1().string(), error.code().message()));
  }
}

}  // namespace fluxlab::host
