#pragma once

#include <fluxlab/general/law_declaration.hpp>
#include <fluxlab/general/law_loops.hpp>
#include <optional>

namespace fluxlab {

/// Makes the vector loops, for each dimension and axis, from formulas for one state. Real holds several cells at once,
/// so branch with select(condition, a, b) rather than `if`. A function gives its numbers as join(...), or as a struct.
///
///     static constexpr std::array conserved_variables{Variable{"depth"}, Variable{"discharge", per_axis}};
///     template <class Real, int D>
///     struct State { Real depth; Numbers<Real, D> discharge; };    // without it, q is Numbers, or one Real
///     auto flux(const auto& q, int axis) const;                    // in the order of the conserved variables
///     auto speeds(const auto& q, int axis) const;                  // the slowest and the fastest
///
/// All else is optional; docs/equations.md says what each is for. q is a State, and u a Conserved.
///
///     primitive_variables, with the struct Conserved, primitive(u) and conserved(q); State then holds those variables
///     positive(q), nonnegative(q)
///     speeds_between(left, right, axis), signal_speed(q)
///     greatest_speed(q, axis), if that is quicker than `speeds`; it must not be finite if a variable is not
///     entropy(q), entropy_variables(q)
///     to_waves(q, jump, axis) and from_waves(q, waves, axis), with the jump as a Conserved and the waves as Numbers
///     riemann(left, right, axis, x_over_t), in plain doubles
///     scale(q), conserved_scale(u), pace(q, rate, share, forward_euler), keeps(u, q, share)
///     source(q), with `static constexpr bool mild_source = true` if the CFL condition resolves it
///     a last argument `double greatest_speed` of flux and source, which is the mesh's
///     `static constexpr bool isotropic`, which is by default true if there is a vector
///
/// A law of one variable gives f' as both speeds. By default it gets the speeds between two states, the Riemann
/// solution, its one wave and the entropy u^2 / 2. `static constexpr bool convex = true` promises that f' is monotone,
/// which spares the search for its extremes.
template <class Author>
class ConservationLaw : public Equations {
 public:
  [[nodiscard]] virtual Advice advice() const { return {}; }

  /// An admissible primitive state, for audits and padding. By default scalars are 1 or their default, and vectors 0.
  [[nodiscard]] virtual std::vector<double> example(int dimension) const {
    return detail::default_state(Formulas<Author, 1>::primitive_variables(), dimension);
  }

  [[nodiscard, gnu::cold]] fluxlab_equations_traits traits(int dimension) final {
    dimension_ = dimension;
    declaration_.emplace(Author::conserved_variables, Formulas<Author, 1>::primitive_variables(), dimension,
                         example(dimension), advice());
    fluxlab_equations_traits declared{};
    with_formulas(0.0, [&](const auto& law) { declared = declare(law, *declaration_); });
    return declared;
  }

  void evaluate(Operation operation, const StateRow& row) const final {
    with_formulas(row.greatest_wave_speed, [&](const auto& law) { evaluate_required(law, operation, row); });
  }

  void survey(const Survey& row) const final {
    with_constant<1, 3>(dimension_, [&](auto dimension) {
      law_loops::survey(Formulas<Author, dimension()>(static_cast<const Author&>(*this)), row);
    });
  }

  [[nodiscard]] std::int64_t restore(const FallBack& row) const final {
    std::int64_t count = 0;  // NOLINT(misc-const-correctness): it is for a law without bounds
    if constexpr (Formulas<Author, 1>::bounded_count > 0) {
      with_formulas(0.0, [&](const auto& law) { count = law_loops::restore(law, row); });
    }
    return count;
  }

  [[nodiscard]] std::int64_t guard(const FallBack& row) const final {
    std::int64_t count = 0;  // NOLINT(misc-const-correctness): likewise
    if constexpr (Formulas<Author, 1>::bounded_count > 0) {
      with_formulas(row.faces->greatest_wave_speed, [&]<int D>(const Formulas<Author, D>& law) {
        if (row.normal[0] == nullptr) {
          with_constant<0, D - 1>(row.faces->axis,
                                  [&](auto axis) { count = law_loops::guard<axis(), false>(law, row); });
        } else if constexpr ((D == 2 || has_one_shape<Author>) && Formulas<Author, D>::is_isotropic()) {
          count = law_loops::guard<0, true>(law, row);
        }
      });
    }
    return count;
  }

