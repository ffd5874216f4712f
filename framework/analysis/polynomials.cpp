#include "framework/analysis/polynomials.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "framework/loading/equations.hpp"
#include "framework/mesh/cell_arrays.hpp"

namespace fluxlab::host {
namespace {

/// Both are conserved; the result is primitive. It keeps 99% of the greatest share of their difference that would do.
CellValues admissible_towards(const Law& law, const CellValues& average, const CellValues& value) {
  const auto state_at = [&](double share) { return law.primitive(average + share * (value - average)); };
  double share = 0.0;
  for (int digit = 1; digit <= 24; ++digit) {
    const double tried = share + std::ldexp(1.0, -digit);
    share = law.is_admissible(state_at(tried)) ? tried : share;
  }
  return state_at(0.99 * share);
}

/// Legendre's polynomials of this degree and the one below.
std::array<double, 2> legendre_pair(int degree, double x) {
  std::array values{x, 1.0};
  for (int k = 2; k <= degree; ++k) {
    values = {((2 * k - 1) * x * values[0] - (k - 1) * values[1]) / k, values[0]};
  }
  return values;
}

}  // namespace

std::int64_t primitives_at(const MethodHandle& method, std::int64_t count, const Variables& unknowns,
                           const CellPoint& point, const Variables& primitive) {
  const Law& law = method.equations();
  const CellArrays conserved(law, count);
  method.evaluate(count, unknowns, point, conserved.arrays());
  law.to_primitive(count, conserved.arrays(), primitive);
  if (law.bounded_count() == 0) {
    return 0;
  }
  const CellArrays bounded = CellArrays::with_rows(law.bounded_count(), count);
  law.evaluate(Operation::bounded, count, primitive, bounded.arrays());
  std::int64_t moved = 0;
  for (std::int64_t i = 0; i < count; ++i) {
    bool is_within = true;
    for (std::int64_t quantity = 0; quantity < law.bounded_count(); ++quantity) {
      is_within = is_within && law.is_within_bound(quantity, bounded.arrays()[quantity][i]);
    }
    if (!is_within) {
      const CellValues average = read_cell(rows_of(unknowns, 0, law.count()), i);
      write_cell(admissible_towards(law, average, read_cell(conserved.arrays(), i)), primitive, i);
      ++moved;
    }
  }
  return moved;
}

/// Projection is linear, so a weight is the average of data that are 1 at one point and 0 at the others.
std::vector<double> point_weights(const MethodHandle& method) {
  constexpr std::int64_t at_once = FLUXLAB_ROW_PADDING;
  const std::int64_t n = method.equations().count();
  const CellArrays values = CellArrays::with_rows(method.point_count() * n, at_once);
  const CellArrays unknowns = CellArrays::with_rows(n + method.own_count(), at_once);
  std::vector<double> weights;
  for (std::int64_t first = 0; first < method.point_count(); first += at_once) {
    const std::int64_t count = std::min(at_once, method.point_count() - first);
    std::ranges::fill(values.storage(), 0.0);
    for (std::int64_t i = 0; i < count; ++i) {
      values.arrays()[(first + i) * n][i] = 1.0;
    }
    method.project(count, values.arrays(), unknowns.arrays());
    weights.insert(weights.end(), unknowns.arrays()[0], unknowns.arrays()[0] + count);
  }
  return weights;
}

/// On [-1, 1] the nodes are the roots of x P_N - P_(N-1), whose derivative is (N + 1) P_N.
std::vector<RuleNode> lobatto_rule(int count) {
  constexpr double margin = 1e-10;
  const int degree = count - 1;
  std::vector<RuleNode> rule;
  for (int node = 0; node < count; ++node) {
    double x = -std::cos(std::numbers::pi * node / degree);
    for (int iteration = 0; iteration < 12; ++iteration) {
      const auto [last, before] = legendre_pair(degree, x);
      x -= (x * last - before) / (count * last);
    }
    const double last = legendre_pair(degree, x)[0];
    rule.push_back({std::clamp(0.5 + 0.5 * x, margin, 1.0 - margin), 1.0 / (degree * count * last * last)});
  }
  return rule;
}

/// The degree p is that which the method's points determine. The square of the error starts with degree 2 p + 2. In a
/// whole cell it takes 2 p + 1 nodes, as Trixi.jl does, which are exact to degree 4 p - 1, and so too few for p = 1.
int nodes_for_errors(const MethodHandle& method, double share) {
  const Law& law = method.equations();
  const auto points = static_cast<double>(method.point_count());
  const double per_axis = std::min(16.0, std::ceil(std::pow(points, 1.0 / law.dimension()) - 1e-9));
  const double whole = std::max(5.0, 2.0 * per_axis - 1.0);
  return static_cast<int>(std::min(whole, std::ceil(share * whole) + 2.0));
}

}  // namespace fluxlab::host
