#include "framework/loading/compiler.hpp"

#include <fmt/format.h>
#include <sys/utsname.h>

#include <cctype>
#include <fluxlab/errors.hpp>
#include <fluxlab/io/text.hpp>
#include <fstream>
#include <iterator>
#include <set>

#include "framework/loading/fortran.hpp"
#include "framework/loading/library.hpp"
#include "framework/loading/toolchain.hpp"
#include "framework/system/log.hpp"
#include "framework/system/machine.hpp"
#include "framework/text/lists.hpp"

namespace fluxlab::host {
namespace {

using Words = std::vector<std::string>;

struct Language {
  const char* name;
  const char* endings;
  const char* compiler_variable;
  const char* usual_compiler;
  const char* options_variable;
  const char* options;
};

constexpr std::array<Language, 3> languages{
    {{"C++", ".cpp .cc .cxx", "CXX", "c++", "CXXFLAGS",
      "-std=c++20 -fno-math-errno -Wall -Wno-restrict -Werror=return-type"},
     {"C", ".c", "CC", "cc", "CFLAGS", "-fno-math-errno -Wall -Werror=return-type"},
     {"Fortran", ".f90 .F90 .f03 .f08", "FC", "gfortran", "FFLAGS", "-frecursive"}}};

const Language* language_of(const Path& file) {
  const auto* const found = std::find_if(languages.begin(), languages.end(), [&](const Language& language) {
    const Words endings = split(language.endings, ' ');
    return std::count(endings.begin(), endings.end(), file.extension().string()) > 0;
  });
  return found == languages.end() ? nullptr : &*found;
}

void append(Words& words, const Words& more) { words.insert(words.end(), more.begin(), more.end()); }

/// The variable may hold a launcher or options too, as in "ccache g++".
Words compiler_words(const Language& language) {
  const std::string chosen = environment_variable(language.compiler_variable);
  if (std::error_code error; std::filesystem::is_regular_file(chosen, error)) {
    return {chosen};
  }
  return trimmed(chosen).empty() ? Words{usual_program(language.usual_compiler)} : split(chosen, ' ');
}

/// A level, and not -march=native: the bits are then those of a CMake build, and the cache's key is simple.
Words processor_options() {
  switch (instruction_set()) {
    case InstructionSet::avx512:
      return {"-march=x86-64-v4", "-mprefer-vector-width=512"};
    case InstructionSet::avx2:
      return {"-march=x86-64-v3"};
    case InstructionSet::baseline:
      break;
  }
  return {};
}

Words include_options() {
  Words options{"-I", installation() / "include"};
  for (const Path& folder : eigen_folders()) {
    append(options, {"-isystem", folder});
  }
  return options;
}

std::string read_bytes(const Path& file) {
  std::ifstream stream(file, std::ios::binary);
  return {std::istreambuf_iterator<char>(stream), {}};
}

/// The hashes of the files that the lines name, as a whole or in a word. A file that an option names counts too.
std::string hashes_of_named_files(const Words& lines) {
  std::set<std::string> names(lines.begin(), lines.end());
  for (std::string line : lines) {
    std::replace_if(line.begin(), line.end(), [](char one) { return one == ',' || one == '=' || one == '@'; }, ' ');
    const Words words = split(line, ' ');
    names.insert(words.begin(), words.end());
  }
  std::set<std::string> hashes;
  for (const std::string& name : names) {
    if (std::error_code error; std::filesystem::is_regular_file(name, error) && std::ifstream(name)) {
      hashes.insert(hash_path(name));
    }
  }
  return joined({hashes.begin(), hashes.end()});
}

/// The steps of a template's history that lie in the SDK tell the user nothing, and from version 14 g++ quotes each.
Words without_sdk_history(const Words& lines) {
  const std::string sdk = (installation() / "include/fluxlab/").string();
  Words kept;
  bool skipping = false;
  for (const std::string& line : lines) {
    if (!line.starts_with(' ')) {
      skipping = line.starts_with(sdk) && line.find(":   required from ") != std::string::npos;
    }
    if (!skipping) {
      kept.push_back(line);
    }
  }
  return kept;
}

/// The first error is the one that counts, and a template's go on for pages.
std::string first_lines(const std::string& output) {
  constexpr std::size_t most_lines = 40;
  const Words lines = without_sdk_history(split(output, '\n'));
  std::string shown;
  for (std::size_t i = 0; i < std::min(lines.size(), most_lines); ++i) {
    shown += "\n" + lines[i];
  }
  return lines.size() > most_lines ? fmt::format("{}\n... and {} more lines", shown, lines.size() - most_lines) : shown;
}

/// A template's error is reported inside the SDK, with the user's line somewhere in its history.
std::string first_place_in(const Path& source, const std::string& output) {
  const std::string name = source.string() + ":";
  for (const std::string& line : split(output, '\n')) {
    const std::size_t end = line.find_first_not_of("0123456789", name.size());
    if (line.starts_with(name) && end > name.size() && line.find("warning:") == std::string::npos &&
        line.find("note:") == std::string::npos) {
      return line.substr(0, end);
    }
  }
  return source.string();
}

}  // namespace

bool is_compiled_language(const Path& file) { return language_of(file) != nullptr; }

void require_narrow_encoding(const Path& file) {
  std::error_code error;
  if (const char* encoding =
          std::filesystem::is_regular_file(file, error) ? detail::wide_encoding(read_bytes(file)) : nullptr) {
    throw InputError(fmt::format("{} is in {}; save it as UTF-8", file.string(), encoding));
  }
}

Compiler::Compiler(Path source)
    : source_(std::move(source)),
      fortran_(language_of(source_) == &languages.back()),
      sources_{source_},
      command_(compiler_words(*language_of(source_))),
      libraries_(split(environment_variable("LDFLAGS") + " -lm", ' ')) {
  const Language& language = *language_of(source_);
  Words question = command_;
  question.emplace_back("--version");
  const std::optional<ProgramResult> version = capture_program(question);
  if (!version || version->status != 0) {
    throw InputError(fmt::format("{} needs a {} compiler, but `{}` cannot be run; install one, or name it in {}",
                                 source_.string(), language.name, command_.front(), language.compiler_variable));
  }
  version_ = version->output;
  append(command_, split(environment_variable(language.options_variable), ' '));
  if (fortran_) {
    anchor_paths(command_);
    anchor_paths(libraries_);
    sources_.insert(sources_.begin(), shared_data_folder() / "fortran/fluxlab.f90");
    // The preprocessor is C's, and would misread some comments of a plain source.
    if (source_.extension() == ".F90" || uses_preprocessor(read_bytes(source_), command_)) {
      command_.emplace_back("-cpp");
    }
  } else {
    command_.emplace_back("-fvisibility=hidden");
    append(command_, include_options());
  }
  append(command_, split(language.options, ' '));
  // Without contraction, a face's bits cannot depend on whether a vector loop or its remainder computed it.
  append(command_, split("-O3 -ffp-contract=off -shared -fPIC -Wl,-z,defs", ' '));
  if (version_.find("clang") != std::string::npos) {
    std::erase(command_, "-Wno-restrict");
  }
  append(command_, {"-Xlinker", "--version-script=" + (installation() / "lib/cmake/fluxlab/plugin.map").string()});
  append(command_, processor_options());
}

ProgramResult Compiler::run(const Words& sources, const Words& options, const Path& scratch) const {
  // gfortran takes a module from the folder that it runs in before any other. So it runs where it writes them.
  Words words = fortran_ ? Words{"env", "-C", scratch} : Words{};
  const Words modules = fortran_ ? Words{"-J", scratch, "-I", std::filesystem::current_path()} : Words{};
  for (const Words& part : {command_, modules, sources, libraries_, options}) {
    append(words, part);
  }
  return capture_program(words).value_or(ProgramResult{1, "the compiler cannot be run"});
}

// A list of what the last build read would miss a new file that is found first. So the compiler and the linker search
// again, in runs that leave out the costly part.
std::string Compiler::fingerprint(const Path& scratch) const {
  const Path trial = scratch / "trial";
  // The preprocessor does not see Fortran's includes and modules, but a build without optimisation is as quick.
  Words options = fortran_ ? Words{"-O0", "-g0", "-o", trial} : Words{"-E", "-dD"};
  append(options, {"-w", "-D__DATE__=\"\"", "-D__TIME__=\"\"", "-D__TIMESTAMP__=\"\""});
  const ProgramResult code = run(sources_, options, scratch);
  if (code.status != 0) {
    return "";
  }
  // Linkers differ in which of the two options lists every file. Without the source, symbols may be missing.
  Words linked = split(run({}, {"-o", scratch / "empty", "-Wl,--trace,--verbose"}, scratch).output, '\n');
  std::filesystem::remove(scratch / "empty");
  std::erase_if(linked, [](const std::string& line) { return line.find('/') == std::string::npos; });
  utsname system{};
  uname(&system);
  return hash_text(joined({version_, std::data(system.machine), joined(command_), joined(libraries_),
                           environment_variable("LD_RUN_PATH"), fortran_ ? hash_path(trial) : hash_text(code.output),
                           hashes_of_named_files(sources_), hashes_of_named_files(command_),
                           hashes_of_named_files(libraries_), hashes_of_named_files(linked)}));
}

bool Compiler::is_gnu() const { return version_.find("Free Software Foundation") != std::string::npos; }

void Compiler::make(const Words& words, const Path& result) const {
  if (const ProgramResult step = run(words, {"-w", "-o", result}, result.parent_path()); step.status != 0) {
    throw InputError(fmt::format("code that was translated from Python does not compile:{}", first_lines(step.output)));
  }
}

void Compiler::build(const Path& library) const {
  const bool preprocessed = fortran_ && std::count(command_.begin(), command_.end(), "-cpp") > 0;
  if (const std::size_t line = preprocessed ? first_misread_comment(read_bytes(source_)) : 0; line > 0) {
    log_warning(
        fmt::format("{}:{}: this source is preprocessed, so a comment that ends in \\ or holds /* hides what follows",
                    source_.string(), line));
  }
  const ProgramResult result = run(sources_, {"-o", library}, library.parent_path());
  if (result.status != 0) {
    for (const std::string& line : split(first_lines(result.output), '\n')) {
      if (const std::size_t end = line.find(':');
          end != std::string::npos && std::isdigit(static_cast<unsigned char>(line[end + 1])) != 0) {
        require_narrow_encoding(line.substr(0, end));
      }
    }
    throw InputError(
        fmt::format("{}: it does not compile:{}", first_place_in(source_, result.output), first_lines(result.output)));
  }
  if (!result.output.empty()) {
    log_warning(fmt::format("the compiler says of {}:{}", source_.string(), first_lines(result.output)));
  }
}

}  // namespace fluxlab::host
