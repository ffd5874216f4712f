// JSON to and from Node. Numbers read back to the same bits; one that is not finite is written as null.
#pragma once

#include "framework/config/node.hpp"
#include "framework/system/files.hpp"

namespace fluxlab::host {

std::string to_json(const Node& node);

/// Throws RunError if the text is not JSON.
Node parse_json(const std::string& text);
Node read_json_file(const Path& file);
/// Nothing if it is absent or damaged.
Node read_json_if_whole(const Path& file);

}  // namespace fluxlab::host
