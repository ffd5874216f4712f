#include "framework/study/pictures.hpp"

#include <fmt/format.h>

#include <bit>
#include <fluxlab/general/named_field.hpp>
#include <iterator>

#include "framework/mesh/boxes.hpp"
#include "framework/parallel/ranks.hpp"
#include "framework/setup/input.hpp"
#include "framework/setup/resolver.hpp"
#include "framework/setup/subdivision.hpp"
#include "framework/storage/subcells.hpp"
#include "framework/text/lists.hpp"

namespace fluxlab::host {
namespace {

/// `type` is NumPy's description of one element.
void write_array(const Path& path, const std::string& type, std::span<const double> values, const std::string& shape) {
  static_assert(std::endian::native == std::endian::little);
  constexpr std::size_t start = 10;
  constexpr std::size_t alignment = 64;
  std::string header = fmt::format("{{'descr': {}, 'fortran_order': False, 'shape': ({}), }}", type, shape);
  header.resize((start + header.size() + alignment) / alignment * alignment - start - 1, ' ');
  header += '\n';
  std::string bytes("\x93NUMPY\x01\x00", start - 2);
  bytes += {static_cast<char>(header.size() % 256), static_cast<char>(header.size() / 256)};
  bytes.append(header).append(reinterpret_cast<const char*>(values.data()), values.size_bytes());
  std::filesystem::create_directories(path.parent_path());
  write_text(path, bytes);
}

/// Beside the picture at `path`. Each cell has its variables one after the other, under their names.
void write_variables(Path path, const PictureStyle& style, bool has_marks, std::span<const double> values,
                     std::int64_t columns) {
  std::vector<std::string> names = component_names(style.equations.primitive_variables());
  if (style.bed != nullptr) {
    names.emplace_back("bed");
  }
  if (has_marks) {
    names.emplace_back(std::ranges::count(names, "mark") == 0 ? "mark" : "cell_mark");
  }
  const std::int64_t rows = std::ssize(values) / std::ssize(names) / columns;
  write_array(path.replace_extension("variables.npy"), fmt::format("[('{}', '<f8')]", joined(names, "', '<f8'), ('")),
              values,
              style.equations.dimension() == 1 ? fmt::format("{},", columns) : fmt::format("{}, {}", rows, columns));
}

/// Of a primitive state and the bed under it.
std::function<double(const CellValues&, double)> picture_value(const PictureStyle& style) {
  const std::string& name = style.shown.picture_field;
  if (style.bed != nullptr && name == "surface") {
    return [](const CellValues& state, double bed) { return state[0] + bed; };
  }
  return [field = NamedField::find(style.equations, name)](const CellValues& state, double) { return field(state); };
}

bool needs_variables(const Presentation& shown) {
  return std::ranges::any_of(shown.figures.items(), [](const Node& figure) {
    return figure["kind"].text() == "profile" || figure["kind"].text() == "field";
  });
}

/// What a picture shows. The functions are collective.
struct PictureSource {
  const Geometry& geometry;
  bool point_values;
  double cost_per_cell;
  std::function<CellArrays(const Box&)> primitives;
  std::function<CellArrays(const Box&)> marks{};  ///< if the method marks cells
};

/// The middle plane, thinned to every `stride`th cell.
struct Pixels {
  explicit Pixels(const Mesh& mesh) : plane{{0, 0, mesh.cells[2] / 2}, {mesh.cells[0], mesh.cells[1], 1}} {
    const std::int64_t most = mesh.dimension == 1 ? 65536 : 4096;
    for (int axis = 0; axis < 2; ++axis) {
      stride[axis] = (mesh.cells[axis] + most - 1) / most;
      count[axis] = (mesh.cells[axis] + stride[axis] - 1) / stride[axis];
    }
  }

