#include "framework/system/log.hpp"

#include <spdlog/logger.h>
#include <spdlog/sinks/stdout_color_sinks.h>
#include <unistd.h>

#include <array>
#include <iostream>
#include <memory>
#include <mutex>
#include <set>

#include "framework/text/terminal.hpp"

namespace fluxlab::host {
namespace {

spdlog::logger& logger() {
  static spdlog::logger instance = [] {
    spdlog::logger created("fluxlab", std::make_shared<spdlog::sinks::stderr_color_sink_mt>());
    created.set_pattern("%^%l:%$ %v");
    return created;
  }();
  return instance;
}

/// The samples of an ensemble run side by side.
std::recursive_mutex& one_writer() {
  static std::recursive_mutex instance;
  return instance;
}

void write(spdlog::level::level_enum level, const std::string& message) {
  const std::scoped_lock lock(one_writer());
  show_status("");
  logger().log(level, "{}", printable(message));
}

void write_once(spdlog::level::level_enum level, const std::string& message) {
  static std::set<std::string> given;
  const std::scoped_lock lock(one_writer());
  if (given.insert(message).second) {
    write(level, message);
  }
}

}  // namespace

void set_log_level(LogLevel level) {
  constexpr std::array levels{spdlog::level::info, spdlog::level::warn, spdlog::level::err, spdlog::level::off};
  logger().set_level(levels.at(static_cast<std::size_t>(level)));
}

void log_info(const std::string& message) { write(spdlog::level::info, message); }

void log_note(const std::string& message) { write_once(spdlog::level::info, message); }

void log_warning(const std::string& message) { write_once(spdlog::level::warn, message); }

void log_error(const std::string& message) { write(spdlog::level::err, message); }

bool status_is_visible() {
  static const bool terminal = isatty(STDERR_FILENO) != 0;
  return terminal && logger().should_log(spdlog::level::info);
}

void show_status(const std::string& text) {
  static bool shown = false;
  const std::scoped_lock lock(one_writer());
  if (status_is_visible() && (shown || !text.empty())) {
    // Wrapping is off while the line is written, so a narrow terminal still shows one line.
    std::cerr << "\r\033[K\033[?7l" << printable(text) << "\033[?7h" << std::flush;
    shown = !text.empty();
  }
}

}  // namespace fluxlab::host
