// The solution within the cells of a method with numbers of its own.
#pragma once

#include "framework/loading/method_handle.hpp"

namespace fluxlab::host {

/// At one point of each cell, on padded rows. A state that is not admissible is moved towards the cell's average until
/// it is. Returns how many were moved.
std::int64_t primitives_at(const MethodHandle& method, std::int64_t count, const Variables& unknowns,
                           const CellPoint& point, const Variables& primitive);

/// What each of the method's points counts for in the cell's average.
std::vector<double> point_weights(const MethodHandle& method);

/// A point of a quadrature rule on [0, 1].
struct RuleNode {
  double place = 0.0;
  double weight = 0.0;
};

/// Gauss and Lobatto's rule. Its ends lie just inside, so that they are on the cell's side of a jump at its face.
std::vector<RuleNode> lobatto_rule(int count);

/// How many nodes that rule needs along an axis to measure the method's error over such a share of a cell.
int nodes_for_errors(const MethodHandle& method, double share);

}  // namespace fluxlab::host
