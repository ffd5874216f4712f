#include <fluxlab/general/initial_condition.hpp>
#include <fluxlab/general/resampling.hpp>
#include <mutex>
#include <numeric>

#include "column_names.hpp"
#include "earlier_case.hpp"
#include "grid.hpp"
#include "mapped_cells.hpp"
#include "solid_cells.hpp"

namespace file_initial {
namespace {

using namespace fluxlab;

/// A grid in the conserved variables, with the cells in which it is smooth.
struct Converted {
  std::shared_ptr<const Grid> grid;
  std::string identity;
  std::vector<double> storage;
  Variables cells{};
  GeneralCellData data;  // its law is gone, so only seen_by and is_smooth_anywhere may be called
};

/// As the grid is, the last is kept for the next instance.
std::shared_ptr<const Converted> converted(const std::shared_ptr<const Grid>& grid, const Law& law,
                                           const Layout& layout,
                                           const std::function<void(std::int64_t, const Variables&)>& make_conserved) {
  static std::mutex one_converter;
  static std::shared_ptr<const Converted> last;
  const std::scoped_lock lock(one_converter);
  if (last && last->grid == grid && last->identity == layout.identity) {
    return last;
  }
  last.reset();
  const std::int64_t count = cell_count(whole_box(grid->mesh));
  const std::int64_t pitch = count + FLUXLAB_ROW_PADDING;
  auto made =
      std::make_shared<Converted>(Converted{grid, layout.identity, std::vector<double>(law.count() * pitch), {}, {}});
  const Variables cells = made->cells = {made->storage.data(), pitch, law.count()};
  for (std::int64_t cell = 0; cell < pitch; ++cell) {
    write_cell(state_in(&grid->states[std::min(cell, count - 1) * layout.columns.size()], law), cells, cell);
  }
  make_conserved(count, cells);
  made->data = GeneralCellData(law, std::to_array(grid->mesh.cells), cells, false);
  made->data.find_smooth_cells(CellValues::generate(cells.count, [&](std::int64_t v) {
    // std::fmax passes over the NaN of solid cells.
    return std::accumulate(cells[v], cells[v] + count, 0.0,
                           [](double most, double value) { return std::fmax(most, std::abs(value)); });
  }));
  return last = made;
}

class FileInitial final : public GeneralInitialCondition {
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
                        .optional = true}},
        .serves_mapped = true};
  }

  FileInitial(const Parameters& parameters, const Setting& setting) {
    const Law first_law(setting);
    const Layout layout = layout_of(first_law, 0.0);
    try {
      grid_ = shared_grid(
          parameters.text("path"),
          parameters.has("columns") ? checked_columns(parameters.texts("columns"), layout) : std::vector<std::string>(),
          layout);
      inherit(grid_->resolved_case, parameters.text("path"), problem_);
    } catch (const FileError& error) {
      throw InvalidParameter("path", std::string("names ") + error.what());
    } catch (const std::bad_alloc&) {
      throw InvalidParameter("path", "names a file that does not fit in the memory available");
    }
    values_ = parameters.has("values") ? parameters.text("values") : grid_->values;
    file_mesh_ = grid_->mesh;
    require_dimension(setting, static_cast<int>(file_mesh_.dimension));
    width_ = std::ssize(layout.columns);
    for (std::int64_t index = 0; index < std::ssize(grid_->states); ++index) {
      if (const Column& column = layout.columns[index % width_];
          column.is_per_axis && column.axis >= setting.mesh.dimension && grid_->states[index] != 0.0 &&
          !grid_->is_solid(index / width_)) {
        throw InvalidParameter("path", "has a " + column.variable + " along an axis that the mesh lacks");
      }
    }
    while (first_fluid_ < grid_->size() && grid_->is_solid(first_fluid_)) {
      ++first_fluid_;
    }
    if (first_fluid_ == grid_->size()) {
      throw InvalidParameter("path", "has nan in place of finite values in every cell");
    }
    for (const std::string& name : changed_parameters(grid_->resolved_case, first_law)) {
      add_warning("the run that wrote the file had another equations." + name + " than this case");
    }
    problem_.lower = Vector(file_mesh_.lower);
    problem_.upper = Vector(file_mesh_.upper);
  }

  [[nodiscard]] Problem problem() const override { return problem_; }

  void prepare() override {
    const Geometry geometry(setting());
    if (!grid_->warning.empty()) {
      add_warning(grid_->warning);
    }
    if (!grid_->centroids.empty() || (grid_->is_logical && geometry.is_mapped())) {
      mapped_.emplace(*grid_, geometry);
      return;
    }
    if (geometry.is_mapped()) {
      require_cover_of_mapped(geometry);
    } else {
      fit_to(setting().mesh);
      require_solid_again(*grid_, file_mesh_, geometry);
    }
    converted_ = converted(grid_, law(), layout_of(law(), setting().gamma),
                           [this](std::int64_t count, const Variables& cells) { make_conserved(count, cells); });
    if (values_.empty() && is_on_another_mesh() && converted_->data.is_smooth_anywhere()) {
      add_warning(
          "the data look smooth in places, but are taken as constant in each of the file's cells, which is of low "
          "order on "
          "another "
          R"(mesh; say what they are with values = "averages", "points" or "constant")");
    }
    data_ = converted_->data.seen_by(law(), values_ == "points", values_.empty() || values_ == "constant");
  }

  /// A stored state keeps its digits.
  [[nodiscard]] CellValues state(const Vector& point, double /*time*/) const override {
    if (mapped_) {
      return stored_state(mapped_->position_at({point[0], point[1], 0.0}));
    }
    const Vector place = on_its_side(point);
    const std::int64_t cell = position_of(place);
    if (grid_->is_solid(cell)) {
      return stored_state(first_fluid_);  // it is solid in this case too, so any state will do
    }
    const CellValues values = data_.mean({place, place});
    return values == read_cell(converted_->cells, cell) ? stored_state(cell) : law().primitive(values);
  }

  [[nodiscard]] CellValues average(const Cell& cell, double time) const override {
    const Vector midpoint = 0.5 * (cell.lower + cell.upper);
    if (mapped_) {
      return conserved(state(midpoint, time));
    }
    const Cell region{in_cells(cell.lower), in_cells(cell.upper)};
    const CellValues mean = data_.mean(region);
    if (std::isnan(mean[0])) {  // no fluid cell of the case reaches into a solid one
      return conserved(state(midpoint, time));
    }
    return values_ == "points" && !is_on_another_mesh() ? keeping_point(mean, 0.5 * (region.lower + region.upper))
                                                        : mean;
  }

 private:
  [[noreturn]] void refuse_as_too_small(int axis) const {
    throw InvalidParameter("path", std::string("covers only ") + std::to_string(file_mesh_.lower[axis]) + " to " +
                                       std::to_string(file_mesh_.upper[axis]) + " along " + "xyz"[axis] +
                                       ", less than the mesh");
  }

  void fit_to(const Mesh& mesh) {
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
        refuse_as_too_small(axis);
      }
    }
  }

  void require_cover_of_mapped(const Geometry& geometry) const {
    for (std::int64_t position = 0; position < grid_->size(); ++position) {
      if (grid_->is_solid(position)) {
        throw InvalidParameter("path",
                               "has solid cells, with nan, and such a Cartesian file is not read onto a mapped mesh");
      }
    }
    const auto [lower, upper] = geometry.hull();
    for (int axis = 0; axis < file_mesh_.dimension; ++axis) {
      const double beyond = std::max(file_mesh_.lower[axis] - lower[axis], upper[axis] - file_mesh_.upper[axis]);
      if (file_mesh_.cells[axis] > 1 && beyond > 0.1 * cell_width(file_mesh_, axis)) {
        refuse_as_too_small(axis);
      }
    }
  }

  [[nodiscard]] CellValues stored_state(std::int64_t position) const {
    return state_in(&grid_->states[position * width_], law());
  }

  /// Of the cell that holds a place, or is above it.
  [[nodiscard]] std::int64_t position_of(const Vector& place) const {
    std::int64_t cell = 0;
    for (int axis = 2; axis >= 0; --axis) {
      cell =
          cell * file_mesh_.cells[axis] + std::min(static_cast<std::int64_t>(place[axis]), file_mesh_.cells[axis] - 1);
    }
    return cell;
  }

  /// As in_cells, but a point just inside a face of the case's cell stays inside, since a method with nodes there wants
  /// a jump sharp; and a point on the face of a solid cell belongs to the fluid.
  [[nodiscard]] Vector on_its_side(const Vector& point) const {
    const Mesh& mesh = setting().mesh;
    const auto below = [](double place) { return place == std::floor(place) ? std::nextafter(place, 0.0) : place; };
    Vector place = in_cells(point);
    for (int axis = 0; axis < file_mesh_.dimension; ++axis) {
      const double face = coordinate(mesh, axis, std::round((point[axis] - mesh.lower[axis]) / cell_width(mesh, axis)));
      if (point[axis] < face && face - point[axis] < 1e-3 * cell_width(mesh, axis)) {
        place[axis] = below(place[axis]);
      }
    }
    Vector beside = place;
    for (unsigned axes = 1; axes < 8U && grid_->is_solid(position_of(beside)); ++axes) {
      for (unsigned axis = 0; axis < 3U; ++axis) {
        beside[axis] = ((axes >> axis) & 1U) != 0 ? below(place[axis]) : place[axis];
      }
    }
    return beside;
  }

  /// A method on point values takes a cell's average where the curvature does not explain how that differs from the
  /// midpoint's value, as it then suspects a jump. That also happens at some inflections, where the two agree to fourth
  /// order. So there the stored point stands for the average, and a run goes on from exactly the values that it wrote.
  [[nodiscard]] CellValues keeping_point(const CellValues& mean, const Vector& midpoint) const {
    const CellValues point = data_.mean({midpoint, midpoint});
    const CellValues scale =
        law().has(Operation::conserved_scale) ? law().evaluate(Operation::conserved_scale, point) : CellValues();
    return is_explained(mean, midpoint, scale) ? mean : point;
  }

  /// In units of the scale; without one, in each variable by itself, which passes the host's test for any scale.
  [[nodiscard]] bool is_explained(const CellValues& mean, const Vector& midpoint, const CellValues& scale) const {
    constexpr double offset = 0.2;
    const auto at = [&](const Vector& point) { return data_.mean({point, point}); };
    const auto sizes = [](const CellValues& change) {
      return CellValues::generate(change.size(), [&](std::int64_t v) { return std::abs(change[v]); });
    };
    const CellValues point = at(midpoint);
    CellValues unexplained = mean - point;
    CellValues size = law().zeros();
    for (int axis = 0; axis < file_mesh_.dimension; ++axis) {
      const Vector step = offset * Vector::Unit(axis);
      const CellValues term = (at(midpoint - step) + at(midpoint + step) - 2.0 * point) / (24.0 * offset * offset);
      unexplained -= term;
      size += sizes(term);
    }
    const CellValues surplus = sizes(unexplained) - 0.15 * size;
    if (scale.size() == 0) {
      return std::ranges::max(surplus) <= 0.0;
    }
    return std::inner_product(surplus.begin(), surplus.end(), scale.begin(), 0.0, std::plus(), std::divides()) <= 0.0;
  }

  [[nodiscard]] bool is_on_another_mesh() const {
    const Mesh& mesh = setting().mesh;
    bool differs = Geometry(setting()).is_mapped();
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
  std::string values_;      // empty if neither the file nor the user says
  std::int64_t width_ = 0;  // of a stored state
  std::shared_ptr<const Converted> converted_;
  GeneralCellData data_;
  std::optional<MappedCells> mapped_;  // in place of those two, if the file is of a mapped mesh
  std::int64_t first_fluid_ = 0;
  Mesh file_mesh_{};  // the grid's, with its ends moved onto the case's where they differ by rounding
  Problem problem_{.end_time = 1.0};
};

}  // namespace
}  // namespace file_initial

FLUXLAB_EXPORT_PLUGINS(file_initial::FileInitial)
