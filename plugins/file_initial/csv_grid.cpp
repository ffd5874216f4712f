#include <cmath>
#include <fluxlab/io/text_output.hpp>

#include "column_names.hpp"
#include "grid.hpp"

namespace file_initial {
namespace {

using fluxlab::CsvReader;
using fluxlab::FileError;

constexpr std::array<const char*, 3> axis_names{"x", "y", "z"};

/// The ends of an axis are worked out from rounded numbers; this gives 1 rather than 0.9999999999999999.
double tidied(double coordinate, double length) {
  const double scale = std::pow(10.0, 11.0 - std::floor(std::log10(length)));
  return std::abs(coordinate * scale) < 0x1p52 && scale > 0.0 ? std::round(coordinate * scale) / scale + 0.0
                                                              : coordinate;
}

/// Finds the axis's cells, and adds each row's index along it, times `stride`, to `positions`.
void place_along_axis(const std::vector<double>& coordinates, int axis, std::int64_t stride, fluxlab::Mesh& mesh,
                      std::vector<std::int64_t>& positions, const std::string& source) {
  const auto [least, greatest] = std::minmax_element(coordinates.begin(), coordinates.end());
  const double span = *greatest - *least;
  const std::string uneven =
      source + ": the values of " + axis_names.at(axis) + " are not the midpoints of equal cells, or a row is missing";
  if (!std::isfinite(2.0 * span)) {
    throw FileError(uneven);
  }
  // Every layer has as many rows as the first. Unlike the spacing, that count is not blurred by rounding.
  const double same = 0.25 * span / static_cast<double>(coordinates.size());
  const auto in_first_layer = std::count_if(coordinates.begin(), coordinates.end(),
                                            [&, first = *least](double x) { return x <= first + same; });
  const std::int64_t cells = std::ssize(coordinates) / in_first_layer;
  const double width = cells > 1 ? span / static_cast<double>(cells - 1) : 1.0;
  if (std::ssize(coordinates) % in_first_layer != 0 || !std::isnormal(width) ||
      cells > std::ssize(coordinates) / stride) {
    throw FileError(uneven);
  }
  for (std::size_t row = 0; row < coordinates.size(); ++row) {
    const double place = (coordinates[row] - *least) / width;
    constexpr double tolerated_offset = 0.1;
    if (std::abs(place - std::round(place)) > tolerated_offset || std::round(place) >= static_cast<double>(cells)) {
      throw FileError(uneven + "; " + fluxlab::number_text(coordinates[row]) + " is the first that does not fit");
    }
    positions[row] += stride * std::llround(place);
  }
  mesh.cells[axis] = cells;
  mesh.lower[axis] = tidied(*least - 0.5 * width, span + width);
  mesh.upper[axis] = tidied(*greatest + 0.5 * width, span + width);
}

std::string describe_cell(const fluxlab::Mesh& mesh, std::int64_t position) {
  fluxlab::Position place{};
  for (int axis = 0; axis < mesh.dimension; ++axis) {
    place.at(axis) =
        tidied(fluxlab::cell_midpoint(mesh, axis, position % mesh.cells[axis]), mesh.upper[axis] - mesh.lower[axis]);
    position /= mesh.cells[axis];
  }
  return describe_place(place, mesh.dimension);
}

std::vector<std::optional<std::size_t>> state_columns(const CsvReader& table, const Layout& layout, std::int64_t axes) {
  std::vector<std::optional<std::size_t>> found;
  for (const Column& column : layout.columns) {
    // A velocity under another name must not become a flow at rest.
    const bool required = column.axis < 0 ? column.default_value.empty() : column.axis < axes;
    const std::string name = fluxlab::lower_case(column.name());
    found.push_back(required ? table.required_column(name) : table.column(name));
  }
  return found;
}

void append_state(CsvReader& table, const std::vector<std::optional<std::size_t>>& columns, const Layout& layout,
                  std::vector<double>& states) {
  if (std::ranges::all_of(columns,
                          [&](const auto& column) { return !column || CsvReader::is_nan(table.text(*column)); })) {
    states.insert(states.end(), columns.size(), NAN);
    return;
  }
  for (std::size_t index = 0; index < columns.size(); ++index) {
    const std::optional<std::size_t>& column = columns[index];
    states.push_back(column ? table.number(*column) : std::stod(layout.columns[index].default_value));
  }
  if (const std::string fault = layout.fault(&states.back() + 1 - columns.size()); !fault.empty()) {
    table.fail(fault);
  }
}

using Coordinates = std::array<std::vector<double>, 3>;

/// Finds the uniform mesh, and returns each row's position in it.
std::vector<std::int64_t> place_rows(const Coordinates& coordinates, fluxlab::Mesh& mesh, const std::string& source) {
  std::vector<std::int64_t> positions(coordinates[0].size());
  for (int axis = 0; axis < mesh.dimension; ++axis) {
    place_along_axis(coordinates.at(axis), axis, fluxlab::cell_count(fluxlab::whole_box(mesh)), mesh, positions,
                     source);
  }
  return positions;
}

void sort_rows(std::vector<std::int64_t> positions, Grid& grid, const std::string& source) {
  const std::int64_t width = std::ssize(grid.states) / std::ssize(positions);
  // Each swap puts one row in its place.
  for (std::int64_t row = 0; row < std::ssize(positions); ++row) {
    while (positions[row] != row) {
      const std::int64_t place = positions[row];
      if (positions[place] == place) {
        throw FileError(source + ": two rows are for the same cell, " + describe_cell(grid.mesh, place));
      }
      std::swap_ranges(&grid.states[row * width], &grid.states[row * width] + width, &grid.states[place * width]);
      std::swap(positions[row], positions[place]);
    }
  }
}

void keep_as_mapped(const Coordinates& coordinates, Grid& grid) {
  grid.mesh = {grid.mesh.dimension, {std::ssize(coordinates[0]), 1, 1}, {0.0, 0.0, 0.0}, {1.0, 1.0, 1.0}};
  for (std::size_t row = 0; row < coordinates[0].size(); ++row) {
    grid.centroids.push_back({coordinates[0][row], grid.mesh.dimension > 1 ? coordinates[1][row] : 0.0, 0.0});
  }
}

}  // namespace

std::string describe_place(const fluxlab::Position& place, std::int64_t dimension) {
  std::string text = "at";
  for (int axis = 0; axis < dimension; ++axis) {
    text += std::string(axis == 0 ? " " : ", ") + axis_names.at(axis) + " = " + fluxlab::number_text(place.at(axis));
  }
  return text;
}

Grid read_csv_grid(fluxlab::DecodedText content, const std::string& source, const Layout& layout,
                   const std::vector<std::string>& names, bool is_mapped) {
  Grid grid;
  grid.ends_are_stated = false;
  Coordinates coordinates;
  bool has_volumes = false;
  {
    CsvReader table(std::move(content), source);
    const FoundColumns found = find_columns(table, source, layout, names);
    grid.warning = found.warning;
    grid.is_logical = found.is_logical;
    std::vector<std::size_t> axes;
    for (int axis = 0; axis < 3; ++axis) {
      if (axis == 0 || table.column("z") || table.column(axis_names.at(axis))) {
        axes.push_back(table.required_column(axis_names.at(axis)));
      }
    }
    grid.mesh.dimension = std::ssize(axes);
    has_volumes = axes.size() < 3 && table.column(layout.volume_name);
    const auto columns = state_columns(table, layout, names.empty() ? grid.mesh.dimension : 0);
    table.for_each_row([&] {
      append_state(table, columns, layout, grid.states);
      for (std::size_t axis = 0; axis < axes.size(); ++axis) {
        coordinates.at(axis).push_back(table.number(axes[axis]));
      }
    });
  }
  if (grid.states.empty()) {
    throw FileError(source + ": it has a header but no rows");
  }
  std::vector<std::int64_t> positions;
  try {
    positions = is_mapped && !grid.is_logical ? positions : place_rows(coordinates, grid.mesh, source);
  } catch (const FileError&) {
    if (!has_volumes) {  // else it is a mapped result that was copied without its case
      throw;
    }
  }
  if (positions.empty()) {
    keep_as_mapped(coordinates, grid);
  } else {
    sort_rows(std::move(positions), grid, source);
  }
  return grid;
}

}  // namespace file_initial
