// The loops over a row that the solver asks of any equations.
#pragma once

#include <fluxlab/general/equations_interface.hpp>
#include <fluxlab/general/formulas.hpp>
#include <fluxlab/general/metrics.hpp>

namespace fluxlab::inline FLUXLAB_ISA::law_loops {

/// What an operation may read, at one pack of its row.
template <int N>
class Operands {
 public:
  explicit Operands(const StateRow& row)
      : states_(row.states),
        others_(row.others.first == nullptr ? row.states : row.others),
        arguments_(row.arguments) {}
  void move_to(std::int64_t i) { i_ = i; }

  [[nodiscard]] Numbers<Pack, N> state() const { return load_numbers<N>(states_, i_); }
  /// The state again, if the row has no others.
  [[nodiscard]] Numbers<Pack, N> other() const { return load_numbers<N>(others_, i_); }
  [[nodiscard]] Pack argument() const { return arguments_ == nullptr ? Pack(0.0) : Pack::load(arguments_ + i_); }

 private:
  Variables states_;
  Variables others_;
  const double* arguments_;
  std::int64_t i_ = 0;
};

/// Stores formula(law, operands), one pack at a time.
template <class Author, int D, class Formula>
[[gnu::flatten, gnu::noinline]] void fill(const Formulas<Author, D> law, const StateRow& row, const Formula formula) {
  Operands<Formulas<Author, D>::count> at(row);
  const Variables result = row.result;
  const std::int64_t count = row.count;
  for (std::int64_t i = 0; i < count; i += lanes) {
    at.move_to(i);
    store_numbers(flattened<Pack>(formula(law, at)), result, i);
  }
}

/// With the axis as a third argument. That is a constant, or the vectors that it indexes would leave the registers.
template <class Author, int D, class Formula>
void fill_along_axis(const Formulas<Author, D>& given, const StateRow& row, const Formula& formula) {
  with_constant<0, D - 1>(row.axis, [&]<int Axis>(std::integral_constant<int, Axis>) {
    fill(given, row, [formula](const auto& law, const auto& at) { return formula(law, at, Axis); });
  });
}

template <class Author, int D>
void rusanov(const Formulas<Author, D>& given, const StateRow& row) {
  fill_along_axis(given, row,
                  [](const auto& law, const auto& at, int axis) { return law.rusanov(at.state(), at.other(), axis); });
}

/// Keeps the least and the greatest of some numbers in registers during a row.
template <int N>
class Spans {
 public:
  explicit Spans(double* pairs)
      : pairs_(pairs),
        least_(Numbers<Pack, N>::generate([&](int v) { return -Pack::load(place(v, 0)); })),
        greatest_(Numbers<Pack, N>::generate([&](int v) { return Pack::load(place(v, 1)); })) {}
  void include(const Numbers<Pack, N>& values) {
    least_ = Numbers<Pack, N>::generate([&](int v) { return min(least_.at[v], values.at[v]); });
    greatest_ = Numbers<Pack, N>::generate([&](int v) { return max(greatest_.at[v], values.at[v]); });
  }
  [[nodiscard]] const Numbers<Pack, N>& least() const { return least_; }
  [[nodiscard]] Mask are_finite() const {
    Mask finite = !Mask{};
    for (const Pack& value : greatest_.at) {
      finite = finite && value < HUGE_VAL;
    }
    return finite;
  }
  void finish() const {
#pragma GCC unroll 64
    for (int v = 0; v < N; ++v) {
      (-least_.at[v]).store(place(v, 0));
      greatest_.at[v].store(place(v, 1));
    }
  }

 private:
  [[nodiscard]] double* place(std::int64_t v, int which) const {
    return pairs_ + (2 * v + which) * FLUXLAB_ROW_PADDING;
  }

