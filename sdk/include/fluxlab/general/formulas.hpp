// An author's formulas for one state, completed by the defaults, on plain Numbers.
#pragma once

#include <array>
#include <fluxlab/general/constants.hpp>
#include <fluxlab/general/numbers.hpp>
#include <fluxlab/general/scalar_law.hpp>
#include <fluxlab/general/values.hpp>
#include <fluxlab/simd_math.hpp>
#include <utility>

namespace fluxlab {

/// For a vector with as many components as the mesh has axes.
inline constexpr int per_axis = -1;

struct Variable {
  const char* name = "";
  int components = 0;                   ///< 0 for a scalar; per_axis or 3 for a vector
  const char* default_value = nullptr;  ///< of a scalar that a state may leave out; vectors default to 0

  [[nodiscard]] constexpr int components_in(int dimension) const {
    return components == per_axis ? dimension : components;
  }
  [[nodiscard]] constexpr int size_in(int dimension) const { return components == 0 ? 1 : components_in(dimension); }
};

}  // namespace fluxlab

namespace fluxlab::inline FLUXLAB_ISA {

template <int N>
Numbers<Pack, N> load_numbers(const Variables& variables, std::int64_t i) {
  return Numbers<Pack, N>::generate([&](int v) { return Pack::load(variables[v] + i); });
}

template <int N>
void store_numbers(const Numbers<Pack, N>& numbers, const Variables& variables, std::int64_t i) {
  for_each_index<N>([&](int v) { numbers.at[v].store(variables[v] + i); });
}

/// See ConservationLaw for what `Author` has. An optional function is looked for on an object that is not constant, so
/// that one which lacks its `const` is a compiler's error, and not passed over.
template <class Author, int D>
class Formulas {
  template <class List>
  static constexpr int count_of(const List& variables) {
    int numbers = 0;
    for (const Variable& variable : variables) {
      numbers += variable.size_in(D);
    }
    return numbers;
  }

 public:
  static constexpr int count = count_of(Author::conserved_variables);
  static constexpr bool has_primitives = requires { Author::primitive_variables; };
  static constexpr const auto& primitive_variables() {
    if constexpr (has_primitives) {
      return Author::primitive_variables;
    } else {
      return Author::conserved_variables;
    }
  }
  static_assert(count >= 1 && count <= FLUXLAB_MAX_VARIABLES, "equations have 1 to 64 variables");
  static_assert(count_of(primitive_variables()) == count, "the primitive variables must be as many as the conserved");

  static constexpr bool is_isotropic() {
    if constexpr (requires { Author::isotropic; }) {
      return Author::isotropic;
    }
    bool has_vector = false;
    for (const Variable& variable : Author::conserved_variables) {
      has_vector = has_vector || variable.components != 0;
    }
    return has_vector;
  }

  using Flat = Numbers<Pack, count>;

  /// As the author's functions take them.
  template <class Real>
  static auto as_state(const Numbers<Real, count>& numbers) {
    if constexpr (requires { typename Author::template State<Real, D>; }) {
      return shaped<typename Author::template State<Real, D>>(numbers);
    } else {
      return plain(numbers);
    }
  }
  static auto as_conserved(const Flat& numbers) {
    if constexpr (requires { typename Author::template Conserved<Pack, D>; }) {
      return shaped<typename Author::template Conserved<Pack, D>>(numbers);
    } else if constexpr (has_primitives) {
      return plain(numbers);
    } else {
      return as_state(numbers);
    }
  }
  template <class Real = Pack, class Value>
  static Numbers<Real, count> whole(const Value& value) {
    static_assert(decltype(flattened<Real>(value))::size() == count, "the function must give one number per variable");
    return flattened<Real>(value);
  }

