#include <csignal>
#include <iostream>

#include "framework/cli/dispatch.hpp"
#include "framework/parallel/launcher.hpp"
#include "framework/parallel/ranks.hpp"
#include "framework/run/rank_agreement.hpp"
#include "framework/system/failure.hpp"
#include "framework/system/log.hpp"
#include "framework/system/machine.hpp"

namespace fluxlab::host {
namespace {

constexpr int failed = 1;
constexpr int bad_input = 2;

int run_words(int count, const char* const* words, std::optional<ranks::Session>& session) {
  const Launch launch = this_launch();
  std::ostream discarded(nullptr);
  std::ostream& output = launch.index == 0 ? std::cout : discarded;
  const Arguments arguments = parse_arguments(count, words, output);
  if (uses_ranks(arguments)) {
    session.emplace();
  } else if (launch.has_other_ranks() && !arguments.command.empty()) {
    throw InputError(arguments.command +
                     " does not use several ranks; start it without mpirun or srun, or set FLUXLAB_MPI=off");
  }
  const LogLevel wanted = arguments.quiet ? LogLevel::warning : LogLevel::info;
  set_log_level(ranks::is_first() ? wanted : LogLevel::off);
  ranks::collectively([] { instruction_set(); });  // a wrong FLUXLAB_ISA is bad input for every command
  require_same_on_all_ranks(Node::table({{"the command", arguments.command}, {"the version of fluxlab", version()}}));
  const bool passed = arguments.command.empty() || run_command(arguments, output);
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
    return run_words(count, words, session);
  } catch (const std::exception&) {
    const Failure failure = current_failure();
    return report_failure(failure.text(), failure.kind == Failure::Kind::input ? bad_input : failed);
  }
}

}  // namespace
}  // namespace fluxlab::host

int main(int count, char** words) { return fluxlab::host::run_program(count, words); }
