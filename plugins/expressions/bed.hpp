// Shallow water over a bed: its force, and the lake that rests on it.
#pragma once

#include <fluxlab/general/initial_condition.hpp>
#include <fluxlab/general/source_term.hpp>
#include <mutex>
#include <sstream>

#include "terrain.hpp"

namespace expressions {

using namespace fluxlab;

inline std::string place_text(const Vector& point, std::int64_t dimension) {
  std::ostringstream text;
  text << "x = " << point.x();
  if (dimension > 1) {
    text << ", y = " << point.y();
  }
  return text.str();
}

class Bed final : public GeneralBalancedSource {
 public:
  static Description describe() {
    return {.name = "bed",
            .summary =
                "The force -g h grad b of a continuous bed on shallow water. Unless it is well balanced, a lake stays "
                "at rest only to the scheme's order.",
            .parameters = {{"height", Type::expression, "b, a formula in x and y"},
                           {"well_balanced", Type::boolean,
                            "keep at rest, to rounding, a lake that covers the whole bed", "false"},
                           {.name = "level",
                            .type = Type::real,
                            .meaning = "of that lake's surface; by default the median of the initial surface",
                            .optional = true},
                           constants_parameter()},
            .equations = "shallow_water",
            .serves_mapped = true};
  }

  Bed(const Parameters& parameters, const Setting& setting)
      : GeneralBalancedSource(setting),
        geometry_(setting),
        terrain_(parameters),
        gravity_(law().parameters().real("gravity")),
        balanced_(parameters.boolean("well_balanced")),
        level_(parameters.has("level") ? parameters.real("level") : NAN),
        rows_(setting.mesh.dimension > 1 ? setting.mesh.cells[1] : 1) {
    if (parameters.has("level") && !balanced_) {
      throw InvalidParameter("level", "has no effect without well_balanced = true");
    }
    if (setting.mesh.dimension == 1 && terrain_.depends_on(1)) {
      add_warning("its height uses y, which is 0 on this 1D mesh");
    }
    if (const std::optional<Vector> step = terrain_.find_step(geometry_)) {
      const std::string place = place_text(*step, setting.mesh.dimension);
      throw InvalidParameter("height", std::isfinite(terrain_.height(*step))
                                           ? "has a step at " + place +
                                                 ", where the equations do not say what force it exerts; write a ramp "
                                                 "of a few cells instead"
                                           : "is not finite at " + place);
    }
  }

  [[nodiscard]] CellValues rate(const CellValues& state, const Index& cell, double /*time*/) const override {
    const Eigen::Vector2d& slope = slopes_of_row(cell[1])[cell[0]];
    return CellValues::generate(
        state.size(), [&](std::int64_t v) { return v == 1 || v == 2 ? -gravity_ * state[0] * slope[v - 1] : 0.0; });
  }

  [[nodiscard]] bool is_balanced() const override { return balanced_; }

  [[nodiscard]] CellValues equilibrium(const Vector& point) const override {
    CellValues state = law().zeros();
    state[0] = level_ - terrain_.height(point);
    return state;
  }

  /// The host takes the scheme's rate on the lake from every cell, which would drain a dry one beside the shore.
  void prepare(const InitialState& initial) override {
    level_ = std::isnan(level_) ? median_surface(initial) : level_;
    const Mesh& mesh = setting().mesh;
    for_each_cell({{0, 0, 0}, {mesh.cells[0], std::ssize(rows_), 1}}, [&](const Index& cell, std::int64_t /*i*/) {
      if (const Vector point = cell_centroid(geometry_, cell);
          !geometry_.is_solid(cell) && terrain_.height(point) >= level_) {
        std::ostringstream message;
        message << "needs a lake that covers the whole bed, and at the level " << level_ << " there is an island or a "
                << "shore at " << place_text(point, mesh.dimension) << "; without it, the bed may fall dry";
        throw InvalidParameter("well_balanced", message.str());
      }
    });
  }

 private:
  struct Row {
    std::once_flag filled;
    std::vector<Eigen::Vector2d> slopes;
  };

  /// Along x or y, on average.
  [[nodiscard]] double width_of(const Index& cell, int axis) const {
    if (!geometry_.is_mapped()) {
      return cell_width(geometry_.mesh(), axis);
    }
    const Hull hull = hull_of(geometry_.corners(cell));
    return geometry_.volume(cell) /
           (geometry_.mesh().dimension == 1 ? 1.0 : hull.upper[1 - axis] - hull.lower[1 - axis]);
  }

  /// Worked out when first asked for, so that a rank holds only the rows that it touches.
  [[nodiscard]] const std::vector<Eigen::Vector2d>& slopes_of_row(std::int64_t number) const {
    Row& row = rows_.at(number);
    std::call_once(row.filled, [&] {
      const Mesh& mesh = setting().mesh;
      row.slopes.assign(mesh.cells[0], Eigen::Vector2d::Zero());
      for (int axis = 0; axis < mesh.dimension; ++axis) {
        const std::int64_t count = terrain_.depends_on(axis) ? mesh.cells[0] : 0;
        for (std::int64_t i = 0; i < count; ++i) {
          const Index cell{i, number, 0};
          row.slopes[i][axis] = terrain_.slope(cell_centroid(geometry_, cell), axis, width_of(cell, axis));
        }
      }
    });
    return row.slopes;
  }

  /// Of wet cells that are spread evenly over the mesh, by multiples of three irrational numbers.
  [[nodiscard]] double median_surface(const InitialState& initial) const {
    constexpr std::array<double, 3> strides{0.8191725133961645, 0.6710436067037893, 0.5497004779019703};
    const Mesh& mesh = setting().mesh;
    std::vector<double> surfaces;
    for (int number = 0; number < 255; ++number) {
      Index cell{};
      for (int axis = 0; axis < mesh.dimension; ++axis) {
        cell[axis] = static_cast<std::int64_t>(std::fmod(0.5 + number * strides[axis], 1.0) *
                                               static_cast<double>(mesh.cells[axis]));
      }
      if (const double depth = initial(cell)[0]; depth > 0.0) {
        surfaces.push_back(depth + terrain_.height(cell_centroid(geometry_, cell)));
      }
    }
    if (surfaces.empty()) {
      throw InvalidParameter("well_balanced", "needs a lake, and the initial state is dry");
    }
    std::sort(surfaces.begin(), surfaces.end());
    return surfaces[surfaces.size() / 2];
  }

  Geometry geometry_;
  Terrain terrain_;
  double gravity_;
  bool balanced_;
  double level_;  // NaN until it is known
  mutable std::vector<Row> rows_;
};

class LakeAtRest final : public GeneralInitialCondition {
 public:
  static Description describe() {
    return {.name = "lake_at_rest",
            .summary =
                "Still water between walls, to time 1, and dry where the bed is above it. It is an exact solution with "
                "the source bed of the same height.",
            .parameters = {{"height", Type::expression, "of the bed, a formula in x and y"},
                           {"level", Type::real, "of the surface", "1"},
                           constants_parameter()},
            .equations = "shallow_water"};
  }

  explicit LakeAtRest(const Parameters& parameters) : terrain_(parameters), level_(parameters.real("level")) {}

  [[nodiscard]] Problem problem() const override {
    return {.end_time = 1.0, .boundaries = all_sides("wall"), .has_exact_solution = true};
  }

  [[nodiscard]] CellValues state(const Vector& point, double /*time*/) const override {
    CellValues state = law().zeros();
    state[0] = std::max(level_ - terrain_.height(point), 0.0);  // in this order NaN passes through
    return state;
  }

 private:
  Terrain terrain_;
  double level_;
};

}  // namespace expressions