  static constexpr bool uses_greatest_speed = requires(Author& a, Flat q) { a.flux(as_state(q), 0, 1.0); };
  static constexpr bool is_scalar = count == 1;
  static constexpr bool is_convex = requires { requires Author::convex; };
  static constexpr bool gives_speeds_between =
      requires(Author& a, Flat q) { a.speeds_between(as_state(q), as_state(q), 0); };
  static constexpr bool has_speeds_between = gives_speeds_between || (is_scalar && !is_convex);
  static constexpr bool has_greatest_speed = requires(Author& a, Flat q) { a.greatest_speed(as_state(q), 0); };
  static constexpr bool has_scale = requires(Author& a, Flat q) { a.scale(as_state(q)); };
  static constexpr bool has_conserved_scale = requires(Author& a, Flat q) { a.conserved_scale(as_conserved(q)); };
  static constexpr bool has_entropy = requires(Author& a, Flat q) { a.entropy(as_state(q)); };
  static constexpr bool has_entropy_variables = requires(Author& a, Flat q) { a.entropy_variables(as_state(q)); };
  static constexpr bool has_waves = requires(Author& a, Flat q) { a.to_waves(as_state(q), as_conserved(q), 0); };
  static constexpr bool has_riemann =
      requires(Author& a, Numbers<double, count> q) { a.riemann(as_state(q), as_state(q), 0, 0.0); };
  static constexpr bool has_source = requires(Author& a, Flat q) { a.source(as_state(q)); } ||
                                     requires(Author& a, Flat q) { a.source(as_state(q), 1.0); };
  static constexpr bool has_pace = requires(Author& a, Flat q) { a.pace(as_state(q), as_conserved(q), 1.0, true); };

  static constexpr int positive_count = [] {
    if constexpr (requires(Author& a, Flat q) { a.positive(as_state(q)); }) {
      return decltype(flattened<Pack>(std::declval<Author&>().positive(as_state(Flat{}))))::size();
    }
    return 0;
  }();
  static constexpr int nonnegative_count = [] {
    if constexpr (requires(Author& a, Flat q) { a.nonnegative(as_state(q)); }) {
      return decltype(flattened<Pack>(std::declval<Author&>().nonnegative(as_state(Flat{}))))::size();
    }
    return 0;
  }();
  static constexpr int bounded_count = positive_count + nonnegative_count;

  explicit Formulas(const Author& author, double greatest_speed = 0.0)
      : author_(&author), greatest_speed_(greatest_speed) {}

  [[nodiscard]] const Author& author() const { return *author_; }

  [[nodiscard]] Flat primitive(const Flat& conserved) const {
    if constexpr (has_primitives) {
      return whole(author_->primitive(as_conserved(conserved)));
    }
    return conserved;
  }
  [[nodiscard]] Flat conserved(const Flat& state) const {
    if constexpr (has_primitives) {
      return whole(author_->conserved(as_state(state)));
    }
    return state;
  }
  [[nodiscard]] Flat flux(const Flat& state, int axis) const {
    if constexpr (uses_greatest_speed) {
      return whole(author_->flux(as_state(state), axis, greatest_speed_));
    } else {
      return whole(author_->flux(as_state(state), axis));
    }
  }
  [[nodiscard]] Flat source(const Flat& state) const {
    if constexpr (requires { author_->source(as_state(state), greatest_speed_); }) {
      return whole(author_->source(as_state(state), greatest_speed_));
    } else {
      return whole(author_->source(as_state(state)));
    }
  }

  [[nodiscard]] Numbers<Pack, 2> speeds(const Flat& state, int axis) const {
    return with_greatest_speed(flattened<Pack>(author_->speeds(as_state(state), axis)));
  }
  [[nodiscard]] Numbers<Pack, 2> speeds(const Flat& left, const Flat& right, int axis) const {
    if constexpr (gives_speeds_between) {
      return with_greatest_speed(flattened<Pack>(author_->speeds_between(as_state(left), as_state(right), axis)));
    } else if constexpr (has_speeds_between) {
      return with_greatest_speed(
          scalar_law::speeds_between(curve(axis), conserved(left).at[0], conserved(right).at[0]));
    } else {
      const Numbers<Pack, 2> one = speeds(left, axis);
      const Numbers<Pack, 2> other = speeds(right, axis);
      return {min(one.at[0], other.at[0]), max(one.at[1], other.at[1])};
    }
  }
  static Pack size_of(const Numbers<Pack, 2>& speeds) { return max(-speeds.at[0], speeds.at[1]); }

  /// Of a scalar law, like the next.
  [[nodiscard]] auto curve(int axis) const {
    return [this, axis](Pack u) {
      const Flat state = primitive(Flat{u});
      const Numbers<Pack, 2> both = flattened<Pack>(author_->speeds(as_state(state), axis));
      return scalar_law::Point<Pack>{u, flux(state, axis).at[0], both.at[0], both.at[1]};
    };
  }
  [[nodiscard]] Flat riemann(const Flat& left, const Flat& right, int axis, Pack x_over_t) const {
    return primitive(
        Flat{scalar_law::riemann<is_convex>(curve(axis), conserved(left).at[0], conserved(right).at[0], x_over_t)});
  }

  [[nodiscard]] Pack greatest_speed(const Flat& state, int axis) const {
    if constexpr (has_greatest_speed) {
      return author_->greatest_speed(as_state(state), axis);
    } else {
      return size_of(speeds(state, axis));
    }
  }

