#include "names.hpp"

#include <fluxlab/io/text_output.hpp>

namespace expressions {
namespace {

bool holds(const std::vector<std::string>& names, const std::string& name) {
  return std::find(names.begin(), names.end(), name) != names.end();
}

}  // namespace

Names::Names(Of kind, const Parameters& given, const Setting& setting)
    : geometry_(setting), is_euler_(Law(setting).name() == "euler") {
  const Law law(setting);
  const std::vector<std::string> constants = given.texts("constants");
  if (is_euler_) {
    names_.emplace_back("gamma");
    fixed_.push_back(setting.gamma);
  }
  for (const fluxlab_value& value : std::span(setting.equations->values, setting.equations->value_count)) {
    const bool is_free = !holds(constants, value.name) && !holds(names_, value.name) &&
                         find_variable(law.primitive_variables(), value.name) == nullptr;
    if (value.number_count == 1 && value.text_count == 0 && is_free) {
      names_.emplace_back(value.name);
      fixed_.push_back(value.numbers[0]);
    }
  }
  if (kind == Of::flow) {
    add_flow(law, constants);
  }
}

void Names::add_flow(const Law& law, const std::vector<std::string>& constants) {
  std::vector<std::string> names;
  std::vector<int> positions;
  for (const NamedVariable& variable : law.primitive_variables()) {
    for (int d = 0; d < (variable.is_vector() ? 3 : 1); ++d) {
      names.push_back(variable.is_vector() ? variable.name + "_" + "xyz"[d] : variable.name);
      positions.push_back(d < variable.size() ? variable.first + d : -1);
    }
  }
  // Formulas for the Euler equations have short names too, and their constants have always been free to take the long.
  const std::array short_names{"rho", "u", "v", "w", "p"};
  const bool has_short_names = is_euler_ && names.size() == short_names.size();
  if (has_short_names) {
    names_.insert(names_.end(), short_names.begin(), short_names.end());
    positions_ = positions;
  }
  for (std::size_t k = 0; k < names.size(); ++k) {
    if (!has_short_names || !holds(constants, names[k])) {
      names_.push_back(names[k]);
      positions_.push_back(positions[k]);
    }
  }
}

void Names::complete(const Setting& setting) {
  geometry_ = Geometry(setting);
  if (is_euler_) {
    fixed_.at(4) = setting.gamma;
  }
}

std::span<const double> Names::values(const Vector& point, double time, const CellValues& state) const {
  static thread_local std::vector<double> storage;
  storage.resize(std::max(storage.size(), names_.size()));
  const std::span values(storage.data(), names_.size());
  const auto flow = std::copy(fixed_.begin(), fixed_.end(), values.begin());
  std::copy_n(point.data(), 3, values.begin());
  values[3] = time;
  std::transform(positions_.begin(), positions_.end(), flow, [&](int at) { return at < 0 ? 0.0 : state[at]; });
  return values;
}

std::vector<Bounds> Names::bounds(const Vector& lower, const Vector& upper, double time) const {
  std::vector<Bounds> values(names_.size(), {-HUGE_VAL, HUGE_VAL, 1});
  std::transform(fixed_.begin(), fixed_.end(), values.begin(), [](double value) { return Bounds{value, value}; });
  for (unsigned axis = 0; axis < geometry_.mesh().dimension; ++axis) {
    const double margin = 1e-9 * (upper[axis] - lower[axis]);
    values[axis] = {lower[axis] + margin, upper[axis] - margin, 1U << axis};
  }
  values[3] = {time, time};
  return values;
}

std::vector<Bounds> Names::widest_bounds() const {
  std::vector<Bounds> values = bounds(Vector::Zero(), Vector::Zero(), 0.0);
  const Mesh& mesh = geometry_.mesh();
  const Hull hull = geometry_.hull();
  for (int axis = 0; axis < mesh.dimension; ++axis) {
    const double ghosts =
        FLUXLAB_MAX_GHOST_CELLS * ((hull.upper[axis] - hull.lower[axis]) / static_cast<double>(mesh.cells[axis]));
    values[axis] = {hull.lower[axis] - ghosts, hull.upper[axis] + ghosts, 1};
  }
  values[3] = {0.0, HUGE_VAL, 1};
  return values;
}

std::string point_text(const Vector& point, std::int64_t dimension) {
  std::string text;
  for (int axis = 0; axis < dimension; ++axis) {
    text += std::string(axis > 0 ? ", " : "") + "xyz"[axis] + " = " + number_text(point[axis]);
  }
  return text;
}

}  // namespace expressions
