// A few numbers with the arithmetic of a vector, where their count is known to the compiler.
//
// They are made from lists with constant indices. If a loop fills them, or they are cast as a whole, g++ keeps more
// than four packs in memory, and copying them then takes longer than a flux.
#pragma once

#include <fluxlab/simd.hpp>
#include <stdexcept>
#include <type_traits>
#include <utility>

namespace fluxlab::inline FLUXLAB_ISA {

namespace numbers_detail {
[[noreturn, gnu::cold, gnu::noinline]] inline void refuse_index() {
  throw std::out_of_range("it indexes a component that does not exist in this dimension");
}
}  // namespace numbers_detail

/// Calls body(0) to body(N - 1), without a loop.
template <int N, class Body>
void for_each_index(const Body& body) {
  [&]<int... V>(std::integer_sequence<int, V...>) { (body(V), ...); }(std::make_integer_sequence<int, N>());
}

template <class Real, int N>
struct Numbers {
  Real at[N];

  static constexpr int size() { return N; }
  /// For constants and loops over the size, the check compiles away.
  [[gnu::always_inline]] Real& operator[](int index) { return at[checked(index)]; }
  [[gnu::always_inline]] const Real& operator[](int index) const { return at[checked(index)]; }

  /// Number v is number(v).
  template <class Number>
  static Numbers generate(const Number& number) {
    return listed(number, std::make_integer_sequence<int, N>());
  }

  friend Numbers operator+(const Numbers& a, const Numbers& b) {
    return generate([&](int v) { return a.at[v] + b.at[v]; });
  }
  friend Numbers operator-(const Numbers& a, const Numbers& b) {
    return generate([&](int v) { return a.at[v] - b.at[v]; });
  }
  friend Numbers operator-(const Numbers& a) {
    return generate([&](int v) { return -a.at[v]; });
  }
  friend Numbers operator*(Real factor, const Numbers& a) {
    return generate([&](int v) { return factor * a.at[v]; });
  }
  friend Numbers operator*(const Numbers& a, Real factor) { return factor * a; }
  friend Numbers operator/(const Numbers& a, Real divisor) {
    return generate([&](int v) { return a.at[v] / divisor; });
  }
  Numbers& operator+=(const Numbers& b) { return *this = *this + b; }
  Numbers& operator-=(const Numbers& b) { return *this = *this - b; }

 private:
  template <class Number, int... V>
  [[gnu::always_inline]] static Numbers listed(const Number& number, std::integer_sequence<int, V...> /*indices*/) {
    return {{static_cast<Real>(number(V))...}};
  }

  [[gnu::always_inline]] static int checked(int index) {
    if (index < 0 || index >= N) {
      numbers_detail::refuse_index();
    }
    return index;
  }
};

template <class Condition, class Real, int N>
Numbers<Real, N> select(Condition condition, const Numbers<Real, N>& a, const Numbers<Real, N>& b) {
  return Numbers<Real, N>::generate([&](int v) { return select(condition, a.at[v], b.at[v]); });
}

/// A plain sum of products: a fused multiply-add would break the symmetry between x and y.
template <class Real, int N>
Real dot(const Numbers<Real, N>& a, const Numbers<Real, N>& b) {
  Real sum = a.at[0] * b.at[0];
  for_each_index<N - 1>([&](int v) { sum += a.at[v + 1] * b.at[v + 1]; });
  return sum;
}

namespace numbers_detail {

template <class Part>
struct Shape {
  using Real = std::conditional_t<std::is_arithmetic_v<Part>, double, Part>;
  static constexpr int size = 1;
  static Real at(const Part& part, int /*index*/) { return part; }
};

template <class Number, int N>
struct Shape<Numbers<Number, N>> {
  using Real = Number;
  static constexpr int size = N;
  static Real at(const Numbers<Number, N>& part, int index) { return part.at[index]; }
};

template <class Real, int V, class Part, class... Rest>
[[gnu::always_inline]] inline Real among(const Part& part, const Rest&... rest) {
  if constexpr (V < Shape<Part>::size) {
    return Shape<Part>::at(part, V);
  } else {
    return among<Real, V - Shape<Part>::size>(rest...);
  }
}

}  // namespace numbers_detail

/// Numbers and vectors, one after the other: join(depth, discharge).
template <class... Parts>
auto join(const Parts&... parts) {
  using numbers_detail::Shape;
  using Real = std::common_type_t<typename Shape<Parts>::Real...>;
  return [&]<int... V>(std::integer_sequence<int, V...>) {
    return Numbers<Real, sizeof...(V)>{{numbers_detail::among<Real, V>(parts...)...}};
  }(std::make_integer_sequence<int, (Shape<Parts>::size + ...)>());
}

/// As Numbers of `Real`: a number, Numbers of any kind, or a struct that holds nothing but those of `Real`.
template <class Real, class Value>
auto flattened(const Value& value) {
  using Shape = numbers_detail::Shape<Value>;
  if constexpr (std::is_convertible_v<typename Shape::Real, Real>) {
    return Numbers<Real, Shape::size>::generate([&](int v) { return Shape::at(value, v); });
  } else {
    static_assert(
        std::is_trivially_copyable_v<Value> && sizeof(Value) % sizeof(Real) == 0 && alignof(Value) == alignof(Real),
        "a struct of results must hold nothing but numbers of the state's type");
    const auto* const bytes = reinterpret_cast<const unsigned char*>(&value);
    return Numbers<Real, static_cast<int>(sizeof(Value) / sizeof(Real))>::generate(
        [bytes](int v) { return *reinterpret_cast<const Real*>(bytes + v * sizeof(Real)); });
  }
}

}  // namespace fluxlab::inline FLUXLAB_ISA
