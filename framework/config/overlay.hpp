#pragma once

#include "framework/config/mistakes.hpp"

namespace fluxlab::host {

/// Lays a scheme or a --set over a case. Tables merge key by key, except where that would contradict the
/// overlay: another plugin name drops the old plugin's parameters, and an exact reference the table of one with a
/// scheme; time.cfl and time.step drop each other, as two distributions do; and a boundary for all sides or an axis
/// drops those for single sides. A number as a key picks an element of a list.
void lay_over(Node& base, const Node& overlay, Mistakes& mistakes);

/// Nested tables that hold the value under a dotted key.
Node under_key(const std::string& dotted_key, Node value, const Location& location);
/// Nothing if the key is absent.
const Node& value_at(const Node& root, const std::string& dotted_key);

/// The --set arguments as one overlay, so that their order matters only for the same key.
Node parse_settings(const std::vector<std::string>& assignments);

}  // namespace fluxlab::host
