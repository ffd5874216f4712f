#include <filesystem>
#include <fluxlab/initial_condition.hpp>
#include <fstream>

#include "grid.hpp"

namespace file_initial {
namespace {

using namespace fluxlab;
using Path = std::filesystem::path;

Path data_file(const Path& path) {
  if (!std::filesystem::is_directory(path)) {
    return path;
  }
  for (const char* name : {"final.hdf", "final.csv"}) {
    if (std::filesystem::exists(path / name)) {
      return path / name;
    }
  }
  throw FileError(path.string() + ": this folder holds neither final.csv nor final.hdf");
}

/// Takes gamma, and the sides that have no parameters, from the resolved case beside an earlier result.
void inherit(const Path& resolved_case, Problem& problem) {
  std::ifstream file(resolved_case);
  std::string line;
  if (!std::getline(file, line) || !line.starts_with("# Written by fluxlab")) {
    return;
  }
  for (std::string table; std::getline(file, line);) {
    table = line.starts_with('[') ? line : table;
    if (const std::string key = "gamma = "; table == "[gas]" && line.starts_with(key)) {
      std::from_chars(line.data() + key.size(), line.data() + line.size(), problem.gamma);
    }
    for (std::size_t side = 0; table == "[boundary]" && side < problem.boundaries.size(); ++side) {
      const std::string key = "xyz"[side / 2] + std::string(side % 2 == 0 ? "_lower" : "_upper") + " = { name = \"";
      if (line.starts_with(key)) {
        problem.boundaries.at(side) = line.substr(key.size(), line.find('"', key.size()) - key.size());
      }
    }
  }
}

class FileInitial final : public InitialCondition {
 public:
  static Description describe() {
    return {
        .name = "file",
        .summary =
            "Cell values from a CSV file or an earlier result, averaged conservatively onto the mesh. To time 1.",
        .parameters = {{"path", Type::path, "a file with the columns of final.csv, a .hdf file, or a result folder"}}};
  }

  FileInitial(const Parameters& parameters, const Setting& setting) {
    try {
      const Path file = data_file(parameters.text("path"));
      const std::string extension = lower_case(file.extension().string());
      grid_ = extension == ".hdf" || extension == ".h5" ? read_hdf5_grid(file)
                                                        : read_csv_grid(read_text_file(file, most_csv_mebibytes), file);
      if (file.stem() == "final" || file.stem().string().starts_with("snapshot_")) {
        inherit(file.parent_path() / "case.toml", problem_);
      }
    } catch (const FileError& error) {
      throw InvalidParameter("path", std::string("names ") + error.what());
    }
    require_dimension(setting, static_cast<int>(grid_.mesh.dimension));
    for (auto axis = setting.mesh.dimension; axis < 3; ++axis) {
      if (std::any_of(grid_.states.begin(), grid_.states.end(),
                      [&](const auto& state) { return state[FLUXLAB_VELOCITY + axis] != 0.0; })) {
        throw InvalidParameter("path", "has a velocity along an axis that the mesh lacks");
      }
    }
    problem_.lower = Vector(grid_.mesh.lower);
    problem_.upper = Vector(grid_.mesh.upper);
  }

  [[nodiscard]] Problem problem() const override { return problem_; }

  void prepare() override {
    const Mesh& mesh = setting().mesh;
    for (int axis = 0; axis < grid_.mesh.dimension; ++axis) {
      const double slack = 0.1 * cell_width(grid_.mesh, axis);
      const double below = mesh.lower[axis] - grid_.mesh.lower[axis];
      const double above = grid_.mesh.upper[axis] - mesh.upper[axis];
      // A file's rounded coordinates should not smear its cells over their neighbours.
      if (grid_.mesh.cells[axis] == 1 || std::max(std::abs(below), std::abs(above)) <= slack) {
        grid_.mesh.lower[axis] = mesh.lower[axis];
        grid_.mesh.upper[axis] = mesh.upper[axis];
      } else if (std::min(below, above) < -slack) {
        throw InvalidParameter("path", std::string("covers only ") + std::to_string(grid_.mesh.lower[axis]) + " to " +
                                           std::to_string(grid_.mesh.upper[axis]) + " along " + "xyz"[axis] +
                                           ", less than the mesh");
      }
    }
  }

  [[nodiscard]] Primitive state(const Vector& point, double /*time*/) const override {
    Index cell{};
    for (int axis = 0; axis < grid_.mesh.dimension; ++axis) {
      cell[axis] = std::min(static_cast<std::int64_t>(in_cells(point, axis)), grid_.mesh.cells[axis] - 1);
    }
    return stored(cell);
  }

  [[nodiscard]] ConservedVector average(const Cell& cell, double /*time*/) const override {
    Box covered{{0, 0, 0}, {1, 1, 1}};
    Cell span{Vector::Zero(), Vector::Ones()};
    for (int axis = 0; axis < grid_.mesh.dimension; ++axis) {
      span.lower[axis] = in_cells(cell.lower, axis);
      span.upper[axis] = in_cells(cell.upper, axis);
      covered.first[axis] = std::min(static_cast<std::int64_t>(span.lower[axis]), grid_.mesh.cells[axis] - 1);
      covered.count[axis] =
          std::max<std::int64_t>(1, static_cast<std::int64_t>(std::ceil(span.upper[axis])) - covered.first[axis]);
    }
    ConservedVector sum = ConservedVector::Zero();
    for_each_cell(covered, [&](const Index& index, std::int64_t /*position*/) {
      double share = 1.0;
      for (int axis = 0; axis < 3; ++axis) {
        const auto face = static_cast<double>(index[axis]);
        share *= covered.count[axis] == 1 ? 1.0 : share_below(span, axis, face + 1.0) - share_below(span, axis, face);
      }
      sum += share * conserved(stored(index));
    });
    return sum;
  }

 private:
  /// A coordinate in the file's cells, on a face if it is within rounding of one.
  [[nodiscard]] double in_cells(const Vector& point, int axis) const {
    const double place = (point[axis] - grid_.mesh.lower[axis]) / cell_width(grid_.mesh, axis);
    return std::clamp(std::abs(place - std::round(place)) < 1e-7 ? std::round(place) : place, 0.0,
                      static_cast<double>(grid_.mesh.cells[axis]));
  }

  [[nodiscard]] Primitive stored(const Index& cell) const {
    const auto& state = grid_.states[cell[0] + grid_.mesh.cells[0] * (cell[1] + grid_.mesh.cells[1] * cell[2])];
    return {state[0], {state[1], state[2], state[3]}, state[4]};
  }

  Grid grid_;
  Problem problem_{.end_time = 1.0};
};

}  // namespace
}  // namespace file_initial

FLUXLAB_EXPORT_PLUGINS(file_initial::FileInitial)
