#pragma once

#include <fluxlab/initial_condition.hpp>

namespace shock_problems {

using namespace fluxlab;

/// The share of a cell where a x + b y < c, for a, b > 0: the triangle under the line, less the parts of it beyond
/// the cell. Symmetric in x and y to the bit.
inline double share_below_line(const Cell& cell, double a, double b, double c) {
  const double depth = c - (a * cell.lower.x() + b * cell.lower.y());
  const double width = a * (cell.upper.x() - cell.lower.x());
  const double height = b * (cell.upper.y() - cell.lower.y());
  if (depth >= width + height) {
    return 1.0;
  }
  const auto triangle = [](double side) { return side > 0.0 ? 0.5 * side * side : 0.0; };
  return (triangle(depth) - (triangle(depth - width) + triangle(depth - height))) / (width * height);
}

}  // namespace shock_problems