  [[nodiscard]] Pack signal_speed(const Flat& state) const {
    if constexpr (requires(Author& a) { a.signal_speed(as_state(state)); }) {
      return author_->signal_speed(as_state(state));
    } else {
      const Numbers<Pack, 2> both = speeds(state, 0);
      return 0.5 * (both.at[1] - both.at[0]);
    }
  }

  /// The sums are grouped so that mirrored states give mirrored bits.
  [[nodiscard]] Flat rusanov(const Flat& left, const Flat& right, int axis) const {
    const Pack speed = size_of(speeds(left, right, axis));
    return 0.5 * (flux(left, axis) + flux(right, axis) - speed * (conserved(right) - conserved(left)));
  }

  /// Only if there are any.
  [[nodiscard]] auto bounded(const Flat& state) const {
    if constexpr (nonnegative_count == 0) {
      return flattened<Pack>(author_->positive(as_state(state)));
    } else if constexpr (positive_count == 0) {
      return flattened<Pack>(author_->nonnegative(as_state(state)));
    } else {
      return join(flattened<Pack>(author_->positive(as_state(state))),
                  flattened<Pack>(author_->nonnegative(as_state(state))));
    }
  }

  /// Whether each bounded quantity is above its floor, or at it if it may be zero. NaN is not.
  template <int K>
  static Mask exceeds(const Numbers<Pack, K>& values, const Numbers<Pack, K>& floors) {
    Mask above = !Mask{};
#pragma GCC unroll 64
    for (int k = 0; k < K; ++k) {
      above = above && (k < positive_count ? values.at[k] > floors.at[k] : values.at[k] >= floors.at[k]);
    }
    return above;
  }

  /// Whether the conserved `trial` keeps a small share of each bounded quantity of the cell.
  [[nodiscard]] Mask keeps(const Flat& trial, const Flat& cell) const {
    constexpr double least_share = 1e-3;
    if constexpr (requires(Author& a) { a.keeps(as_conserved(trial), as_state(cell), least_share); }) {
      return author_->keeps(as_conserved(trial), as_state(cell), least_share);
    } else {
      return exceeds(bounded(primitive(trial)), least_share * bounded(cell));
    }
  }

 private:
  template <class Struct, class Real>
  static Struct shaped(const Numbers<Real, count>& numbers) {
    static_assert(sizeof(Struct) == sizeof(numbers), "State and Conserved must hold the declared variables, in order");
    return listed<Struct>(numbers, std::make_integer_sequence<int, count>());
  }
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wmissing-braces"  // left out, they fit any vectors that the struct has
  template <class Struct, class Real, int... V>
  static Struct listed(const Numbers<Real, count>& numbers, std::integer_sequence<int, V...> /*indices*/) {
    if constexpr (std::is_aggregate_v<Struct> && requires { Struct{numbers.at[V]...}; }) {
      return Struct{numbers.at[V]...};
    } else {
      return __builtin_bit_cast(Struct, numbers);
    }
  }
#pragma GCC diagnostic pop
  template <class Real>
  static auto plain(const Numbers<Real, count>& numbers) {
    if constexpr (count == 1) {
      return numbers.at[0];
    } else {
      return flattened<Real>(numbers);
    }
  }

  [[nodiscard]] Numbers<Pack, 2> with_greatest_speed(const Numbers<Pack, 2>& speeds) const {
    if (uses_greatest_speed && greatest_speed_ > 0.0) {
      return {min(-greatest_speed_, speeds.at[0]), max(greatest_speed_, speeds.at[1])};
    }
    return speeds;
  }

  const Author* author_;
  double greatest_speed_;
};

/// The types of a primitive and of a conserved state.
template <class Own>
using ShapesOf = std::pair<decltype(Own::as_state(typename Own::Flat{})), decltype(Own::as_conserved({}))>;

/// Whether the author's functions take the same types in every dimension, as those of a scalar law do.
template <class Author>
inline constexpr bool has_one_shape = std::is_same_v<ShapesOf<Formulas<Author, 1>>, ShapesOf<Formulas<Author, 3>>>;

/// Calls `body` with a dimension, as a constant, whose states are those of `dimension`. For a law of one shape that is
/// always 3, so its loops are compiled once.
template <class Author, class Body>
void with_state_dimension(int dimension, const Body& body) {
  with_constant<(has_one_shape<Author> ? 3 : 1), 3>(dimension, body);
}

}  // namespace fluxlab::inline FLUXLAB_ISA