  double* pairs_;
  Numbers<Pack, N> least_;
  Numbers<Pack, N> greatest_;
};

template <>
class Spans<0> {
 public:
  explicit Spans(double* /*pairs*/) {}
  void include(const auto& /*values*/) {}
  void finish() const {}
};

template <int N>
Pack sum_of(const Numbers<Pack, N>& values) {
  Pack sum = values.at[0];
  for_each_index<N - 1>([&](int v) { sum += values.at[v + 1]; });
  return sum;
}

/// In 2D: whether a vector's x is this number of a state.
constexpr bool starts_vector(const auto& variables, int number) {
  int first = 0;
  for (const Variable& variable : variables) {
    if (first == number) {
      return variable.components != 0;
    }
    first += variable.size_in(2);
  }
  return false;
}

/// Primitive or conserved numbers with their vectors in the frame of a normal. All indices are constants, or the
/// numbers would leave the registers.
template <class Author, bool AreConserved, int N>
Numbers<Pack, N> turned(const UnitVector& normal, const Numbers<Pack, N>& numbers) {
  constexpr auto starts = [](int number) {
    return AreConserved ? starts_vector(Author::conserved_variables, number)
                        : starts_vector(Formulas<Author, 2>::primitive_variables(), number);
  };
  const auto number = [&]<int V>(std::integral_constant<int, V>) -> Pack {
    if constexpr (starts(V)) {
      return normal.along(numbers.at[V], numbers.at[V + 1]);
    } else if constexpr (starts(V - 1)) {
      return normal.across(numbers.at[V - 1], numbers.at[V]);
    } else {
      return Pack(numbers.at[V].native);
    }
  };
  return [&]<int... V>(std::integer_sequence<int, V...>) {
    return Numbers<Pack, N>{{number(std::integral_constant<int, V>())...}};
  }(std::make_integer_sequence<int, N>());
}

/// The greatest size of a wave speed along a face's normal.
template <class Author>
Pack speed_along(const MeshDirection& normal, const Formulas<Author, 2>& law,
                 const typename Formulas<Author, 2>::Flat& state) {
  return law.greatest_speed(turned<Author, false>(normal, state), 0);
}

/// The greatest speed along each axis, then the rate, in the cells of a Cartesian mesh.
template <class Author, int D>
Numbers<Pack, D + 1> speeds_and_rate(const Formulas<Author, D>& law, const auto& state, const Survey& row) {
  auto found = Numbers<Pack, D + 1>::generate([&](int d) { return d < D ? law.greatest_speed(state, d) : Pack(0.0); });
#pragma GCC unroll 3
  for (int d = 0; d < D; ++d) {
    found.at[D] = d == 0 ? found.at[d] * row.inverse_width[d] : found.at[D] + found.at[d] * row.inverse_width[d];
  }
  return found;
}

/// The same on a mapped one, in the first `left` cells from i on.
template <class Author, int D>
Numbers<Pack, D + 1> speeds_and_rate(const Formulas<Author, D>& law, const auto& state, const RowMetrics& metrics,
                                     std::int64_t i, std::int64_t left) {
  Numbers<Pack, D + 1> found{};
  if constexpr (D == 1) {
    found.at[0] = law.greatest_speed(state, 0);
    found.at[1] = found.at[0] * metrics.inverse_volume(i);
  } else {
#pragma GCC unroll 2
    for (int d = 0; d < D; ++d) {
      const MeshDirection lower = metrics.face(d, 0, i);
      const MeshDirection upper = metrics.face(d, 1, i);
      const Pack lower_speed = speed_along(lower, law, state);
      const Pack upper_speed = speed_along(upper, law, state);
      const Pack swept = lower_speed * lower.size + upper_speed * upper.size;
      found.at[d] = max(lower_speed, upper_speed);
      found.at[D] = d == 0 ? swept : found.at[D] + swept;
    }
    found.at[D] *= 0.5 * metrics.inverse_volume(i);
  }
  return left < lanes ? select(first_lanes(left), found, Numbers<Pack, D + 1>{}) : found;
}

/// `speeds_of(law, state, row, i)` is one of the last two. Given this very law, it shares its roots with the signal
/// speed.
template <class Author, int D, class Speeds>
[[gnu::flatten, gnu::noinline]] void survey(const Formulas<Author, D> law, const Survey& request, Speeds speeds_of) {
  using Own = Formulas<Author, D>;
  const Survey row = request;
  const auto place = [&](std::int64_t extreme) { return row.greatest + extreme * FLUXLAB_ROW_PADDING; };
  auto greatest = Numbers<Pack, FLUXLAB_GREATEST_SPEED + D>::generate([&](int k) { return Pack::load(place(k)); });
  const auto raise = [&](int extreme, Pack value) { greatest.at[extreme] = max(greatest.at[extreme], value); };
  // NOLINTNEXTLINE(misc-const-correctness): it is for a law without bounds
  Spans<Own::bounded_count> bounded(place(FLUXLAB_FIRST_PAIR));
  Spans<Own::has_scale ? 0 : Own::count> variables(place(FLUXLAB_FIRST_PAIR + 2 * Own::bounded_count));
  Mask sound = !Mask{};
  for (std::int64_t i = 0; i < row.count; i += lanes) {
    for (int line = 0; line < Own::count - 2; ++line) {
      __builtin_prefetch(row.upcoming + (Own::count - 2) * i + std::int64_t{line} * lanes, 1, 2);
    }
    const auto state = law.primitive(load_numbers<Own::count>(row.cells, i));
    const Numbers<Pack, D + 1> speeds = speeds_of(law, state, row, i);
    const Pack rate = speeds.at[D];
#pragma GCC unroll 3
    for (int d = 0; d < D; ++d) {
      raise(FLUXLAB_GREATEST_SPEED + d, speeds.at[d]);
    }
    raise(FLUXLAB_GREATEST_RATE, rate);
    raise(FLUXLAB_GREATEST_SIGNAL, law.signal_speed(state));
    if constexpr (Own::bounded_count > 0) {
      bounded.include(law.bounded(state));
    }
    variables.include(state);
    // Any NaN or infinity reaches this sum; the signs are judged from the least values, after the loop.
    sound = sound && (Own::has_greatest_speed ? rate : abs(sum_of(state) + rate)) < HUGE_VAL;
  }
#pragma GCC unroll 5
  for (int k = 0; k < FLUXLAB_GREATEST_SPEED + D; ++k) {
    greatest.at[k].store(place(k));
  }
  bounded.finish();
  variables.finish();
  if constexpr (Own::bounded_count > 0) {
    sound = sound && Own::exceeds(bounded.least(), {}) && bounded.are_finite();
  }
  if (!all(sound)) {
    *place(FLUXLAB_INADMISSIBLE) = 1.0;
  }
}

template <class Author, int D>
void survey(const Formulas<Author, D>& given, const Survey& request) {
  if (request.metrics == nullptr) {
    survey(given, request, [](const auto& law, const auto& state, const Survey& row, std::int64_t) {
      return speeds_and_rate(law, state, row);
    });
  } else if constexpr (D == 1 || (D == 2 && Formulas<Author, D>::is_isotropic())) {
    survey(given, request,
           [metrics = RowMetrics(*request.metrics)](const auto& law, const auto& state, const Survey& row,
                                                    std::int64_t i) {
             return speeds_and_rate(law, state, metrics, i, row.count - i);
           });
  } else {
    throw std::logic_error("it is surveyed on a mapped mesh, which it does not serve");
  }
}

inline std::int64_t count_faces(Mask changed, std::int64_t first_face, const FallBack& row) {
  return __builtin_popcount(
      lane_bits(changed && first_lanes(row.end_counted - first_face) && !first_lanes(row.first_counted - first_face)));
}

template <class Author, int D>
[[gnu::flatten, gnu::noinline]] std::int64_t restore(const Formulas<Author, D>& law, const FallBack& row) {
  using Own = Formulas<Author, D>;
  constexpr int count = Own::count;
  const fluxlab_general_faces faces = *row.faces;
  std::int64_t restored = 0;
  for (std::int64_t i = 0; i < faces.count; i += lanes) {
    const Mask left = Own::exceeds(law.bounded(load_numbers<count>(faces.left, i)), {});
    const Mask right = Own::exceeds(law.bounded(load_numbers<count>(faces.right, i)), {});
    if (!all(left && right)) {
      store_numbers(select(left, load_numbers<count>(faces.left, i), load_numbers<count>(row.left_cells, i)),
                    faces.left, i);
      store_numbers(select(right, load_numbers<count>(faces.right, i), load_numbers<count>(row.right_cells, i)),
                    faces.right, i);
      restored += count_faces(!(left && right), i, row);
    }
  }
  return restored;
}

/// A pack of faces as the guard sees it: as it is, or on a mapped mesh in the frames of its normals.
template <class Author, bool HasNormals>
class FaceFrames {
 public:
  FaceFrames(const FallBack& row, std::int64_t i)
      : normal_(HasNormals ? UnitVector::load(row.normal[0] + i, row.normal[1] + i) : UnitVector{}) {}

