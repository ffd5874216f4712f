#pragma once

#include <fluxlab/general/initial_condition.hpp>

namespace file_initial {

/// Takes gamma and the names of the boundaries from an earlier run's resolved case. Throws FileError.
void inherit(const std::string& resolved_case, const std::string& source, fluxlab::Problem& problem);

/// The parameters that the same equations had other numbers for in that case.
std::vector<std::string> changed_parameters(const std::string& resolved_case, const fluxlab::Law& law);

/// How that case had a file of the csv writer, or else of an HDF5 writer, made.
struct Written {
  bool is_mapped = false;
  std::int64_t subdivision = 0;  ///< 0 for the cells' own values
  std::string values;            ///< as the parameter; empty unless the case has a bundled method
};
Written how_written(const std::string& resolved_case, bool is_table);

/// Gives `mesh` the ends of that case's box.
void take_box(const std::string& resolved_case, fluxlab::Mesh& mesh);

/// Gives `mesh` the ends of that case's, if the two have the same cells or subcells, and nearly the same midpoints.
bool take_ends(const std::string& resolved_case, std::int64_t subdivision, fluxlab::Mesh& mesh);

}  // namespace file_initial
