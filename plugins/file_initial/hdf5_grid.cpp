#include <fluxlab/general/cell_table.hpp>
#include <fluxlab/io/hdf5.hpp>
#include <functional>

#include "grid.hpp"

namespace file_initial {

namespace hdf5 = fluxlab::hdf5;

namespace {

bool is_valid(const fluxlab::Mesh& mesh) {
  bool valid = mesh.dimension >= 1 && mesh.dimension <= 3;
  for (int axis = 0; axis < 3; ++axis) {
    const double width = fluxlab::cell_width(mesh, axis);
    valid = valid && mesh.cells[axis] >= 1 && (axis < mesh.dimension || mesh.cells[axis] == 1) &&
            std::isnormal(width) && width > 0.0;
  }
  return valid;
}

std::vector<fluxlab::Position> read_centroids(const hdf5::Handle& file, const fluxlab::Mesh& mesh) {
  const hdf5::Handle points = hdf5::open_dataset(file, "VTKHDF/Points");
  const hdf5::Shape shape{static_cast<hsize_t>(fluxlab::cell_count(fluxlab::vertex_box(mesh))),
                          static_cast<hsize_t>(mesh.dimension)};
  if (mesh.dimension > 2 || hdf5::shape_of(points) != hdf5::Shape{shape[0], 3}) {
    throw std::runtime_error("its mesh does not fit its points");
  }
  std::vector<double> vertices(shape[0] * shape[1]);
  hdf5::read(points, {0, 0}, shape, vertices.data());
  const fluxlab_geometry stored{sizeof(stored), 0, nullptr, vertices.data(), 1.0};
  const fluxlab::Geometry geometry(mesh, &stored);
  std::vector<fluxlab::Position> centroids;
  fluxlab::for_each_cell(fluxlab::whole_box(mesh), [&](const fluxlab::Index& cell, std::int64_t /*position*/) {
    centroids.push_back(geometry.centroid(cell));
  });
  return centroids;
}

/// Of the arrays, without a vector's last axis and without the second copy of a single layer.
hdf5::Shape shape_of_cells(const hdf5::Handle& about, const fluxlab::Mesh& mesh, bool is_unstructured) {
  if (is_unstructured) {
    return {static_cast<hsize_t>(mesh.cells[0]) * static_cast<hsize_t>(mesh.cells[1]) *
            static_cast<hsize_t>(mesh.cells[2])};
  }
  return hdf5::check(H5Aexists(about, "axes_in_place")) > 0 ? hdf5::shape_of(mesh.cells)
                                                            : hdf5::image_shape(mesh, mesh.cells);
}

}  // namespace

Grid read_hdf5_grid(const std::string& path, const Layout& layout) {
  hdf5::start();
  try {
    const hdf5::Handle file = hdf5::open_file(path);
    const hdf5::Handle about(H5Gopen2(file, "fluxlab", H5P_DEFAULT), &H5Gclose);
    constexpr std::int64_t format_version = 1;
    std::int64_t version = 0;
    hdf5::read_attribute(about, "format_version", H5T_NATIVE_INT64, 1, &version);
    if (version != format_version) {
      throw fluxlab::FileError(path + ": it has format " + std::to_string(version) +
                               ", and this fluxlab reads format " + std::to_string(format_version));
    }
    Grid grid;
    grid.resolved_case = hdf5::read_text(about, "case");
    fluxlab::Mesh& mesh = grid.mesh;
    hdf5::read_attribute(about, "dimension", H5T_NATIVE_INT64, 1, &mesh.dimension);
    hdf5::read_attribute(about, "cells", H5T_NATIVE_INT64, 3, mesh.cells);
    hdf5::read_attribute(about, "lower", H5T_NATIVE_DOUBLE, 3, mesh.lower);
    hdf5::read_attribute(about, "upper", H5T_NATIVE_DOUBLE, 3, mesh.upper);
    const bool is_unstructured = hdf5::check(H5Lexists(file, "VTKHDF/Points", H5P_DEFAULT)) > 0;
    const hdf5::Shape shape = shape_of_cells(about, mesh, is_unstructured);
    const hdf5::Shape start(shape.size());
    for (std::size_t index = 0; index < layout.columns.size(); ++index) {
      const Column& column = layout.columns[index];
      const std::string name = (is_unstructured ? "VTKHDF/CellData/" : "VTKHDF/PointData/") + column.variable;
      if (hdf5::check(H5Lexists(file, name.c_str(), H5P_DEFAULT)) == 0) {
        throw fluxlab::FileError(path + ": it has no " + column.variable +
                                 ", and so is not a solution of these equations");
      }
      const hdf5::Handle dataset = hdf5::open_dataset(file, name);
      const hdf5::Shape stored = hdf5::shape_of(dataset);
      if (!is_valid(mesh) || stored.size() != shape.size() + (column.axis < 0 ? 0 : 1) ||
          !std::equal(shape.begin(), shape.end(), stored.begin(), std::less_equal())) {
        throw std::runtime_error("its mesh does not fit its data");
      }
      std::vector<double> values(fluxlab::cell_count(fluxlab::whole_box(mesh)));
      hdf5::read(dataset, column.axis < 0 ? start : hdf5::extended(start, column.axis),
                 column.axis < 0 ? shape : hdf5::extended(shape, 1), values.data());
      grid.states.resize(values.size() * layout.columns.size());
      for (std::size_t cell = 0; cell < values.size(); ++cell) {
        grid.states[cell * layout.columns.size() + index] = values[cell];
      }
    }
    if (is_unstructured && hdf5::check(H5Aexists(about, "cartesian")) == 0) {
      grid.centroids = read_centroids(file, mesh);
    }
    return grid;
  } catch (const fluxlab::FileError&) {
    throw;
  } catch (const hdf5::AccessError& refusal) {
    throw fluxlab::FileError(path + ": " + refusal.what());
  } catch (const std::runtime_error& error) {
    throw fluxlab::FileError(
        path + ": not a whole file of the hdf5 writer (a checkpoint is continued with --resume): " + error.what());
  }
}

}  // namespace file_initial
