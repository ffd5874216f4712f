// A mapped mesh in VTKHDF, which has no structured grid: lines or quadrilaterals, in the order of the cells.
#pragma once

#include "datasets.hpp"

namespace hdf5_writer {

inline void write_cells_and_points(const hdf5::Handle& grid, const Geometry& geometry) {
  constexpr std::uint8_t line = 3;
  constexpr std::uint8_t quadrilateral = 9;
  const Mesh& mesh = geometry.mesh();
  const Box vertices = vertex_box(mesh);
  std::vector<std::int64_t> corners;
  std::vector<std::int64_t> offsets{0};
  for_each_cell(whole_box(mesh), [&](const Index& cell, std::int64_t /*position*/) {
    const std::int64_t first = cell[0] + vertices.count[0] * cell[1];
    corners.insert(corners.end(), {first, first + 1});
    if (mesh.dimension > 1) {
      corners.insert(corners.end(), {first + vertices.count[0] + 1, first + vertices.count[0]});
    }
    offsets.push_back(std::ssize(corners));
  });
  const std::vector<std::uint8_t> types(offsets.size() - 1, mesh.dimension > 1 ? quadrilateral : line);
  for (const auto& [name, count] : {std::pair<const char*, std::int64_t>{"NumberOfPoints", cell_count(vertices)},
                                    {"NumberOfCells", std::ssize(types)},
                                    {"NumberOfConnectivityIds", std::ssize(corners)}}) {
    write_all(grid, name, H5T_NATIVE_INT64, {1}, &count);
  }
  write_all(grid, "Points", H5T_NATIVE_DOUBLE, {static_cast<hsize_t>(cell_count(vertices)), 3},
            interleaved_vertices(geometry, vertices).data());
  write_all(grid, "Connectivity", H5T_NATIVE_INT64, {corners.size()}, corners.data());
  write_all(grid, "Offsets", H5T_NATIVE_INT64, {offsets.size()}, offsets.data());
  write_all(grid, "Types", H5T_NATIVE_UINT8, {types.size()}, types.data());
}

inline void write_unstructured_grid(const hdf5::Handle& grid, const CellTable& table, const Geometry& geometry) {
  constexpr std::uint8_t hidden_cell = 32;
  const Mesh& mesh = geometry.mesh();
  const hdf5::Shape shape{static_cast<hsize_t>(cell_count(whole_box(mesh)))};
  write_type(grid, "UnstructuredGrid");
  write_cells_and_points(grid, geometry);
  const hdf5::Handle cells = hdf5::create_group(grid, "CellData");
  write_table(cells, table, shape, [&](const Box& box, const auto& body) {
    body({static_cast<hsize_t>(box.first[0] + mesh.cells[0] * box.first[1])}, {static_cast<hsize_t>(cell_count(box))});
  });
  if (geometry.has_solids()) {
    write_all(cells, "vtkGhostType", H5T_NATIVE_UINT8, shape,
              solid_flags(geometry, whole_box(mesh), hidden_cell).data());
  }
}

}  // namespace hdf5_writer
