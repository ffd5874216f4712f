// A mesh with a geometry in VTKHDF, which has no structured grid, and in whose images ParaView hides no cells: lines,
// quadrilaterals or hexahedra, in the order of the mesh's cells.
#pragma once

#include "datasets.hpp"

namespace hdf5_writer {

inline std::int64_t position_among(const Box& whole, const std::int64_t* index) {
  return index[0] + whole.count[0] * (index[1] + whole.count[1] * index[2]);
}

inline hsize_t size_of(const Box& box) { return static_cast<hsize_t>(cell_count(box)); }

/// The numbers of each cell's vertices, in VTK's order.
inline std::vector<std::int64_t> corners_of(const Box& cells, const Box& vertices, std::int64_t per_cell) {
  const std::int64_t row = vertices.count[0];
  const std::int64_t layer = row * vertices.count[1];
  const std::array<std::int64_t, 4> around{0, 1, row + 1, row};
  std::vector<std::int64_t> corners;
  for_each_cell(cells, [&](const Index& cell, std::int64_t /*position*/) {
    for (std::int64_t corner = 0; corner < per_cell; ++corner) {
      corners.push_back(position_among(vertices, cell.data()) + around.at(corner % 4) + corner / 4 * layer);
    }
  });
  return corners;
}

inline void write_cells_and_points(const hdf5::Handle& grid, const Geometry& geometry) {
  constexpr std::uint8_t empty_cell = 0;
  constexpr std::array<std::uint8_t, 3> type_by_dimension{3, 9, 12};
  const Mesh& mesh = geometry.mesh();
  const Box cells = whole_box(mesh);
  const Box vertices = vertex_box(mesh);
  const std::int64_t per_cell = std::array{2, 4, 8}.at(mesh.dimension - 1);
  const auto write_count = [&](const std::string& name, std::int64_t count) {
    write_in_pieces(grid, name, H5T_NATIVE_INT64, {1}, {{}, {1, 1, 1}},
                    [&](const Box& /*one*/) { return std::array{count}; });
  };
  write_count("NumberOfPoints", cell_count(vertices));
  write_count("NumberOfCells", cell_count(cells));
  write_count("NumberOfConnectivityIds", per_cell * cell_count(cells));
  write_in_pieces(grid, "Points", H5T_NATIVE_DOUBLE, {size_of(vertices), 3}, vertices,
                  [&](const Box& box) { return interleaved_vertices(geometry, box); });
  write_in_pieces(grid, "Connectivity", H5T_NATIVE_INT64, {per_cell * size_of(cells)}, cells,
                  [&](const Box& box) { return corners_of(box, vertices, per_cell); });
  write_in_pieces(grid, "Offsets", H5T_NATIVE_INT64, {size_of(cells) + 1}, {{}, {cell_count(cells) + 1, 1, 1}},
                  [&](const Box& box) {
                    std::vector<std::int64_t> offsets;
                    for_each_cell(box, [&](const Index& cell, std::int64_t /*position*/) {
                      offsets.push_back(per_cell * cell[0]);
                    });
                    return offsets;
                  });
  write_in_pieces(grid, "Types", H5T_NATIVE_UINT8, {size_of(cells)}, cells, [&](const Box& box) {
    // Beside a cell that is only hidden, ParaView would draw no face.
    std::vector<std::uint8_t> types = solid_flags(geometry, box, 1);
    for (std::uint8_t& type : types) {
      type = type == 0 ? type_by_dimension.at(mesh.dimension - 1) : empty_cell;
    }
    return types;
  });
}

inline void write_unstructured_grid(const hdf5::Handle& grid, const CellTable& table, const Geometry& geometry) {
  constexpr std::uint8_t hidden_cell = 32;
  const Box whole = whole_box(geometry.mesh());
  write_type(grid, "UnstructuredGrid");
  write_cells_and_points(grid, geometry);
  const hdf5::Handle cells = hdf5::create_group(grid, "CellData");
  write_table(cells, table, {size_of(whole)}, [&](const Box& box, const auto& body) {
    body({static_cast<hsize_t>(position_among(whole, box.first))}, {size_of(box)});
  });
  if (geometry.has_solids()) {
    write_in_pieces(cells, "vtkGhostType", H5T_NATIVE_UINT8, {size_of(whole)}, whole,
                    [&](const Box& box) { return solid_flags(geometry, box, hidden_cell); });
  }
}

}  // namespace hdf5_writer