 protected:
  /// Known once the host has asked for the traits, and so in every formula.
  [[nodiscard]] int dimension() const { return dimension_; }

 private:
  template <class Body>
  void with_formulas(double greatest_speed, const Body& body) const {
    with_state_dimension<Author>(dimension_, [&](auto dimension) {
      body(Formulas<Author, dimension()>(static_cast<const Author&>(*this), greatest_speed));
    });
  }

  template <int D>
  static void evaluate_required(const Formulas<Author, D>& given, Operation operation, const StateRow& row) {
    using law_loops::fill, law_loops::fill_along_axis;
    using Own = const Formulas<Author, D>&;
    using At = const law_loops::Operands<Formulas<Author, D>::count>&;
    switch (operation) {
      case Operation::to_primitive:
        return fill(given, row, [](Own law, At at) { return law.primitive(at.state()); });
      case Operation::to_conserved:
        return fill(given, row, [](Own law, At at) { return law.conserved(at.state()); });
      case Operation::flux:
        return fill_along_axis(given, row, [](Own law, At at, int axis) { return law.flux(at.state(), axis); });
      case Operation::speeds:
        return fill_along_axis(given, row,
                               [](Own law, At at, int axis) { return law.speeds(at.state(), at.other(), axis); });
      case Operation::rusanov:
        return law_loops::rusanov(given, row);
      case Operation::signal_speed:
        return fill(given, row, [](Own law, At at) { return law.signal_speed(at.state()); });
      case Operation::bounded:
        if constexpr (Formulas<Author, D>::bounded_count > 0) {
          fill(given, row, [](Own law, At at) { return law.bounded(at.state()); });
        }
        return;
      default:
        if (!evaluate_of_state(given, operation, row) && !evaluate_of_pair(given, operation, row) &&
            !evaluate_of_scalar(given, operation, row)) {
          throw std::logic_error("it is asked for something that it does not give");
        }
    }
  }

  /// False if the author has no such function, like the next.
  template <int D>
  static bool evaluate_of_state(const Formulas<Author, D>& law, Operation operation, const StateRow& row) {
    using Own = Formulas<Author, D>;
    const Author& author = law.author();
    const auto take = [&](Operation which, const auto& formula) {
      if (operation == which) {
        law_loops::fill(law, row, [formula](const Own&, const auto& at) { return formula(at.state()); });
      }
      return operation == which;
    };
    bool done = false;  // NOLINT(misc-const-correctness): it is for a law without any of these
    if constexpr (Own::has_scale) {
      done |= take(Operation::scale, [&](const auto& q) { return Own::whole(author.scale(Own::as_state(q))); });
    }
    if constexpr (Own::has_conserved_scale) {
      done |= take(Operation::conserved_scale,
                   [&](const auto& u) { return Own::whole(author.conserved_scale(Own::as_conserved(u))); });
    }
    if constexpr (Own::has_entropy) {
      done |= take(Operation::entropy, [&](const auto& q) -> Pack { return author.entropy(Own::as_state(q)); });
    }
    if constexpr (Own::has_entropy_variables) {
      done |= take(Operation::entropy_variables,
                   [&](const auto& q) { return Own::whole(author.entropy_variables(Own::as_state(q))); });
    }
    if constexpr (Own::has_source) {
      done |= take(Operation::source, [law](const auto& q) { return law.source(q); });
    }
    return done;
  }

  template <int D>
  static bool evaluate_of_pair(const Formulas<Author, D>& law, Operation operation, const StateRow& row) {
    using Own = Formulas<Author, D>;
    const Author& author = law.author();
    const int axis = static_cast<int>(row.axis);
    const auto take = [&](Operation which, const auto& formula) {
      if (operation == which) {
        law_loops::fill(
            law, row, [formula](const Own&, const auto& at) { return formula(Own::as_state(at.state()), at.other()); });
      }
      return operation == which;
    };
    bool done = false;  // NOLINT(misc-const-correctness): likewise
    if constexpr (Own::has_waves) {
      done |= take(Operation::to_waves, [&author, axis](const auto& q, const auto& jump) {
        return Own::whole(author.to_waves(q, Own::as_conserved(jump), axis));
      });
      done |= take(Operation::from_waves, [&author, axis](const auto& q, const auto& waves) {
        return Own::whole(author.from_waves(q, waves, axis));
      });
    }
    if constexpr (Own::has_pace) {
      done |= take(Operation::pace, [&](const auto& q, const auto& rate) -> Pack {
        return author.pace(q, Own::as_conserved(rate), row.arguments[0], row.arguments[1] != 0.0);
      });
    }
    if constexpr (Own::has_riemann) {
      if (operation == Operation::riemann) {
        solve_riemann_problems(law, row);
        done = true;
      }
    }
    return done;
  }