  [[nodiscard]] auto state(const auto& numbers) const { return turn<false>(normal_, numbers); }
  [[nodiscard]] auto flux(const auto& numbers) const { return turn<true>(normal_, numbers); }
  [[nodiscard]] auto flux_back(const auto& numbers) const { return turn<true>({normal_.x, -normal_.y}, numbers); }

 private:
  template <bool AreConserved>
  static auto turn(const UnitVector& normal, const auto& numbers) {
    if constexpr (HasNormals) {
      return turned<Author, AreConserved>(normal, numbers);
    } else {
      return numbers;
    }
  }

  UnitVector normal_;
};

/// Apart, since it is seldom needed.
template <bool HasNormals, class Author, int D>
[[gnu::noinline, gnu::cold]] void take_rusanov(const Formulas<Author, D>& law, const FallBack& row, std::int64_t i,
                                               Mask safe) {
  constexpr int count = Formulas<Author, D>::count;
  const FaceFrames<Author, HasNormals> frames(row, i);
  std::array<double, std::size_t{3} * count * lanes> room;  // NOLINT(*-member-init): written before it is read
  const Variables left{room.data(), lanes, count};
  const Variables right{left[count], lanes, count};
  const Variables flux{right[count], lanes, count};
  store_numbers(frames.state(load_numbers<count>(row.left_cells, i)), left, 0);
  store_numbers(frames.state(load_numbers<count>(row.right_cells, i)), right, 0);
  rusanov(law, {sizeof(StateRow), lanes, HasNormals ? 0 : row.faces->axis, 0.0, left, right, flux, nullptr});
  store_numbers(select(safe, load_numbers<count>(row.faces->flux, i), frames.flux_back(load_numbers<count>(flux, 0))),
                row.faces->flux, i);
}

/// After Hu, Adams and Shu, J. Comput. Phys. 242 (2013). A cell's update is a convex combination of the states
/// U -+ exposure (F - f(U)), one per face, so it is admissible if they all are. With the Rusanov flux they are,
/// as long as exposure times the wave speed is at most 1.
template <int Axis, bool HasNormals, class Author, int D>
[[gnu::flatten, gnu::noinline]] std::int64_t guard(const Formulas<Author, D>& law, const FallBack& request) {
  constexpr int count = Formulas<Author, D>::count;
  const FallBack row = request;
  const fluxlab_general_faces faces = *row.faces;
  std::int64_t replaced = 0;
  for (std::int64_t i = 0; i < faces.count; i += lanes) {
    const FaceFrames<Author, HasNormals> frames(row, i);
    const auto left = frames.state(load_numbers<count>(row.left_cells, i));
    const auto right = frames.state(load_numbers<count>(row.right_cells, i));
    const auto flux = frames.flux(load_numbers<count>(faces.flux, i));
    const Mask safe = law.keeps(law.conserved(left) - row.exposure * (flux - law.flux(left, Axis)), left) &&
                      law.keeps(law.conserved(right) + row.exposure * (flux - law.flux(right, Axis)), right);
    if (!all(safe)) {
      take_rusanov<HasNormals>(law, request, i, safe);
      replaced += count_faces(!safe, i, request);
    }
  }
  return replaced;
}

}  // namespace fluxlab::inline FLUXLAB_ISA::law_loops
