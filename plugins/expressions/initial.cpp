#include "initial.hpp"

#include <fluxlab/geometry.hpp>

namespace expressions {
namespace {

constexpr std::size_t few_pieces = 24;
constexpr std::size_t many_pieces = 2048;
constexpr std::size_t most_surveyed = 8192;
constexpr std::int64_t most_points = 32;  // the 27 Gauss points of a cell in 3D, padded

bool is_finite(const CellValues& values) {
  return std::all_of(values.begin(), values.end(), [](double value) { return std::isfinite(value); });
}

/// The same bits for the terms in any order, and the negated sum for negated terms: mirrored cells stay mirrored.
double symmetric_total(std::vector<double> terms) {
  std::sort(terms.begin(), terms.end());
  const auto zero = std::lower_bound(terms.begin(), terms.end(), 0.0);
  return std::accumulate(zero, terms.end(), 0.0) + std::accumulate(std::make_reverse_iterator(zero), terms.rend(), 0.0);
}

/// In a solid box, or a hole of a mapped mesh, the data may be singular.
bool is_in_fluid(const Geometry& geometry, const Cell& piece) {
  if (!geometry.has_solids() && !geometry.is_mapped()) {
    return true;
  }
  const Vector middle = 0.5 * (piece.lower + piece.upper);
  bool found = false;
  for_each_cell(whole_box(geometry.mesh()), [&](const Index& cell, std::int64_t /*position*/) {
    const Hull hull = geometry.is_mapped()
                          ? hull_of(geometry.corners(cell))
                          : Hull{geometry.vertex(cell), geometry.vertex({cell[0] + 1, cell[1] + 1, cell[2] + 1})};
    const auto holds = [&](int axis) { return hull.lower[axis] <= middle[axis] && middle[axis] <= hull.upper[axis]; };
    found = found || (holds(0) && holds(1) && holds(2) && !geometry.is_solid(cell));
  });
  return found;
}

}  // namespace

Description ExpressionInitial::describe() {
  return {.name = "expression",
          .summary = "Your own problem, from formulas in x, y, z and t. To time 1. Optional exact solution.",
          .parameters = {primitive_parameters(),
                         {"exact", Type::boolean, "the formulas are the exact solution at every time t", "false"},
                         constants_parameter()}};
}

ExpressionInitial::ExpressionInitial(const Parameters& parameters, const Setting& setting)
    : names_(Names::Of::place, parameters, setting),
      formulas_(parameters, Law(setting).primitive_variables(), names_),
      exact_(parameters.boolean("exact")) {
  formulas_.refuse_axes_beyond(setting.mesh.dimension);
}

void ExpressionInitial::prepare() {
  names_.complete(setting());
  const Mesh& mesh = setting().mesh;
  const std::vector<NamedVariable>& variables = law().primitive_variables();
  const std::span positive(law().traits().bounded_names, law().traits().positive_count);
  is_euler_ = law().name() == "euler" && variables.size() == 3;
  is_positive_.resize(std::ssize(variables));
  std::transform(variables.begin(), variables.end(), is_positive_.begin(), [&](const NamedVariable& variable) {
    return std::find(positive.begin(), positive.end(), variable.name) != positive.end();
  });

  const Cell domain = Geometry(setting()).is_mapped()
                          ? covered_box()
                          : Cell{cell_point(mesh, {0, 0, 0}, 0.0),
                                 cell_point(mesh, {mesh.cells[0], mesh.cells[1], mesh.cells[2]}, 0.0)};
  least_scale_ = Sizes::Zero(std::ssize(variables));
  if (!is_euler_) {
    const Sizes range = inspect(domain, 0.0).width;
    least_scale_ = (range.isFinite() && !is_positive_).select(range / 64.0, 0.0);
  }
  const Piece whole = inspect(domain, 0.0);
  if (whole.axes == 0 && !exact_ && (formulas_.uses("x") || formulas_.uses("y") || formulas_.uses("z"))) {
    add_warning("the formulas depend on the position, but are uniform between mesh.lower and mesh.upper");
  }
  Subdivision survey(whole, [this](const Cell& box) { return inspect(box, 0.0); });
  const auto least = [&] { return Sizes(survey.least() - least_scale_); };
  while ((survey.doubt() > least().max(0.0)).any() && survey.rough().size() <= most_surveyed && survey.refine()) {
  }
  const Sizes doubt = survey.doubt();
  much_ = 0.02 * static_cast<double>(cell_count(whole_box(mesh))) * (least() + doubt.isFinite().select(doubt, 0.0));
  warn_if_unresolved(survey);
}

void ExpressionInitial::warn_if_unresolved(const Subdivision& survey) {
  const auto is_in_doubt = (survey.doubt() > 8.0 * (survey.least() - least_scale_).max(0.0)).eval();
  bool is_scalar_in_doubt = false;
  for (Eigen::Index k = 0; k < is_in_doubt.size(); ++k) {
    is_scalar_in_doubt = is_scalar_in_doubt || (is_in_doubt[k] && !law().primitive_variables()[k].is_vector());
  }
  if (!is_scalar_in_doubt || survey.rough().size() <= most_surveyed || !is_within_a_cell(survey.rough().front()) ||
      !is_in_fluid(Geometry(setting()), survey.rough().front().box)) {
    return;
  }
  std::vector<std::string> totals;
  for (const NamedVariable& variable : law().conserved_variables()) {
    if (!variable.is_vector()) {
      totals.push_back(variable.name);
    }
  }
  add_warning("the mesh does not resolve the data near " +
              point_text(survey.rough().front().box.lower, setting().mesh.dimension) + ", so the totals of " +
              listed(totals) + " may be wrong");
}

CellValues ExpressionInitial::state(const Vector& point, double time) const {
  return read_cell(states_at({&point, 1}, time), 0);
}

CellValues ExpressionInitial::average(const Cell& cell, double time) const {
  const Piece whole = inspect(cell, time);
  CellValues plain = mean(whole, time);
  if (!whole.rough || !is_finite(plain)) {
    return plain;
  }
  Subdivision parts(whole, [this, time](const Cell& box) { return inspect(box, time); });
  const auto wants_more = [&] {
    const std::size_t count = parts.rough().size();
    return count <= few_pieces || (count <= many_pieces && (parts.doubt() > much_).any());
  };
  while (wants_more() && parts.refine()) {
  }
  std::vector<std::vector<double>> terms(plain.size());
  for (const std::vector<Piece>* pieces : {&parts.smooth(), &parts.rough()}) {
    for (const Piece& piece : *pieces) {
      const CellValues term = piece.share * mean(piece, time);
      // A new point may hit a removable singularity, as of sin(x) / x.
      if (!is_finite(term)) {
        return plain;
      }
      for (std::int64_t v = 0; v < term.size(); ++v) {
        terms[v].push_back(term[v]);
      }
    }
  }
  return CellValues::generate(plain.size(), [&](std::int64_t v) { return symmetric_total(std::move(terms[v])); });
}

Piece ExpressionInitial::inspect(const Cell& box, double time) const {
  const std::vector<Bounds> state = formulas_.bounds(names_.bounds(box.lower, box.upper, time));
  const Sizes zero = Sizes::Zero(least_scale_.size());
  Piece piece{.box = box, .least = zero, .width = zero};
  double greatest_first = 0.0;
  for (Eigen::Index k = 0; k < zero.size(); ++k) {
    const NamedVariable& variable = law().primitive_variables()[k];
    for (int d = 0; d < variable.size(); ++d) {
      const Bounds& found = state[variable.first + d];
      piece.axes |= found.axes;
      piece.rough = piece.rough || found.jumps;
      piece.least[k] = std::max(piece.least[k], is_positive_[k] ? found.least : bounds::magnitude(found).least);
      piece.width[k] = std::max(piece.width[k], found.width());
      greatest_first = k == 0 ? found.greatest : greatest_first;
    }
  }
  piece.least += least_scale_;
  if (is_euler_ && greatest_first > 0.0) {
    piece.least[1] += std::sqrt(piece.least[2] / greatest_first);  // the gas has a scale for its speed: that of sound
  }
  piece.rough = piece.axes != 0 && (piece.rough || (piece.width > piece.least).any());
  return piece;
}

/// The equations convert a row of states in the time of one. So the quadrature is taken once to collect its points,
/// and then for each variable, which is handed its values in the same order.
CellValues ExpressionInitial::mean(const Piece& piece, double time) const {
  std::array<Vector, most_points> points;
  std::size_t count = 0;
  const double* values = nullptr;
  const auto next = [&](const Vector& point) {
    points.at(count++) = point;
    return values == nullptr ? 0.0 : values[count - 1];
  };
  const auto quadrature = [&] {
    count = 0;
    return piece.axes == 0 ? next(0.5 * (piece.box.lower + piece.box.upper))
                           : cell_average(piece.box, setting().mesh.dimension, next);
  };
  quadrature();
  const Variables states = states_at(std::span(points).first(count), time);
  make_conserved(static_cast<std::int64_t>(count), states);
  return CellValues::generate(states.count, [&](std::int64_t v) {
    values = states[v];
    return quadrature();
  });
}

/// A padded row, valid until this thread's next call.
Variables ExpressionInitial::states_at(std::span<const Vector> points, double time) const {
  static thread_local std::vector<double> storage;
  storage.resize(most_points * (law().count() + law().bounded_count()));
  const Variables states{storage.data(), most_points, law().count()};
  const Variables bounded{states[states.count], most_points, law().bounded_count()};
  const std::int64_t count = std::ssize(points);
  for (std::int64_t i = 0; i < count; ++i) {
    write_cell(formulas_(names_.values(points[i], time)), states, i);
  }
  for (std::int64_t v = 0; v < states.count; ++v) {
    std::fill(states[v] + count, states[v] + most_points, states[v][count - 1]);
  }
  // A cell's average could hide a negative point.
  law().evaluate(fluxlab::Operation::bounded, count, states, bounded);
  for (std::int64_t i = 0; i < count; ++i) {
    for (std::int64_t quantity = 0; quantity < bounded.count; ++quantity) {
      if (bounded[quantity][i] < 0.0) {
        throw std::domain_error(std::string("the ") + law().traits().bounded_names[quantity] + " is negative at " +
                                point_text(points[i], setting().mesh.dimension));
      }
    }
  }
  return states;
}

bool ExpressionInitial::is_within_a_cell(const Piece& piece) const {
  const Cell domain = covered_box();
  for (unsigned axis = 0; axis < 3; ++axis) {
    const double width = piece.box.upper[axis] - piece.box.lower[axis];
    const double usual = (domain.upper[axis] - domain.lower[axis]) / static_cast<double>(setting().mesh.cells[axis]);
    if (((piece.axes >> axis) & 1U) != 0 && width > 0.5 * usual) {
      return false;
    }
  }
  return true;
}

}  // namespace expressions
