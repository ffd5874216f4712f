// The log and the progress line, both on standard error and only from the first rank.
#pragma once

#include <string>

namespace fluxlab::host {

enum class LogLevel : unsigned char { info, warning, error, off };

void set_log_level(LogLevel level);
void log_info(const std::string& message);
/// Information that is given once, however many runs a study makes.
void log_note(const std::string& message);
/// A warning is given once, however many meshes and schemes repeat it.
void log_warning(const std::string& message);
void log_error(const std::string& message);

/// Whether a status line would be seen: standard error is a terminal and the log is not quiet.
bool status_is_visible();
/// Replaces the status line; an empty text removes it.
void show_status(const std::string& text);

}  // namespace fluxlab::host
