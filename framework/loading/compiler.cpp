#include "framework/loading/compiler.hpp"

#include <fmt/format.h>
#include <sys/utsname.h>

#include <fluxlab/errors.hpp>
#include <fluxlab/io/text.hpp>
#include <fstream>
#include <iterator>
#include <set>

#include "framework/loading/library.hpp"
#include "framework/system/log.hpp"
#include "framework/system/machine.hpp"
#include "framework/system/process.hpp"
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
     {"Fortran", ".f90 .F90 .f03 .f08", "FC", "gfortran", "FFLAGS", "-frecursive -cpp"}}};

const Language* language_of(const Path& file) {
  const auto* const found = std::find_if(languages.begin(), languages.end(), [&](const Language& language) {
    const Words endings = split(language.endings, ' ');
    return std::count(endings.begin(), endings.end(), file.extension().string()) > 0;
  });
  return found == languages.end() ? nullptr : &*found;
}

void append(Words& words, const Words& more) { words.insert(words.end(), more.begin(), more.end()); }

Path installation() { return shared_data_folder().parent_path().parent_path(); }

/// The variable may hold a launcher or options too, as in "ccache g++".
Words compiler_words(const Language& language) {
  const std::string chosen = environment_variable(language.compiler_variable);
  if (std::error_code error; std::filesystem::is_regular_file(chosen, error)) {
    return {chosen};
  }
  return trimmed(chosen).empty() ? Words{language.usual_compiler} : split(chosen, ' ');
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
  for (const Path& prefix : {installation(), Path("/usr/local"), Path("/usr")}) {
    if (std::error_code error; std::filesystem::is_directory(prefix / "include/eigen3", error)) {
      append(options, {"-isystem", prefix / "include/eigen3"});
    }
  }
  return options;
}

/// The names after the colon of a rule for make.
Words prerequisites(const std::string& rule, const std::string& target) {
  Words names{""};
  const std::size_t colon = std::min(rule.find(':', rule.find(target)), rule.size());
  for (std::size_t at = colon + 1; at < rule.size(); ++at) {
    const bool escaped = (rule[at] == '\\' && (rule[at + 1] == ' ' || rule[at + 1] == '#' || rule[at + 1] == ':')) ||
                         (rule[at] == '$' && rule[at + 1] == '$');
    if (escaped) {
      names.back() += rule[++at];
    } else if (rule[at] == ' ' || rule[at] == '\n' || (rule[at] == '\\' && rule[at + 1] == '\n')) {
      names.emplace_back();
    } else {
      names.back() += rule[at];
    }
  }
  std::erase(names, "");
  return names;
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

std::string read_bytes(const Path& file) {
  std::ifstream stream(file, std::ios::binary);
  return {std::istreambuf_iterator<char>(stream), {}};
}

Compiler::Compiler(Path source)
    : source_(std::move(source)),
      sources_{source_},
      command_(compiler_words(*language_of(source_))),
      fortran_(language_of(source_) == &languages.back()) {
  const Language& language = *language_of(source_);
  Words question = command_;
  question.emplace_back("--version");
  const std::optional<ProgramResult> version = capture_program(question);
  if (!version || version->status != 0) {
    throw InputError(fmt::format("{} needs a {} compiler, but `{}` cannot be run; install one, or name it in {}",
                                 source_.string(), language.name, command_.front(), language.compiler_variable));
  }
  append(command_, split(environment_variable(language.options_variable), ' '));
  append(command_, split(language.options, ' '));
  // Without contraction, a face's bits cannot depend on whether a vector loop or its remainder computed it.
  append(command_, split("-O3 -ffp-contract=off -shared -fPIC -Wl,-z,defs", ' '));
  if (version->output.find("clang") != std::string::npos) {
    std::erase(command_, "-Wno-restrict");
  }
  append(command_, {"-Xlinker", "--version-script=" + (installation() / "lib/cmake/fluxlab/plugin.map").string()});
  append(command_, processor_options());
  if (fortran_) {
    sources_.insert(sources_.begin(), shared_data_folder() / "fortran/fluxlab.f90");
  } else {
    command_.emplace_back("-fvisibility=hidden");
    append(command_, include_options());
  }
  command_.insert(command_.end(), sources_.begin(), sources_.end());
  append(command_, split(environment_variable("LDFLAGS") + " -lm", ' '));

  utsname system{};
  uname(&system);
  identity_ = version->output + std::data(system.machine) + "\n" + joined(command_);
  for (const char* variable : {"CPATH", "C_INCLUDE_PATH", "CPLUS_INCLUDE_PATH", "LIBRARY_PATH"}) {
    identity_ += "\n" + environment_variable(variable);
  }
}

std::vector<Path> Compiler::build(const Path& library) const {
  const Path folder = library.parent_path();
  const std::string target = "fluxlab_target";
  Words command = command_;
  append(command, {"-o", library, "-MD", "-MT", target, "-MF", folder / "rule"});
  if (fortran_) {
    append(command, {"-J", folder});
  }
  const ProgramResult result = capture_program(command).value_or(ProgramResult{1, "the compiler cannot be run"});
  if (result.status != 0) {
    throw InputError(
        fmt::format("{}: it does not compile:{}", first_place_in(source_, result.output), first_lines(result.output)));
  }
  if (!result.output.empty()) {
    log_warning(fmt::format("the compiler says of {}:{}", source_.string(), first_lines(result.output)));
  }
  std::set<Path> read(sources_.begin(), sources_.end());
  for (const std::string& name : prerequisites(read_bytes(folder / "rule"), target)) {
    if (std::error_code error; Path(name).parent_path() != folder && std::filesystem::is_regular_file(name, error)) {
      read.insert(std::filesystem::absolute(name));
    }
  }
  return {read.begin(), read.end()};
}

}  // namespace fluxlab::host
