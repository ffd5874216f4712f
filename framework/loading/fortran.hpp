// What compiling a Fortran source needs beyond what C does.
#pragma once

#include <string>
#include <vector>

namespace fluxlab::host {

/// Whether the source has a directive, or uses a macro that the options define or that is built in.
bool uses_preprocessor(const std::string& text, const std::vector<std::string>& options);

/// The first line with a comment that the preprocessor would read as C, by its /* or its last \. 0 if there is none.
std::size_t first_misread_comment(const std::string& text);

/// Makes the paths among a compiler's options absolute, so that it can run in another folder.
void anchor_paths(std::vector<std::string>& options);

}  // namespace fluxlab::host
