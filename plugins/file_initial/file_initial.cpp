#include <fluxlab/initial_condition.hpp>

#include "column_names.hpp"
#include "earlier_case.hpp"
#include "grid.hpp"

namespace file_initial {
namespace {

using namespace fluxlab;

class FileInitial final : public InitialCondition {
 public:
  static Description describe() {
    return {
        .name = "file",
        .summary = "Cell values from a table or an earlier result, taken conservatively onto the mesh. To time 1.",
        .parameters = {{"path", Type::path, "a table such as final.csv, a .hdf file, or a result folder"},
                       {.name = "columns",
                        .type = Type::expressions,
                        .meaning = R"(a name for each column of a table, in place of its header; "" passes over one)",
                        .optional = true},
                       {.name = "values",
                        .type = Type::choice,
                        .meaning = "what the file holds; by default what a result says, and constant for another table",
                        .range = "averages|points|constant",
                        .optional = true}}};
  }

  FileInitial(const Parameters& parameters, const Setting& setting) {
    try {
      grid_ =
          shared_grid(parameters.text("path"), parameters.has("columns") ? checked_columns(parameters.texts("columns"))
                                                                         : std::vector<std::string>());
      inherit(grid_->resolved_case, parameters.text("path"), problem_);
    } catch (const FileError& error) {
      throw InvalidParameter("path", std::string("names ") + error.what());
    } catch (const std::bad_alloc&) {
      throw InvalidParameter("path", "names a file that does not fit in the memory available");
    }
    values_ = parameters.has("values") ? parameters.text("values") : grid_->values;
    file_mesh_ = grid_->mesh;
    require_dimension(setting, static_cast<int>(file_mesh_.dimension));
    for (auto axis = setting.mesh.dimension; axis < 3; ++axis) {
      if (std::any_of(grid_->states.begin(), grid_->states.end(),
                      [&](const auto& state) { return state[FLUXLAB_VELOCITY + axis] != 0.0; })) {
        throw InvalidParameter("path", "has a velocity along an axis that the mesh lacks");
      }
    }
    problem_.lower = Vector(file_mesh_.lower);
    problem_.upper = Vector(file_mesh_.upper);
  }

  [[nodiscard]] Problem problem() const override { return problem_; }

  void prepare() override {
    const Mesh& mesh = setting().mesh;
    for (int axis = 0; axis < file_mesh_.dimension; ++axis) {
      const double slack = 0.1 * cell_width(file_mesh_, axis);
      const double below = mesh.lower[axis] - file_mesh_.lower[axis];
      const double above = file_mesh_.upper[axis] - mesh.upper[axis];
      if (file_mesh_.cells[axis] == 1 && !grid_->ends_are_stated && below == 0.0 && above == 0.0) {
        add_warning(
            std::string("the table has one layer of cells along ") + "xyz"[axis] +
            ", whose width it does not tell; the mesh is 1 wide there unless mesh.lower and mesh.upper say otherwise");
      }
      // A file's rounded coordinates should not smear its cells over their neighbours.
      if (file_mesh_.cells[axis] == 1 || std::max(std::abs(below), std::abs(above)) <= slack) {
        file_mesh_.lower[axis] = mesh.lower[axis];
        file_mesh_.upper[axis] = mesh.upper[axis];
      } else if (std::min(below, above) < -slack) {
        throw InvalidParameter("path", std::string("covers only ") + std::to_string(file_mesh_.lower[axis]) + " to " +
                                           std::to_string(file_mesh_.upper[axis]) + " along " + "xyz"[axis] +
                                           ", less than the mesh");
      }
    }
    if (!grid_->warning.empty()) {
      add_warning(grid_->warning);
    }
    if (values_.empty() && is_on_another_mesh() && std::count(grid_->smooth.begin(), grid_->smooth.end(), true) > 0) {
      add_warning(
          "the data look smooth in places, but are taken as constant in each of the file's cells, which is of low "
          "order on "
          "another "
          R"(mesh; say what they are with values = "averages", "points" or "constant")");
    }
    data_ = {std::to_array(file_mesh_.cells), grid_->states,
             values_.empty() || values_ == "constant" ? nullptr : &grid_->smooth, values_ == "points", setting().gamma};
  }

  [[nodiscard]] Primitive state(const Vector& point, double /*time*/) const override {
    return data_.state(in_cells(point));
  }

  [[nodiscard]] ConservedVector average(const Cell& cell, double /*time*/) const override {
    const Cell region{in_cells(cell.lower), in_cells(cell.upper)};
    const ConservedVector mean = data_.mean(region);
    return data_.point_values && !is_on_another_mesh() ? keeping_point(mean, 0.5 * (region.lower + region.upper))
                                                       : mean;
  }

 private:
  /// A method on point values takes a cell's average where the curvature does not explain how that differs from the
  /// midpoint's value, as it then suspects a jump. That also happens at some inflections, where the two agree to fourth
  /// order. So there the stored point stands for the average, and a run goes on from exactly the values that it wrote.
  [[nodiscard]] ConservedVector keeping_point(const ConservedVector& mean, const Vector& midpoint) const {
    constexpr double offset = 0.2;
    const auto at = [&](const Vector& point) { return data_.mean({point, point}); };
    const ConservedVector point = at(midpoint);
    const double momentum = std::sqrt(point[FLUXLAB_DENSITY]) * std::sqrt(point[FLUXLAB_ENERGY]);
    const ConservedVector scale{point[FLUXLAB_DENSITY], momentum, momentum, momentum, point[FLUXLAB_ENERGY]};
    ConservedVector unexplained = mean - point;
    double size = 0.0;
    for (int axis = 0; axis < file_mesh_.dimension; ++axis) {
      const Vector step = offset * Vector::Unit(axis);
      const ConservedVector term = (at(midpoint - step) + at(midpoint + step) - 2.0 * point) / (24.0 * offset * offset);
      unexplained -= term;
      size += term.cwiseQuotient(scale).lpNorm<1>();
    }
    return unexplained.cwiseQuotient(scale).lpNorm<1>() <= 0.15 * size ? mean : point;
  }

  [[nodiscard]] bool is_on_another_mesh() const {
    const Mesh& mesh = setting().mesh;
    bool differs = false;
    for (int axis = 0; axis < file_mesh_.dimension; ++axis) {
      differs = differs || mesh.cells[axis] != file_mesh_.cells[axis] || mesh.lower[axis] != file_mesh_.lower[axis] ||
                mesh.upper[axis] != file_mesh_.upper[axis];
    }
    return differs;
  }

  /// A point in the file's cells, on a face or a midpoint if it is within rounding of one.
  [[nodiscard]] Vector in_cells(const Vector& point) const {
    Vector places = Vector::Zero();
    for (int axis = 0; axis < file_mesh_.dimension; ++axis) {
      const double place = (point[axis] - file_mesh_.lower[axis]) / cell_width(file_mesh_, axis);
      const double nearest = 0.5 * std::round(2.0 * place);
      places[axis] = std::clamp(std::abs(place - nearest) < 1e-7 ? nearest : place, 0.0,
                                static_cast<double>(file_mesh_.cells[axis]));
    }
    return places;
  }

  std::shared_ptr<const Grid> grid_;
  std::string values_;  // empty if neither the file nor the user says
  CellData data_;
  Mesh file_mesh_{};  // the grid's, with its ends moved onto the case's where they differ by rounding
  Problem problem_{.end_time = 1.0};
};

}  // namespace
}  // namespace file_initial

FLUXLAB_EXPORT_PLUGINS(file_initial::FileInitial)
