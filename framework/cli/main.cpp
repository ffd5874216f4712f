#include <csignal>
#include <iostream>

#include "framework/check/audit.hpp"
#include "framework/cli/arguments.hpp"
#include "framework/config/json.hpp"
#include "framework/parallel/ranks.hpp"
#include "framework/study/report.hpp"
#include "framework/support/log.hpp"
#include "framework/support/machine.hpp"
#include "framework/tools/catalogue.hpp"
#include "framework/tools/flux_table.hpp"
#include "framework/tools/new_project.hpp"
#include "framework/tools/schema.hpp"

namespace fluxlab::host {
namespace {

constexpr int failed = 1;
constexpr int bad_input = 2;

/// The commands that need no more than one rank. Returns false if a check failed.
bool run_tool(const Arguments& arguments, std::ostream& output) {
  const std::string& command = arguments.command;
  const Options& options = arguments.options;
  if (command == "check") {
    return check_flux(arguments.name, options, arguments.seed, arguments.json, output);
  }
  if (command == "flux") {
    print_fluxes(arguments.name, arguments.files.front(), options, output);
  } else if (command == "new") {
    new_project(arguments.kind, arguments.name, arguments.language, options, output);
  } else if (command == "plugins") {
    const Registry registry(options.plugin_path);
    output << (arguments.markdown ? plugins_markdown(registry) : describe_plugins(registry, arguments.name));
  } else if (command == "schema") {
    output << (arguments.markdown ? keys_markdown() : to_json(json_schema(Registry(options.plugin_path))));
  } else if (!std::filesystem::exists(options.out / "study.json")) {
    throw InputError(options.out.string() + " holds no study.json, so it is not a study's result folder");
  } else {
    return make_report(options.out);
  }
  return true;
}

int run_command(int count, const char* const* words) {
  std::ostream discarded(nullptr);
  std::ostream& output = ranks::is_first() ? std::cout : discarded;
  const Arguments arguments = parse_arguments(count, words, output);
  if (arguments.quiet && ranks::is_first()) {
    set_log_level(LogLevel::warning);
  }
  instruction_set();  // a wrong FLUXLAB_ISA is bad input for every command
  bool passed = true;
  if (arguments.command == "run") {
    run_case(arguments.files.front(), arguments.options, output);
  } else if (arguments.command == "study") {
    run_studies(arguments.files, arguments.options, output);
  } else if (!arguments.command.empty()) {
    if (ranks::count() > 1) {
      throw InputError("only run and study use several ranks; start " + arguments.command + " without mpirun");
    }
    passed = run_tool(arguments, output);
  }
  if (!std::cout.flush()) {
    throw RunError("cannot write to standard output");
  }
  return passed ? 0 : failed;
}

int report_failure(const std::string& message, int status) {
  const bool together = ranks::all_fail_together();
  if (!together) {
    set_log_level(LogLevel::error);
  }
  log_error(together ? message : "rank " + std::to_string(ranks::index()) + ": " + message);
  if (!together) {
    ranks::abort_all(status);
  }
  return status;
}

int run_program(int count, const char* const* words) {
  // A limit on the size of files should give a message, like a full disk.
  static_cast<void>(std::signal(SIGXFSZ, SIG_IGN));
  std::optional<ranks::Session> session;
  try {
    session.emplace();
    set_log_level(ranks::is_first() ? LogLevel::info : LogLevel::off);
    return run_command(count, words);
  } catch (const InputError& error) {
    return report_failure(error.what(), bad_input);
  } catch (const std::bad_alloc&) {
    return report_failure("out of memory; `fluxlab run --dry-run` estimates what a case needs", failed);
  } catch (const std::exception& error) {
    return report_failure(error.what(), failed);
  }
}

}  // namespace
}  // namespace fluxlab::host

int main(int count, char** words) { return fluxlab::host::run_program(count, words); }
