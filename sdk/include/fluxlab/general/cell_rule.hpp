// Quadrature in a cell that spans 0 to 1 along each axis, and on its faces.
#pragma once

#include <array>
#include <cmath>
#include <cstddef>
#include <numbers>
#include <stdexcept>
#include <utility>
#include <vector>

namespace fluxlab {

/// Legendre's polynomial for the interval from 0 to 1. It is 1 at the upper end, and its mean square is
/// 1 / (2 degree + 1).
struct Legendre {
  double value = 1.0;
  double slope = 0.0;

  Legendre(int degree, double x) {
    const double t = 2.0 * x - 1.0;
    double before = 0.0;
    for (int k = 1; k <= degree; ++k) {
      slope = t * slope + 2.0 * k * value;
      before = std::exchange(value, ((2 * k - 1) * t * value - (k - 1) * before) / k);
    }
  }
};

/// Nodes from 0 to 1, with weights that add up to 1.
struct LineRule {
  std::vector<double> nodes;
  std::vector<double> weights;

  static LineRule simpson() { return {{0.0, 0.5, 1.0}, {1.0 / 6.0, 4.0 / 6.0, 1.0 / 6.0}}; }

  /// Exact up to degree 2 count - 1.
  static LineRule gauss(int count) {
    if (count < 1) {
      throw std::invalid_argument("it asks for a Gauss rule without nodes");
    }
    LineRule rule{std::vector<double>(count), std::vector<double>(count)};
    for (int k = count / 2; k < count; ++k) {
      double x = 0.5 - 0.5 * std::cos(std::numbers::pi * (k + 0.75) / (count + 0.5));
      for (int newton = 0; newton < 8; ++newton) {
        const Legendre at(count, x);
        x -= at.value / at.slope;
      }
      const double slope = Legendre(count, x).slope;
      rule.nodes[k] = x;
      rule.nodes[count - 1 - k] = 1.0 - x;
      rule.weights[k] = rule.weights[count - 1 - k] = 1.0 / (x * (1.0 - x) * slope * slope);
    }
    return rule;
  }
};

/// The product of a LineRule along the axes, with x running fastest.
struct CellRule {
  std::vector<std::array<double, 3>> points{{0.5, 0.5, 0.5}};
  std::vector<double> weights{1.0};

  static CellRule inside(const LineRule& line, int dimension) { return on_face(line, dimension, -1, 0); }

  /// On the lower face across an axis for side 0, and on the upper one for side 1.
  static CellRule on_face(const LineRule& line, int dimension, int axis, int side) {
    CellRule rule;
    for (int d = 0; d < dimension; ++d) {
      const LineRule factor = d == axis ? LineRule{{static_cast<double>(side)}, {1.0}} : line;
      CellRule product{{}, {}};
      for (std::size_t k = 0; k < factor.nodes.size(); ++k) {
        for (int p = 0; p < rule.size(); ++p) {
          product.points.emplace_back(rule.points[p])[d] = factor.nodes[k];
          product.weights.push_back(rule.weights[p] * factor.weights[k]);
        }
      }
      rule = std::move(product);
    }
    return rule;
  }

  [[nodiscard]] int size() const { return static_cast<int>(points.size()); }
};

}  // namespace fluxlab
