#include "framework/check/element_probe.hpp"

#include <fmt/format.h>

#include <cmath>

namespace fluxlab::host {

CellArrays ElementProbe::unwritten(std::int64_t rows) const {
  CellArrays arrays = CellArrays::with_rows(rows, count_);
  std::ranges::fill(arrays.storage(), NAN);
  return arrays;
}

CellArrays ElementProbe::states(std::int64_t number,
                                const std::function<CellValues(std::int64_t, std::int64_t)>& state) const {
  CellArrays arrays = unwritten(number * variables());
  for (std::int64_t k = 0; k < number; ++k) {
    for (std::int64_t i = 0; i < count_; ++i) {
      write_cell(law_->narrowed(state(k, i), Form::conserved), rows_of(arrays.arrays(), k * variables(), variables()),
                 i);
    }
  }
  fill_padding(arrays.arrays(), count_);
  return arrays;
}

CellArrays ElementProbe::rough_values(SeededRandom& random, double share) const {
  const CellValues room = law_->room(law_->typical());
  return states(method_->point_count(), [&](std::int64_t /*point*/, std::int64_t /*cell*/) {
    CellValues state = law_->typical();
    for (const int slot : law_->slots(Form::primitive)) {
      state[slot] += random.uniform(-share, share) * room[slot];
    }
    return law_->conserved(law_->is_admissible(state) ? state : law_->typical());
  });
}

CellArrays ElementProbe::copy(const Variables& rows, std::int64_t first) const {
  CellArrays arrays = unwritten(rows.count);
  copy_cells(rows.from(first), arrays.arrays(), count_);
  fill_padding(arrays.arrays(), count_);
  return arrays;
}

CellArrays ElementProbe::project(const Variables& values) const {
  CellArrays unknowns = unwritten(variables() + method_->own_count());
  method_->project(count_, values, unknowns.arrays());
  fill_padding(unknowns.arrays(), count_);
  return unknowns;
}

CellArrays ElementProbe::start(const Variables& values, const Variables& averages) const {
  CellArrays unknowns = unwritten(variables() + method_->own_count());
  copy_cells(rows_of(averages, 0, variables()), rows_of(unknowns.arrays(), 0, variables()), padded(count_));
  method_->start(count_, values, unknowns.arrays());
  fill_padding(unknowns.arrays(), count_);
  return unknowns;
}

CellArrays ElementProbe::evaluate(const Variables& unknowns, const std::vector<CellPoint>& points) const {
  CellArrays values = unwritten(std::ssize(points) * variables());
  for (std::int64_t p = 0; p < std::ssize(points); ++p) {
    method_->evaluate(count_, unknowns, points[p], rows_of(values.arrays(), p * variables(), variables()));
  }
  fill_padding(values.arrays(), count_);
  return values;
}

CellArrays ElementProbe::at_points(const Variables& unknowns) const {
  CellArrays values = unwritten(method_->point_count() * variables());
  method_->at_points(count_, unknowns, values.arrays());
  return values;
}

CellArrays ElementProbe::limit_cells(const Variables& unknowns, const Ranges& ranges) const {
  CellArrays limited = unwritten(unknowns.count + 1);
  copy_cells(unknowns, rows_of(limited.arrays(), 0, unknowns.count), padded(count_));
  double* const marks = limited.arrays()[unknowns.count];
  std::fill_n(marks, padded(count_), 0.0);
  method_->limit_cells(count_, limited.arrays(), method_->marks_cells() ? marks : nullptr, ranges);
  return limited;
}

std::vector<CellPoint> ElementProbe::points() const {
  std::vector<CellPoint> all(method_->point_count());
  for (std::int64_t p = 0; p < std::ssize(all); ++p) {
    all[p] = method_->point(p);
  }
  return all;
}

double ElementProbe::distance(const Variables& a, const Variables& b) const {
  const CellValues sizes = law_->narrowed(law_->conserved_sizes(law_->typical()), Form::conserved);
  double greatest = 0.0;
  for (std::int64_t row = 0; row < a.count; ++row) {
    greatest = std::max(greatest,
                        greatest_difference(rows_of(a, row, 1), rows_of(b, row, 1), count_) / sizes[row % variables()]);
  }
  return greatest;
}

CellArrays ElementProbe::mean(const Variables& unknowns, int nodes) const {
  const CellRule rule = CellRule::inside(LineRule::gauss(nodes), law_->dimension());
  CellArrays sums = unwritten(variables());
  std::ranges::fill(sums.storage(), 0.0);
  for (int p = 0; p < rule.size(); ++p) {
    const CellArrays values = evaluate(unknowns, {rule.points[p]});
    std::ranges::transform(sums.storage(), values.storage(), sums.storage().begin(),
                           [&](double sum, double value) { return sum + rule.weights[p] * value; });
  }
  return sums;
}

double ElementProbe::defect_of_means(const Variables& unknowns) const {
  const Variables averages = rows_of(unknowns, 0, variables());
  const CellArrays means = mean(unknowns, 8);  // exact up to degree 15
  const double defect = distance(means.arrays(), averages);
  if (defect <= 1e-12 || !std::isfinite(defect)) {
    return defect;
  }
  double doubt = 0.0;
  for (const int nodes : {9, 11, 14}) {
    doubt = std::max(doubt, distance(mean(unknowns, nodes).arrays(), means.arrays()));
  }
  return std::max(0.0, defect - 3.0 * doubt);
}

void Defects::include(double defect, const StateSpace& law, const std::string& hint) {
  worst_ = std::max(worst_, defect);
  finding_->values = Node::table({{"defect", worst_}});
  if (defect > tolerance_ && finding_->holds) {
    finding_->holds = false;
    finding_->hint = hint;
    finding_->counterexample = Node::table({{"dimension", law.dimension()}});
  }
}

void judge_elements(const Subject& subject, Finding& finding, double tolerance,
                    const std::function<void(const Case&, const ElementProbe&, SeededRandom&, Defects&)>& audit) {
  Defects defects(finding, tolerance);
  SeededRandom random(subject.seed);
  for (const StateSpace& law : subject.spaces) {
    const Case uniform = stream(subject, law);
    audit(uniform, ElementProbe(uniform.scheme, law), random, defects);
  }
  finding.detail = fmt::format("worst defect {:.2g}, {}", defects.worst(), in_dimensions(subject));
}

}  // namespace fluxlab::host
