// A study's results as tables. Labels are the user's text, and stay text in each format.
#pragma once

#include <fluxlab/host.hpp>

#include "framework/config/node.hpp"

namespace fluxlab::host {

/// For the terminal, from one entry of study.json.
std::string text_tables(const Node& study);

/// booktabs tables, from a list of such entries.
std::string latex_tables(const Node& studies);

std::string errors_csv(const std::vector<ErrorRow>& rows);

}  // namespace fluxlab::host
