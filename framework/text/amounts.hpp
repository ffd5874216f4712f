// Sizes and durations in a unit that suits them.
#pragma once

#include <string>

namespace fluxlab::host {

std::string describe_bytes(double bytes);

std::string describe_duration(double seconds);

}  // namespace fluxlab::host
