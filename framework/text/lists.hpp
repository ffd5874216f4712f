// Lists of words, to and from one text.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace fluxlab::host {

std::string joined(const std::vector<std::string>& words, std::string_view separator = ", ");

std::vector<std::string> split(std::string_view text, char separator);

}  // namespace fluxlab::host
