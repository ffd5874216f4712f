// What a misspelt name may have meant.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace fluxlab::host {

/// The candidate that a slip of the keyboard could have turned into `word`; empty if there is none.
std::string nearest_word(std::string_view word, const std::vector<std::string>& candidates);

/// "; did you mean 'x'? Valid: x, y", or only the second part.
std::string suggestion(std::string_view word, const std::vector<std::string>& candidates);

}  // namespace fluxlab::host
