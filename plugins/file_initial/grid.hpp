#pragma once

#include <fluxlab/csv.hpp>
#include <fluxlab/setting.hpp>

namespace file_initial {

/// Primitive variables on a uniform mesh, x running fastest.
struct Grid {
  fluxlab::Mesh mesh{0, {1, 1, 1}, {0.0, 0.0, 0.0}, {1.0, 1.0, 1.0}};
  std::vector<std::array<double, FLUXLAB_SLOTS>> states;
};

/// Rows of cell midpoints in any order, with the columns of final.csv. Time and memory are linear in the rows.
Grid read_csv_grid(fluxlab::DecodedText content, const std::string& source);

/// A file of the hdf5 writer.
Grid read_hdf5_grid(const std::string& path);

}  // namespace file_initial