  Box plane;
  std::array<std::int64_t, 2> stride{};
  std::array<std::int64_t, 2> count{};
};

/// A state, and after it the bed's height if there is room for that.
CellValues with_height(const CellValues& state, double height, std::int64_t count) {
  return CellValues::generate(count, [&](std::int64_t v) { return v < state.size() ? state[v] : height; });
}

std::vector<double> heights_over(const Box& box, const PictureStyle& style, const PictureSource& source) {
  std::vector<double> heights = style.bed == nullptr ? std::vector<double>(cell_count(box))
                                                     : style.bed->over(source.geometry, box, source.point_values);
  for_each_cell(box, [&](const Index& cell, std::int64_t position) {
    heights[position] = source.geometry.is_solid(cell) ? NAN : heights[position];
  });
  return heights;
}

void write_values(const Path& path, const PictureStyle& style, const PictureSource& source) {
  const auto value_of = picture_value(style);
  const bool keeps_variables = needs_variables(style.shown) || source.marks;
  const std::int64_t count = style.equations.count() + (style.bed == nullptr ? 0 : 1);
  std::vector<double> variables;
  const auto cells_per_piece = static_cast<std::int64_t>(0x1p17 / std::max(1.0, source.cost_per_cell));
  const bool line = style.equations.dimension() == 1;
  const std::int64_t drawn = line ? count : 1;
  const Pixels pixels(source.geometry.mesh());
  const std::int64_t columns = pixels.count[0];
  const std::int64_t rows = drawn * pixels.count[1];
  std::vector<double> values(ranks::is_first() ? rows * columns : 0);
  for (const Box& piece : pieces_of(pixels.plane, cells_per_piece)) {
    const Box wanted = ranks::is_first() ? piece : Box{};
    const CellArrays cells = source.primitives(wanted);
    const CellArrays marks = source.marks ? source.marks(wanted) : CellArrays();
    const std::vector<double> bed = heights_over(wanted, style, source);
    for_each_cell(wanted, [&](const Index& cell, std::int64_t position) {
      if (cell[0] % pixels.stride[0] != 0 || cell[1] % pixels.stride[1] != 0) {
        return;
      }
      const CellValues state = read_cell(cells.arrays(), position);
      const CellValues all = with_height(state, bed[position], count);
      if (keeps_variables) {
        variables.insert(variables.end(), all.begin(), all.end());
      }
      if (source.marks) {
        variables.push_back(marks.arrays()[0][position]);
      }
      const std::int64_t at = cell[1] / pixels.stride[1] * columns + cell[0] / pixels.stride[0];
      write_cell(line ? all : CellValues{value_of(state, bed[position])}, {values.data(), columns, drawn}, at);
    });
  }
  ranks::on_first([&] {
    write_npy(path, values, rows);
    write_vertices(path, source.geometry, columns, pixels.count[1]);
    if (keeps_variables) {
      write_variables(path, style, static_cast<bool>(source.marks), variables, columns);
    }
  });
}

}  // namespace

void write_npy(const Path& path, std::span<const double> values, std::int64_t rows) {
  write_array(path, "'<f8'", values, fmt::format("{}, {}", rows, std::ssize(values) / rows));
}

void write_vertices(Path picture, const Geometry& geometry, std::int64_t columns, std::int64_t rows) {
  if (!geometry.is_mapped()) {
    return;
  }
  const Mesh& mesh = geometry.mesh();
  const std::int64_t lines = mesh.dimension == 1 ? 1 : rows + 1;
  std::vector<double> coordinates;
  for_each_cell(Box{{0, 0, 0}, {columns + 1, lines, 1}}, [&](const Index& corner, std::int64_t /*position*/) {
    const Position place = geometry.vertex({corner[0] * mesh.cells[0] / columns, corner[1] * mesh.cells[1] / rows, 0});
    coordinates.insert(coordinates.end(), place.begin(), place.begin() + mesh.dimension);
  });
  write_array(picture.replace_extension("vertices.npy"), "'<f8'", coordinates,
              mesh.dimension == 1 ? fmt::format("{},", columns + 1) : fmt::format("{}, {}, 2", lines, columns + 1));
}

std::vector<std::string> drawable_fields(const Node& variables, std::int64_t dimension, bool has_bed) {
  const bool is_gas = !variables.given() || variables["name"].text() == default_equations;
  const Node primitive =
      is_gas ? Node::table({{"density", 0}, {"velocity", dimension}, {"pressure", 0}}) : variables["primitive"];
  std::vector<std::string> names;
  std::vector<std::string> derived;
  for (const std::string& name : primitive.keys()) {
    const NamedVariable variable{name, 0, static_cast<int>(primitive[name].integer())};
    std::ranges::copy(component_names({&variable, 1}), std::back_inserter(names));
    if (variable.is_vector() && name == "velocity") {
      derived.insert(derived.end(), {"speed", dimension == 1 ? "velocity" : "vorticity"});
    } else if (variable.is_vector()) {
      derived.push_back(name);
    }
  }
  names.insert(names.end(), derived.begin(), derived.end());
  if (is_gas) {
    names.insert(names.end(), {"internal_energy", "entropy"});
  }
  if (has_bed) {
    names.insert(names.end(), {"surface", "bed"});
  }
  return names;
}

std::vector<std::string> picture_fields(const Law& equations, bool has_bed) {
  std::vector<std::string> names = NamedField::names(equations);
  names.insert(names.begin(), has_bed ? 1 : 0, "surface");
  return names;
}

void write_picture(const Path& path, const PictureStyle& style, const Scheme& scheme, const Field& field,
                   std::int64_t subcells) {
  const EquationsPointer finer = scheme.equations().on(subdivided(field.mesh(), subcells));
  const Subcells values(scheme, field, subcells);
  PictureSource source{finer->geometry(), field.holds_point_values() || scheme.has_own_numbers(), 1.0,
                       [&](const Box& wanted) { return values.fetch_primitives(wanted); }};
  if (scheme.method.marks_cells()) {
    source.marks = [&](const Box& wanted) { return values.fetch_marks(wanted); };
  }
  write_values(path, style, source);
}

void write_reference_picture(const Path& path, const PictureStyle& style, const Reference& reference, const Mesh& mesh,
                             bool point_values, double time) {
  const EquationsPointer on_mesh = style.equations.on(mesh);
  const Geometry& geometry = on_mesh->geometry();
  const double ratio = reference.field == nullptr ? 1.0 : total_cells(reference.mesh) / total_cells(mesh);
  const auto primitives = [&](const Box& wanted) {
    return reference_values(style.equations, reference, geometry, wanted, point_values, time);
  };
  write_values(path, style, {geometry, point_values, ratio, primitives});
}

void write_exact_profile(const Path& path, const PictureStyle& style, const Scheme& scheme, double time) {
  Mesh mesh = scheme.setting.mesh;
  mesh.cells[0] = std::clamp<std::int64_t>(padded(2 * mesh.cells[0]), 2048, 65536);
  write_reference_picture(path, style, {.mesh = mesh, .exact = &scheme.initial}, mesh, true, time);
}

void write_bed(const Path& path, const Node& resolved_case, bool point_values) {
  // Any problem will do to have the mesh resolved, and the run's own may need files or plugins that are gone.
  // Only a mapping cannot be done without.
  const Node root = Node::table(
      {{"initial",
        Node::table(
            {{"name", "expression"}, {"density", 1}, {"velocity", Node::list(std::array{0})}, {"pressure", 1}})},
       {"mesh", resolved_case["mesh"]}});
  Mistakes mistakes;
  const Registry registry(resolved_case["mesh"]["map"].given() ? plugin_path_of(resolved_case, mistakes)
                                                               : std::vector<Path>());
  Resolver resolver{root, registry, mistakes};
  resolve_problem(resolver);
  mistakes.throw_if_any();
  const Geometry& geometry = resolver.equations->geometry();
  const Mesh& mesh = geometry.mesh();
  write_npy(path, BedHeight(resolved_case, mesh, registry).over(geometry, Pixels(mesh).plane, point_values),
            mesh.cells[1]);
}

}  // namespace fluxlab::host
