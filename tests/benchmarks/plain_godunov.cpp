#include "plain_godunov.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

#include "framework/system/machine.hpp"

namespace {

constexpr double g = 1.4;
constexpr double z = (g - 1.0) / (2.0 * g);
using Vector = std::array<double, 4>;

struct Side {
  double rho;
  double u;
  double v;
  double p;
  double c;
};

/// The wave curve and its derivative.
std::array<double, 2> curve(const Side& side, double p) {
  if (p > side.p) {
    const double sum = p + (g - 1.0) / (g + 1.0) * side.p;
    const double root = std::sqrt(2.0 / ((g + 1.0) * side.rho * sum));
    return {(p - side.p) * root, root * (1.0 - 0.5 * (p - side.p) / sum)};
  }
  const double power = std::pow(p / side.p, z);
  return {2.0 * side.c / (g - 1.0) * (power - 1.0), side.c * power / (g * p)};
}

/// For a contact that moves to the right; the other case is its mirror image.
Side sample(const Side& side, double p, double u) {
  const double ratio = p / side.p;
  if (side.u >= side.c * std::sqrt(1.0 + (1.0 - z) * std::max(ratio - 1.0, 0.0))) {
    return side;
  }
  if (ratio > 1.0) {
    return {side.rho * ((1.0 - z) * ratio + z) / (z * ratio + 1.0 - z), u, side.v, p, 0.0};
  }
  const double rho = side.rho * std::pow(ratio, 1.0 / g);
  if (rho * u * u <= g * p) {
    return {rho, u, side.v, p, 0.0};
  }
  const double sonic = (2.0 * side.c + (g - 1.0) * side.u) / (g + 1.0);
  const double fan = side.rho * std::pow(sonic / side.c, 2.0 / (g - 1.0));
  return {fan, sonic, side.v, fan * sonic * sonic / g, 0.0};
}

Vector flux(const Side& left, Side right) {
  double p = std::max(
      0.5 * (left.p + right.p) - 0.125 * (right.u - left.u) * (left.rho + right.rho) * (left.c + right.c), 1e-6);
  double u = 0.0;
  for (double change = 1.0; std::abs(change) > 1e-12 * p;) {
    const auto [f_left, slope_left] = curve(left, p);
    const auto [f_right, slope_right] = curve(right, p);
    change = (f_left + f_right + right.u - left.u) / (slope_left + slope_right);
    u = 0.5 * (left.u + right.u + f_right - f_left);
    p = std::max(p - change, 0.1 * p);
  }
  right.u = -right.u;
  Side s = u >= 0.0 ? sample(left, p, u) : sample(right, p, -u);
  s.u = u >= 0.0 ? s.u : -s.u;
  const double mass = s.rho * s.u;
  return {mass, mass * s.u + s.p, mass * s.v, s.u * g / (g - 1.0) * s.p + 0.5 * mass * (s.u * s.u + s.v * s.v)};
}

void sweep(const std::vector<Side>& states, std::vector<Vector>& cells, int n, double ratio, bool along_y) {
  for (int j = 0; j < n + int{along_y}; ++j) {
    for (int i = 0; i < n + int{!along_y}; ++i) {
      const int below = std::max(j - int{along_y}, 0) * n + std::max(i - int{!along_y}, 0);
      const int above = std::min(j, n - 1) * n + std::min(i, n - 1);
      const auto turned = [&](const Side& s) { return along_y ? Side{s.rho, s.v, s.u, s.p, s.c} : s; };
      Vector f = flux(turned(states[below]), turned(states[above]));
      std::swap(f[1], f[along_y ? 2 : 1]);
      const int face = along_y ? j : i;
      for (int k = 0; k < 4; ++k) {
        cells[below][k] -= static_cast<double>(face > 0) * ratio * f[k];
        cells[above][k] += static_cast<double>(face < n) * ratio * f[k];
      }
    }
  }
}

Vector initial_cell(bool east, bool north) {
  const double rho = east == north ? 1.0 : 0.5197;
  const double u = east ? 0.0 : -0.7259;
  const double v = north ? 0.0 : -0.7259;
  return {rho, rho * u, rho * v, (east == north ? 1.0 : 0.4) / (g - 1.0) + 0.5 * rho * (u * u + v * v)};
}

}  // namespace

PlainRun run_plain_godunov(int cells) {
  const int n = cells;
  std::vector<Vector> field(static_cast<std::size_t>(n) * n);
  for (int index = 0; index < n * n; ++index) {
    field[index] = initial_cell(index % n >= n / 2, index / n >= n / 2);
  }
  std::vector<Side> states(field.size());
  PlainRun run;
  const fluxlab::host::Stopwatch stopwatch;
  for (double left = 0.2; left > 0.0; ++run.steps) {
    double speed = 0.0;
    std::transform(field.begin(), field.end(), states.begin(), [&](const Vector& cell) {
      const double p = (g - 1.0) * (cell[3] - 0.5 * (cell[1] * cell[1] + cell[2] * cell[2]) / cell[0]);
      const Side side{cell[0], cell[1] / cell[0], cell[2] / cell[0], p, std::sqrt(g * p / cell[0])};
      speed = std::max(speed, std::abs(side.u) + std::abs(side.v) + 2.0 * side.c);
      return side;
    });
    const double step = std::min(left, 0.9 / (speed * n));
    sweep(states, field, n, step * n, false);
    sweep(states, field, n, step * n, true);
    left -= step;
  }
  run.seconds = stopwatch.seconds();
  for (const Vector& cell : field) {
    run.mean_density += cell[0] / (n * n);
  }
  return run;
}
