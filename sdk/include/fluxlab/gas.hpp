// States and fluxes of a perfect gas, generic in the number type (double or Pack) and the dimension.
#pragma once

#include <fluxlab/abi.h>

#include <array>
#include <fluxlab/components.hpp>
#include <fluxlab/simd.hpp>
#include <stdexcept>
#include <type_traits>

namespace fluxlab::inline FLUXLAB_ISA {

/// Primitive variables. At a face, velocity[0] is normal to it.
template <class Real, int D>
struct State {
  Real density;
  std::array<Real, D> velocity;
  Real pressure;
};

/// Conserved variables, or their fluxes.
template <class Real, int D>
struct Conserved {
  Real mass;
  std::array<Real, D> momentum;
  Real energy;

  /// As a vector: the mass is [0], the momenta are [1] to [D], and the energy is [D + 1].
  static constexpr int size() { return D + 2; }
  Real& operator[](int index) { return component(*this, index); }
  const Real& operator[](int index) const { return component(*this, index); }

  friend Conserved operator+(const Conserved& a, const Conserved& b) {
    return combine(a, b, [](Real x, Real y) { return x + y; });
  }
  friend Conserved operator-(const Conserved& a, const Conserved& b) {
    return combine(a, b, [](Real x, Real y) { return x - y; });
  }
  friend Conserved operator*(Real factor, const Conserved& a) {
    return combine(a, a, [factor](Real x, Real /*same*/) { return factor * x; });
  }
  friend Conserved operator*(const Conserved& a, Real factor) { return factor * a; }
  friend Conserved operator/(const Conserved& a, Real divisor) {
    return combine(a, a, [divisor](Real x, Real /*same*/) { return x / divisor; });
  }
  friend Conserved operator-(const Conserved& a) {
    return combine(a, a, [](Real x, Real /*same*/) { return -x; });
  }
  Conserved& operator+=(const Conserved& b) { return *this = *this + b; }
  Conserved& operator-=(const Conserved& b) { return *this = *this - b; }
  Conserved& operator*=(Real factor) { return *this = factor * *this; }
  Conserved& operator/=(Real divisor) { return *this = *this / divisor; }

  /// Applies `operation` to each pair of components.
  template <class Operation>
  static Conserved combine(const Conserved& a, const Conserved& b, Operation operation) {
    Conserved result{operation(a.mass, b.mass), {}, operation(a.energy, b.energy)};
    for (int d = 0; d < D; ++d) {
      result.momentum[d] = operation(a.momentum[d], b.momentum[d]);
    }
    return result;
  }

 private:
  template <class Self>
  static auto& component(Self& self, int index) {
    if (index < 0 || index >= size()) {
      throw std::out_of_range("it indexes conserved variables beyond the energy, which is [D + 1]");
    }
    if (index == 0) {
      return self.mass;
    }
    return index == D + 1 ? self.energy : self.momentum.data()[index - 1];
  }
};

template <class Condition, class Real, int D>
Conserved<Real, D> select(Condition condition, const Conserved<Real, D>& a, const Conserved<Real, D>& b) {
  return Conserved<Real, D>::combine(a, b, [condition](Real x, Real y) { return select(condition, x, y); });
}

template <class Condition, class Real, int D>
State<Real, D> select(Condition condition, const State<Real, D>& a, const State<Real, D>& b) {
  State<Real, D> result{select(condition, a.density, b.density), {}, select(condition, a.pressure, b.pressure)};
  for (int d = 0; d < D; ++d) {
    result.velocity[d] = select(condition, a.velocity[d], b.velocity[d]);
  }
  return result;
}

/// A plain sum of products: a fused multiply-add would break the symmetry between x and y.
template <class Real, std::size_t D>
Real dot(const std::array<Real, D>& a, const std::array<Real, D>& b) {
  Real sum = a[0] * b[0];
  for (std::size_t d = 1; d < D; ++d) {
    sum += a[d] * b[d];
  }
  return sum;
}

/// p = (gamma - 1) rho e.
class Gas {
 public:
  explicit Gas(double gamma) : gamma_(gamma), heat_capacity_(1.0 / (gamma - 1.0)) {}

