// Whether the functions of a method with numbers of its own agree with each other, on made-up cells.
#include <fmt/format.h>

#include <cmath>

#include "framework/check/element_probe.hpp"

namespace fluxlab::host {
namespace {

std::vector<CellPoint> random_points(SeededRandom& random, int dimension) {
  std::vector<CellPoint> points(5, CellPoint{0.5, 0.5, 0.5});
  for (CellPoint& point : points) {
    std::generate_n(point.begin(), dimension, [&] { return random.uniform(0.0, 1.0); });
  }
  return points;
}

CellArrays blend(const ElementProbe& probe, const CellArrays& one, const CellArrays& other) {
  CellArrays sum = probe.copy(one.arrays());
  // The weights do not add up to 1, so that a constant term shows.
  std::ranges::transform(one.storage(), other.storage(), sum.storage().begin(),
                         [](double a, double b) { return 1.9 * a - 0.6 * b; });
  return sum;
}

/// Own numbers may have any unit, so each row is measured against its own size.
double distance_of_unknowns(const ElementProbe& probe, const Variables& a, const Variables& b) {
  double greatest = 0.0;
  for (std::int64_t row = 0; row < a.count; ++row) {
    double size = 1e-3 * stream_size(probe.law());
    std::for_each_n(a[row], probe.count(), [&](double value) { size = std::max(size, std::abs(value)); });
    greatest = std::max(greatest, greatest_difference(rows_of(a, row, 1), rows_of(b, row, 1), probe.count()) / size);
  }
  return greatest;
}

/// How far the projection of a polynomial of that total degree is from it.
double defect_on_polynomial(const ElementProbe& probe, SeededRandom& random, int degree) {
  const auto at = [&](const std::vector<CellPoint>& points) {
    return probe.states(std::ssize(points), [&](std::int64_t p, std::int64_t /*cell*/) {
      const double along = points[p][0] + 0.7 * points[p][1] - 0.4 * points[p][2] - 0.6;
      return (1.0 + 0.1 * std::pow(along, degree)) * probe.law().conserved(probe.law().typical());
    });
  };
  const std::vector<CellPoint> anywhere = random_points(random, probe.law().dimension());
  const CellArrays unknowns = probe.project(at(probe.points()).arrays());
  return probe.distance(probe.evaluate(unknowns.arrays(), anywhere).arrays(), at(anywhere).arrays());
}

void audit_projection(const Subject& subject, Finding& finding) {
  int degree = 15;
  judge_elements(
      subject, finding, element_tolerance,
      [&](const Case&, const ElementProbe& probe, SeededRandom& random, Defects& defects) {
        const StateSpace& law = probe.law();
        const CellArrays one = probe.rough_values(random, 0.2);
        const CellArrays other = probe.rough_values(random, 0.2);
        const CellArrays unknowns = probe.project(one.arrays());
        defects.include(greatest_difference(unknowns.arrays(), unknowns.arrays(), probe.count()), law,
                        "`project` must write the averages and all the own numbers");
        defects.include(distance_of_unknowns(probe, probe.project(blend(probe, one, other).arrays()).arrays(),
                                             blend(probe, unknowns, probe.project(other.arrays())).arrays()),
                        law,
                        "`project` is not linear, but the host projects rates too. Limit in `limit_cells` or `start`");
        defects.include(defect_on_polynomial(probe, random, 0), law,
                        "A constant does not come back from `project` and `evaluate`. Do the weights add up to 1?");
        const CellArrays values = probe.evaluate(unknowns.arrays(), probe.points());
        defects.include(
            distance_of_unknowns(probe, unknowns.arrays(), probe.project(values.arrays()).arrays()), law,
            "`project` does not undo `evaluate` at the method's points. Is a norm missing, or do they order the "
            "points or the numbers differently?");
        for (int tried = 1; tried <= degree; ++tried) {
          degree = defect_on_polynomial(probe, random, tried) > element_tolerance ? tried - 1 : degree;
        }
      });
  if (finding.holds) {
    finding.detail += fmt::format("; it keeps polynomials up to degree {}", degree);
    finding.values.entry("degree") = degree;
  }
}

void audit_averages(const Subject& subject, Finding& finding) {
  judge_elements(
      subject, finding, element_tolerance,
      [](const Case&, const ElementProbe& probe, SeededRandom& random, Defects& defects) {
        const CellArrays values = probe.rough_values(random, 0.2);
        const CellArrays unknowns = probe.project(values.arrays());
        defects.include(probe.defect_of_means(unknowns.arrays()), probe.law(),
                        "The mean of `evaluate` over a cell is not its first n unknowns. Has each further basis "
                        "function the mean 0?");
        const CellArrays other = probe.project(probe.rough_values(random, 0.2).arrays());
        defects.include(
            probe.defect_of_means(probe.start(values.arrays(), other.arrays()).arrays()), probe.law(),
            "After `start`, the mean of `evaluate` is not the average. Does it write all the own numbers, and do "
            "they hold deviations from the average?");
        copy_cells(rows_of(other.arrays(), 0, probe.variables()), rows_of(unknowns.arrays(), 0, probe.variables()),
                   padded(probe.count()));
        defects.include(probe.defect_of_means(unknowns.arrays()), probe.law(),
                        "The solution does not follow a change of the average alone, as the host's guard makes. Hold "
                        "deviations from the average");
      });
}

void audit_points(const Subject& subject, Finding& finding) {
  judge_elements(
      subject, finding, element_tolerance,
      [](const Case&, const ElementProbe& probe, SeededRandom& random, Defects& defects) {
        const CellArrays unknowns = probe.project(probe.rough_values(random, 0.2).arrays());
        defects.include(
            probe.distance(probe.at_points(unknowns.arrays()).arrays(),
                           probe.evaluate(unknowns.arrays(), probe.points()).arrays()),
            probe.law(),
            "`at_points` differs from `evaluate` at the declared points. Variable v at point p is row p n + v");
      });
}

void audit_rows_of_elements(const Subject& subject, Finding& finding) {
  judge_elements(
      subject, finding, 0.0,
      [](const Case& uniform, const ElementProbe& probe, SeededRandom& random, Defects& defects) {
        const ElementProbe single(uniform.scheme, probe.law(), 1);
        const auto compare = [&](const std::string& name, const CellArrays& input, const auto& call) {
          const CellArrays together = call(probe, input.arrays());
          for (std::int64_t i = 0; i < probe.count(); ++i) {
            defects.include(greatest_difference(call(single, single.copy(input.arrays(), i).arrays()).arrays(),
                                                together.arrays().from(i), 1),
                            probe.law(),
                            "`" + name +
                                "` gives a cell another result alone than in a row, or leaves it unwritten. The cells "
                                "of a row need not be neighbours");
          }
        };
        const CellArrays values = probe.rough_values(random, 0.9);
        const CellArrays unknowns = probe.project(values.arrays());
        const std::vector<CellPoint> anywhere = random_points(random, probe.law().dimension());
        compare("project", values, [](const ElementProbe& on, const Variables& rows) { return on.project(rows); });
        compare("start", values, [](const ElementProbe& on, const Variables& rows) {
          return on.start(rows, on.project(rows).arrays());
        });
        compare("evaluate", unknowns,
                [&](const ElementProbe& on, const Variables& rows) { return on.evaluate(rows, anywhere); });
        compare("at_points", unknowns,
                [](const ElementProbe& on, const Variables& rows) { return on.at_points(rows); });
        if (probe.method().traits().limiting == FLUXLAB_CELL_LIMITER) {
          run_and_look(uniform, {.most_steps = 0}, [&](Solver& solver) {
            compare("limit_cells", unknowns, [&](const ElementProbe& on, const Variables& rows) {
              return on.limit_cells(rows, solver.ranges());
            });
          });
        }
      });
}

}  // namespace

std::vector<Finding> audit_elements(const Subject& method) {
  if (!stream(method, method.space()).scheme.has_own_numbers()) {
    return {};
  }
  return {run_audit("projection", true, method, audit_projection), run_audit("averages", true, method, audit_averages),
          run_audit("points", true, method, audit_points),
          run_audit("row_independence", true, method, audit_rows_of_elements)};
}

}  // namespace fluxlab::host
