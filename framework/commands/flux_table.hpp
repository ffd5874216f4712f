#pragma once

#include <fluxlab/host.hpp>

namespace fluxlab::host {

/// `fluxlab flux`: prints the flux of each pair of states in a CSV file. Nothing is printed for a faulty file.
void print_fluxes(const std::string& name, const std::filesystem::path& states, const Options& options,
                  std::ostream& output);

}  // namespace fluxlab::host
