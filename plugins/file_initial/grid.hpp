#pragma once

#include <fluxlab/geometry.hpp>
#include <fluxlab/io/csv.hpp>
#include <memory>

#include "layout.hpp"

namespace file_initial {

/// Primitive variables on a mesh, x running fastest.
struct Grid {
  fluxlab::Mesh mesh{0, {1, 1, 1}, {0.0, 0.0, 0.0}, {1.0, 1.0, 1.0}};
  std::vector<double> states;  ///< cell after cell, each with the layout's columns
  std::string values;          ///< "averages", "points" or "constant", or empty if the file does not tell
  std::string warning;
  std::string resolved_case;    ///< of the run that wrote the file; empty for a plain table
  bool ends_are_stated = true;  ///< or else worked out from midpoints, which say nothing of a single layer's width
  bool is_logical = false;      ///< its coordinates are xi and eta, so on a mapped mesh its cells are the case's
  /// Only of a mapped mesh. If the file does not tell its shape, `mesh` is one row of all the cells.
  std::vector<fluxlab::Position> centroids;

  [[nodiscard]] std::int64_t size() const { return fluxlab::cell_count(fluxlab::whole_box(mesh)); }
  /// Such a cell has NaN.
  [[nodiscard]] bool is_solid(std::int64_t position) const {
    return std::isnan(states[position * (std::ssize(states) / size())]);
  }
};

/// "at x = 0.5, y = 1".
std::string describe_place(const fluxlab::Position& place, std::int64_t dimension);

/// Of a CSV file, a .hdf file or a result folder. A study makes an instance for each mesh and scheme, so the last
/// grid is kept while its file is unchanged, until the library is unloaded.
std::shared_ptr<const Grid> shared_grid(const std::string& path, const std::vector<std::string>& columns,
                                        const Layout& layout);

/// Rows of cell midpoints in any order. `names` replace the header, unless there are none. Time and memory are linear
/// in the rows. Those of a mapped mesh stay in their order.
Grid read_csv_grid(fluxlab::DecodedText content, const std::string& source, const Layout& layout,
                   const std::vector<std::string>& names = {}, bool is_mapped = false);

/// A file of the vtkhdf or hdf5 writer.
Grid read_hdf5_grid(const std::string& path, const Layout& layout);

}  // namespace file_initial