  [[nodiscard]] double gamma() const { return gamma_; }
  /// C_v = 1 / (gamma - 1).
  [[nodiscard]] double heat_capacity() const { return heat_capacity_; }

  template <class Real, int D>
  [[nodiscard]] Real sound_speed(const State<Real, D>& state) const {
    return sqrt(gamma_ * state.pressure / state.density);
  }

  template <class Real, int D>
  [[nodiscard]] Real total_energy(const State<Real, D>& state) const {
    return heat_capacity_ * state.pressure + 0.5 * state.density * dot(state.velocity, state.velocity);
  }

  template <class Real, int D>
  [[nodiscard]] Conserved<Real, D> conserved(const State<Real, D>& state) const {
    Conserved<Real, D> result{state.density, {}, total_energy(state)};
    for (int d = 0; d < D; ++d) {
      result.momentum[d] = state.density * state.velocity[d];
    }
    return result;
  }

  template <class Real, int D>
  [[nodiscard]] State<Real, D> primitive(const Conserved<Real, D>& conserved) const {
    const Real volume = 1.0 / conserved.mass;
    State<Real, D> result{conserved.mass, {}, {}};
    for (int d = 0; d < D; ++d) {
      result.velocity[d] = conserved.momentum[d] * volume;
    }
    result.pressure = (gamma_ - 1.0) * (conserved.energy - 0.5 * dot(conserved.momentum, result.velocity));
    return result;
  }

  /// The Euler flux along the first axis.
  template <class Real, int D>
  [[nodiscard]] Conserved<Real, D> flux(const State<Real, D>& state) const {
    const Real u = state.velocity[0];
    Conserved<Real, D> result{state.density * u, {}, u * (total_energy(state) + state.pressure)};
    for (int d = 0; d < D; ++d) {
      result.momentum[d] = result.mass * state.velocity[d];
    }
    result.momentum[0] += state.pressure;
    return result;
  }

 private:
  double gamma_;
  double heat_capacity_;
};

/// The pack of states, or of conserved variables, that starts at `index`.
template <template <class, int> class Variables, int D>
Variables<Pack, D> load(const fluxlab_arrays& arrays, std::int64_t index) {
  std::array<Pack, D> vector{};
  for (int d = 0; d < D; ++d) {
    vector[d] = Pack::load(arrays.slot[FLUXLAB_VELOCITY + d] + index);
  }
  return {Pack::load(arrays.slot[FLUXLAB_DENSITY] + index), vector, Pack::load(arrays.slot[FLUXLAB_PRESSURE] + index)};
}

template <template <class, int> class Variables, int D>
void store(const Variables<Pack, D>& values, const fluxlab_arrays& arrays, std::int64_t index) {
  const auto& [first, vector, last] = values;
  first.store(arrays.slot[FLUXLAB_DENSITY] + index);
  for (int d = 0; d < D; ++d) {
    vector[d].store(arrays.slot[FLUXLAB_VELOCITY + d] + index);
  }
  last.store(arrays.slot[FLUXLAB_PRESSURE] + index);
}

/// One cell's variables, with zeros for the components beyond the dimension.
template <template <class, int> class Variables>
Variables<double, 3> load_cell(const fluxlab_arrays& arrays, std::int64_t index) {
  const auto at = [&](int slot) { return arrays.slot[slot] == nullptr ? 0.0 : arrays.slot[slot][index]; };
  return {at(0), {at(1), at(2), at(3)}, at(4)};
}

/// Calls `body` with the dimension as a compile-time constant.
template <class Body>
void with_dimension(std::int64_t dimension, const Body& body) {
  if (dimension == 1) {
    body(std::integral_constant<int, 1>{});
  } else if (dimension == 2) {
    body(std::integral_constant<int, 2>{});
  } else {
    body(std::integral_constant<int, 3>{});
  }
}

}  // namespace fluxlab::inline FLUXLAB_ISA
