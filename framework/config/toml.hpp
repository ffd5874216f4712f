// TOML to and from Node.
#pragma once

#include <fluxlab/io/text.hpp>

#include "framework/config/mistakes.hpp"
#include "framework/system/files.hpp"

namespace fluxlab::host {

/// A statement with a syntax error is recorded in `mistakes`, and read as it was meant or passed over, so that
/// checking can go on. Throws InputError past a limit.
Node parse_toml(const DecodedText& content, const std::string& source, Mistakes& mistakes);
Node read_toml_file(const Path& file, Mistakes& mistakes);

/// A TOML value; anything else is that text.
Node parse_value(const std::string& text, const Location& location);

/// KEY=VALUE with a dotted key, as nested tables.
Node parse_setting(const std::string& assignment);

/// A document. Numbers read back to the same bits.
std::string to_toml(const Node& root);
/// One value on one line.
std::string to_toml_value(const Node& node);

}  // namespace fluxlab::host