  /// The defaults of a law of one variable.
  template <int D>
  static bool evaluate_of_scalar(const Formulas<Author, D>& given, Operation operation, const StateRow& row) {
    if constexpr (Formulas<Author, D>::is_scalar) {
      using law_loops::fill;
      using Own = const Formulas<Author, D>&;
      using At = const law_loops::Operands<1>&;
      switch (operation) {
        case Operation::entropy:
          fill(given, row, [](Own law, At at) { return 0.5 * square(law.conserved(at.state()).at[0]); });
          return true;
        case Operation::entropy_variables:
          fill(given, row, [](Own law, At at) { return law.conserved(at.state()); });
          return true;
        case Operation::to_waves:
        case Operation::from_waves:
          fill(given, row, [](Own /*law*/, At at) { return at.other(); });
          return true;
        case Operation::riemann:
          fill(given, row, [axis = static_cast<int>(row.axis)](Own law, At at) {
            return law.riemann(at.state(), at.other(), axis, at.argument());
          });
          return true;
        default:
          break;
      }
    }
    return false;
  }

  template <int D>
  static void solve_riemann_problems(const Formulas<Author, D>& law, const StateRow& row) {
    using Own = Formulas<Author, D>;
    for (std::int64_t i = 0; i < row.count; ++i) {
      const auto state = [i](const Variables& side) {
        return Own::as_state(Numbers<double, Own::count>::generate([&](int v) { return side[v][i]; }));
      };
      const auto solution = Own::template whole<double>(
          law.author().riemann(state(row.states), state(row.others), static_cast<int>(row.axis),
                               row.arguments == nullptr ? 0.0 : row.arguments[i]));
      // The last one is the padding too.
      const std::int64_t copies = i + 1 < row.count ? 1 : FLUXLAB_ROW_PADDING - i % FLUXLAB_ROW_PADDING;
      for (int v = 0; v < Own::count; ++v) {
        std::fill_n(row.result[v] + i, copies, solution.at[v]);
      }
    }
  }

  template <int D>
  static fluxlab_equations_traits declare(const Formulas<Author, D>& law, detail::LawDeclaration& declaration) {
    using Own = Formulas<Author, D>;
    if constexpr (Own::bounded_count > 0) {
      const auto values = law.bounded(Own::Flat::generate([&](int v) { return declaration.odd_number(v); }));
      for (int k = 0; k < Own::bounded_count; ++k) {
        declaration.add_bounded(values.at[k][0], k < Own::positive_count, bounded_name(k));
      }
    }
    std::uint64_t operations = (std::uint64_t{2} << unsigned{FLUXLAB_RUSANOV}) - 1;
    unsigned next = FLUXLAB_SCALE;
    constexpr bool has_square_entropy = Own::is_scalar && !Own::has_entropy && !Own::has_entropy_variables;
    constexpr bool has_waves = Own::has_waves || Own::is_scalar;
    for (const bool has : {Own::has_scale, Own::has_conserved_scale, Own::has_entropy || has_square_entropy,
                           Own::has_entropy_variables || has_square_entropy, has_waves, has_waves,
                           Own::has_riemann || Own::is_scalar, Own::has_source, Own::has_pace}) {
      operations |= std::uint64_t{has ? 1U : 0U} << next++;
    }
    fluxlab_equations_traits traits = declaration.traits();
    traits.operations = operations;
    traits.isotropic = Own::is_isotropic();
    traits.speeds_between = Own::has_speeds_between;
    traits.uses_greatest_speed = Own::uses_greatest_speed;
    traits.mild_source = requires { requires Author::mild_source; };
    return traits;
  }

  /// Empty if the author gives none.
  static std::string_view bounded_name(int quantity) {
    if constexpr (requires { Author::bounded_names; }) {
      return Author::bounded_names.at(quantity);
    }
    return {};
  }

  int dimension_ = 0;
  std::optional<detail::LawDeclaration> declaration_;
};

}  // namespace fluxlab
