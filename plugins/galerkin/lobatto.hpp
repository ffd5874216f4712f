// The Gauss-Lobatto rule on [0, 1], and the polynomials through its nodes.
#pragma once

#include <array>
#include <cmath>
#include <numbers>
#include <utility>

namespace galerkin {

inline constexpr int greatest_degree = 7;

/// A number for each node along one axis.
using AtNodes = std::array<double, greatest_degree + 1>;

/// P_n(x) on [-1, 1], by Bonnet's recursion.
inline double legendre(int n, double x) {
  double below = 0.0;
  double value = 1.0;
  for (int k = 0; k < n; ++k) {
    below = std::exchange(value, ((2 * k + 1) * x * value - k * below) / (k + 1));
  }
  return value;
}

struct Lobatto {
  explicit Lobatto(int polynomial_degree) : degree(polynomial_degree) {
    for (int i = 0; 2 * i <= degree; ++i) {
      const double x = 2 * i == degree ? 0.0 : root_near(-std::cos(std::numbers::pi * i / degree));
      nodes[i] = 0.5 + 0.5 * x;
      nodes[degree - i] = 0.5 - 0.5 * x;
      weights[i] = weights[degree - i] = 1.0 / (degree * (degree + 1) * std::pow(legendre(degree, x), 2));
    }
    for (int i = 0; i <= degree; ++i) {
      for (int j = i + 1; j <= degree; ++j) {
        // The derivative of the Lagrange polynomial j at node i is P(x_i) / (P(x_j) (x_i - x_j)).
        skew[i][j] = 2.0 * weights[i] * at_node(degree, i) / (at_node(degree, j) * (nodes[i] - nodes[j]));
        skew[j][i] = -skew[i][j];
      }
    }
  }

  /// The Lagrange polynomials at a place.
  [[nodiscard]] AtNodes basis(double place) const {
    AtNodes values{};
    for (int i = 0; i <= degree; ++i) {
      values[i] = 1.0;
      for (int j = 0; j <= degree; ++j) {
        values[i] *= j == i ? 1.0 : (place - nodes[j]) / (nodes[i] - nodes[j]);
      }
    }
    return values;
  }

  /// Their sum with the values at the nodes is the root mean square of the part along P_n, with a sign.
  [[nodiscard]] AtNodes mode(int n) const {
    // The rule is not exact for the square of the highest polynomial.
    const double inverse_norm = n == degree ? degree : 2 * n + 1;
    AtNodes factors{};
    for (int i = 0; i <= degree; ++i) {
      factors[i] = weights[i] * at_node(n, i) * inverse_norm / std::sqrt(2 * n + 1);
    }
    return factors;
  }

  int degree;
  AtNodes nodes{};
  AtNodes weights{};
  /// S = 2 W D - B, of the weights W, the derivative D and the ends B = diag(-1, 0, ..., 0, 1).
  std::array<AtNodes, greatest_degree + 1> skew{};

 private:
  [[nodiscard]] double at_node(int n, int i) const { return legendre(n, 2.0 * nodes[i] - 1.0); }

  /// The nodes are the roots of x P_N - P_(N-1), whose derivative is (N + 1) P_N.
  [[nodiscard]] double root_near(double x) const {
    for (int iteration = 0; iteration < 10; ++iteration) {
      x -= (x * legendre(degree, x) - legendre(degree - 1, x)) / ((degree + 1) * legendre(degree, x));
    }
    return x;
  }
};

}  // namespace galerkin
