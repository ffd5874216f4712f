// All that a file holds for each cell, alike for a solution and for statistics.
#pragma once

#include <fluxlab/general/output_writer.hpp>
#include <fluxlab/geometry.hpp>
#include <functional>

namespace fluxlab {

/// `name`, with "cell_" in front of it for as long as one of the variables is called so.
inline std::string free_name(std::string name, std::span<const NamedVariable> variables) {
  while (find_variable(variables, name) != nullptr) {
    name.insert(0, "cell_");
  }
  return name;
}

/// The primitive variables or the statistics, then `volume` on a mapped mesh, then `mark` if the method marks cells.
/// It refers to the snapshot or the fields.
class CellTable {
 public:
  CellTable(const GeneralSnapshot& snapshot, const Law& law, const Geometry& geometry)
      : geometry_(geometry), variables_(law.primitive_variables()), rows_(law.count()) {
    add_reader(*snapshot.solution, 0, rows_);
    add_volume();
    if (const fluxlab_general_reader* marks = detail::member_or_zero(snapshot, &GeneralSnapshot::marks);
        marks != nullptr) {
      add_reader(*marks, add_variable("mark"), 1);
    }
  }

  CellTable(const NamedFields& fields, const Geometry& geometry) : geometry_(geometry) {
    for (; rows_ < fields.count; ++rows_) {
      variables_.push_back({fields.names[rows_], rows_});
    }
    // A piece is a stretch of the file's order.
    fillers_.emplace_back([&fields, mesh = geometry.mesh()](const Box& box, const Variables& values) {
      const std::int64_t first = box.first[0] + mesh.cells[0] * (box.first[1] + mesh.cells[1] * box.first[2]);
      for (std::int64_t field = 0; field < fields.count; ++field) {
        std::copy_n(fields.values[field] + first, cell_count(box), values[field]);
      }
    });
    add_volume();
  }

  [[nodiscard]] const std::vector<NamedVariable>& variables() const { return variables_; }

  /// Calls body(box, values over the box) for small pieces that cover the mesh in file order, x running fastest.
  template <class Body>
  void for_each_piece(const Body& body) const {
    const Box whole = whole_box(geometry_.mesh());
    const std::int64_t most = detail::most_cells_in_piece(whole);
    std::vector<double> storage(rows_ * most);
    const Variables values{storage.data(), most, rows_};
    detail::for_each_box_of_piece(whole, [&](const Box& box) {
      for (const auto& fill : fillers_) {
        fill(box, values);
      }
      body(box, values);
    });
  }

 private:
  /// Returns its row.
  int add_variable(const std::string& name) {
    variables_.push_back({free_name(name, variables_), rows_});
    return rows_++;
  }

  void add_reader(const fluxlab_general_reader& reader, int first, int count) {
    fillers_.emplace_back([&reader, first, count](const Box& box, const Variables& values) {
      const Variables own{values[first], values.pitch, count};
      detail::call_host(reader.read, reader.host, &box, &own);
    });
  }

  void add_volume() {
    if (geometry_.is_mapped()) {
      fillers_.emplace_back(
          [geometry = geometry_, row = add_variable("volume")](const Box& box, const Variables& values) {
            for_each_cell(box, [&](const Index& cell, std::int64_t i) { values[row][i] = geometry.volume(cell); });
          });
    }
  }

  Geometry geometry_;
  std::vector<NamedVariable> variables_;
  int rows_ = 0;
  std::vector<std::function<void(const Box&, const Variables&)>> fillers_;
};

/// One more than the cells along each of the mesh's axes.
inline Box vertex_box(const Mesh& mesh) {
  Box vertices = whole_box(mesh);
  for (int axis = 0; axis < mesh.dimension; ++axis) {
    ++vertices.count[axis];
  }
  return vertices;
}

/// x, y and z of each vertex in a part of vertex_box().
inline std::vector<double> interleaved_vertices(const Geometry& geometry, const Box& box) {
  std::vector<double> numbers(3 * cell_count(box));
  for_each_cell(box, [&](const Index& vertex, std::int64_t i) {
    std::copy_n(geometry.vertex(vertex).begin(), 3, &numbers[3 * i]);
  });
  return numbers;
}

/// `flag` for each solid cell of the box, and 0 for the others.
inline std::vector<std::uint8_t> solid_flags(const Geometry& geometry, const Box& box, std::uint8_t flag) {
  std::vector<std::uint8_t> flags(cell_count(box));
  for_each_cell(box, [&](const Index& cell, std::int64_t i) { flags[i] = geometry.is_solid(cell) ? flag : 0; });
  return flags;
}

}  // namespace fluxlab
