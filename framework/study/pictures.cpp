#include "framework/study/pictures.hpp"

#include <fmt/format.h>

#include <bit>
#include <fluxlab/point_state.hpp>

#include "framework/mesh/boxes.hpp"
#include "framework/parallel/ranks.hpp"
#include "framework/solver/primitives.hpp"

namespace fluxlab::host {
namespace {

double value_of(const std::string& quantity, const Primitive& state) {
  if (quantity == "speed") {
    return state.velocity.norm();
  }
  return quantity == "pressure" ? state.pressure : state.density;
}

void write_values(const Path& path, const std::string& quantity, const Mesh& mesh, double cost_per_cell,
                  const std::function<CellArrays(const Box&)>& primitives) {
  const auto cells_per_piece = static_cast<std::int64_t>(0x1p17 / std::max(1.0, cost_per_cell));
  const bool line = mesh.dimension == 1;
  const std::int64_t most = line ? 65536 : 4096;
  const std::int64_t stride_x = (mesh.cells[0] + most - 1) / most;
  const std::int64_t stride_y = (mesh.cells[1] + most - 1) / most;
  const std::int64_t columns = (mesh.cells[0] + stride_x - 1) / stride_x;
  const std::int64_t rows = line ? 3 : (mesh.cells[1] + stride_y - 1) / stride_y;
  std::vector<double> values(ranks::is_first() ? rows * columns : 0);
  for (const Box& piece : pieces_of({{0, 0, mesh.cells[2] / 2}, {mesh.cells[0], mesh.cells[1], 1}}, cells_per_piece)) {
    const Box wanted = ranks::is_first() ? piece : Box{};
    const CellArrays cells = primitives(wanted);
    for_each_cell(wanted, [&](const Index& cell, std::int64_t position) {
      if (cell[0] % stride_x != 0 || cell[1] % stride_y != 0) {
        return;
      }
      const Primitive state = read_primitive(cells.arrays(), position);
      const std::int64_t at = cell[1] / stride_y * columns + cell[0] / stride_x;
      values[at] = line ? state.density : value_of(quantity, state);
      if (line) {
        values[at + columns] = state.velocity.x();
        values[at + 2 * columns] = state.pressure;
      }
    });
  }
  ranks::on_first([&] { write_npy(path, values, rows); });
}

}  // namespace

void write_npy(const Path& path, std::span<const double> values, std::int64_t rows) {
  static_assert(std::endian::native == std::endian::little);
  constexpr std::size_t header_length = 118;  // with the ten bytes before it, a multiple of 64
  std::string bytes("\x93NUMPY\x01\x00\x76\x00", 10);
  bytes += fmt::format(
      "{:<{}}\n",
      fmt::format("{{'descr': '<f8', 'fortran_order': False, 'shape': ({}, {}), }}", rows, std::ssize(values) / rows),
      header_length - 1);
  bytes.append(reinterpret_cast<const char*>(values.data()), values.size_bytes());
  std::filesystem::create_directories(path.parent_path());
  write_text(path, bytes);
}

void write_picture(const Path& path, const std::string& quantity, const Field& field, double gamma) {
  write_values(path, quantity, field.mesh(), 1.0,
               [&](const Box& wanted) { return fetch_primitives(field, wanted, gamma); });
}

void write_reference_picture(const Path& path, const std::string& quantity, const Reference& reference,
                             const Mesh& mesh, bool point_values, double gamma, double time) {
  const double ratio = reference.field == nullptr ? 1.0 : total_cells(reference.mesh) / total_cells(mesh);
  write_values(path, quantity, mesh, ratio,
               [&](const Box& wanted) { return reference_values(reference, mesh, wanted, point_values, gamma, time); });
}

void write_exact_profile(const Path& path, const Scheme& scheme, double time) {
  Mesh mesh = scheme.setting.mesh;
  mesh.cells[0] = std::clamp<std::int64_t>(padded(2 * mesh.cells[0]), 2048, 65536);
  ranks::on_first([&] {
    const CellArrays cells(1, mesh.cells[0]);
    scheme.initial.midpoints(mesh, whole_box(mesh), time, cells.arrays());
    write_npy(path, cells.storage(), 3);
  });
}

}  // namespace fluxlab::host
