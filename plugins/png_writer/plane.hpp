// The values that a picture shows, in the mesh's middle plane.
#pragma once

#include <algorithm>
#include <fluxlab/general/cell_table.hpp>
#include <fluxlab/general/named_field.hpp>
#include <iterator>
#include <optional>

namespace png_writer {

using namespace fluxlab;

class Plane {
 public:
  Plane(const std::string& field, const Setting& setting) : mesh_(setting.mesh), geometry_(setting), law_(setting) {
    const std::vector<NamedVariable>& variables = law_.primitive_variables();
    const auto vector = std::ranges::find_if(variables, &NamedVariable::is_vector);
    if (field == "vorticity" && (mesh_.dimension == 1 || vector == variables.end())) {
      throw InvalidParameter(
          "field", vector == variables.end() ? "needs equations with a vector" : "needs a mesh of 2 or 3 dimensions");
    }
    shows_marks_ = field == free_name("mark", variables);
    if (field == "vorticity") {
      turning_ = vector->first;
    } else if (field != "schlieren" && !shows_marks_) {
      scalar_ = point_field(field, law_, setting);
    }
  }

  /// `columns` rise. Solid cells get NaN.
  void append_row(const GeneralSnapshot& snapshot, std::int64_t row, const std::vector<std::int64_t>& columns,
                  std::vector<double>& values) const {
    const Line own{snapshot, {0, row, mesh_.cells[2] / 2}, columns};
    const std::vector<double> found = values_in(own);
    for (std::size_t i = 0; i < columns.size(); ++i) {
      values.push_back(geometry_.is_solid(own.cell(i)) ? NAN : found[i]);
    }
  }

 private:
  /// Some cells of a line along x.
  struct Line {
    const GeneralSnapshot& snapshot;
    Index start;
    const std::vector<std::int64_t>& columns;

    [[nodiscard]] Index cell(std::size_t i) const { return {columns[i], start[1], start[2]}; }
  };

  [[nodiscard]] std::vector<double> values_in(const Line& line) const {
    if (shows_marks_) {
      return marks_in(line);
    }
    if (!scalar_) {
      return derivatives_in(line);
    }
    std::vector<double> values;
    std::ranges::transform(read(line, 0, 0), std::back_inserter(values), scalar_);
    return values;
  }

  /// A method that marks no cells leaves them all 0.
  [[nodiscard]] std::vector<double> marks_in(const Line& line) const {
    std::vector<double> all(mesh_.cells[0]);
    if (const fluxlab_general_reader* marks = line.snapshot.marks; marks != nullptr) {
      const Box box{{0, line.start[1], line.start[2]}, {mesh_.cells[0], 1, 1}};
      const Variables target{all.data(), mesh_.cells[0], 1};
      detail::call_host(marks->read, marks->host, &box, &target);
    }
    std::vector<double> values;
    std::ranges::transform(line.columns, std::back_inserter(values), [&](std::int64_t column) { return all[column]; });
    return values;
  }

  [[nodiscard]] std::vector<double> derivatives_in(const Line& line) const {
    const std::vector<CellValues> own = geometry_.has_solids() ? read(line, 0, 0) : std::vector<CellValues>();
    std::vector<std::array<CellValues, 3>> slopes(line.columns.size(), {law_.zeros(), law_.zeros(), law_.zeros()});
    for (int axis = 0; axis < mesh_.dimension; ++axis) {
      const std::vector<CellValues> below = read(line, axis, -1);
      const std::vector<CellValues> above = read(line, axis, 1);
      for (std::size_t i = 0; i < slopes.size(); ++i) {
        const auto is_solid = [&](int shift) { return geometry_.is_solid(shifted(line.cell(i), axis, shift)); };
        slopes[i][axis] = (is_solid(1) ? own[i] : above[i]) - (is_solid(-1) ? own[i] : below[i]);
      }
    }
    std::vector<double> values;
    for (std::size_t i = 0; i < slopes.size(); ++i) {
      const auto [x, y, z] = gradient(line.cell(i), slopes[i]);
      values.push_back(turning_ ? x[*turning_ + 1] - y[*turning_] : Vector(x[0], y[0], z[0]).norm());
    }
    return values;
  }

  /// From the differences across a cell along the mesh's lines.
  [[nodiscard]] std::array<CellValues, 3> gradient(const Index& cell, std::array<CellValues, 3> differences) const {
    if (geometry_.is_mapped() && mesh_.dimension == 2) {
      const Position first = span_across(cell, 0);
      const Position second = span_across(cell, 1);
      const double area = first[0] * second[1] - first[1] * second[0];
      return {(second[1] * differences[0] - first[1] * differences[1]) / area,
              (first[0] * differences[1] - second[0] * differences[0]) / area, differences[2]};
    }
    for (int axis = 0; axis < mesh_.dimension; ++axis) {
      differences[axis] = differences[axis] / span_across(cell, axis)[axis];
    }
    return differences;
  }

  /// From the neighbour below to that above. Where the cell stands in for both, the difference is 0 and its edge
  /// serves.
  [[nodiscard]] Position span_across(const Index& cell, int axis) const {
    const auto neighbour = [&](int shift) {
      return geometry_.is_solid(shifted(cell, axis, shift)) ? cell : shifted(cell, axis, shift);
    };
    const Index below = neighbour(-1);
    Index above = neighbour(1);
    const bool is_alone = below == above;
    above[axis] += is_alone ? 1 : 0;
    if (!geometry_.is_mapped()) {
      Position span{};
      span[axis] = static_cast<double>(above[axis] - below[axis]) * cell_width(mesh_, axis);
      return span;
    }
    const Position from = is_alone ? geometry_.vertex(below) : geometry_.centroid(below);
    const Position to = is_alone ? geometry_.vertex(above) : geometry_.centroid(above);
    return {to[0] - from[0], to[1] - from[1], 0.0};
  }

  /// Stays in the mesh, so that differences are one-sided at its sides.
  [[nodiscard]] Index shifted(Index cell, int axis, int shift) const {
    cell[axis] = std::clamp<std::int64_t>(cell[axis] + shift, 0, mesh_.cells[axis] - 1);
    return cell;
  }

  /// The cells `shift` further along the axis than the line's.
  [[nodiscard]] std::vector<CellValues> read(const Line& line, int axis, int shift) const {
    std::vector<CellValues> states;
    const Index start = shifted(line.start, axis, shift);
    const auto wanted = [&] { return shifted(line.cell(states.size()), axis, shift)[0]; };
    const Box whole_line{{0, start[1], start[2]}, {mesh_.cells[0], 1, 1}};
    for_each_piece(line.snapshot, law_, whole_line, [&](const Box& box, const Variables& cells) {
      while (states.size() < line.columns.size() && wanted() < box.first[0] + box.count[0]) {
        states.push_back(read_cell(cells, wanted() - box.first[0]));
      }
    });
    return states;
  }

  Mesh mesh_;
  Geometry geometry_;
  Law law_;
  bool shows_marks_ = false;
  std::optional<int> turning_;  // the first number of the vector whose curl is shown
  std::function<double(const CellValues&)> scalar_;
};

}  // namespace png_writer
