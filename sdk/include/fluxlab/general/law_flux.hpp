#pragma once

#include <fluxlab/equations.hpp>
#include <fluxlab/general/flux.hpp>
#include <fluxlab/pipeline.hpp>
#include <numeric>

namespace fluxlab {

/// What the faces of a row share.
struct LawFace {
  int axis = 0;  ///< to pass to the law's formulas: 0 if the law is isotropic, since the states are then rotated
  double width = 0.0;
  double greatest_wave_speed = 0.0;
  double step = 0.0;
  int mesh_axis = 0;  ///< normal to the faces
};

namespace detail {

/// The case's equations, and the order in which a flux reads and writes their rows.
class FaceOrder {
 public:
  using Rows = std::array<std::uint8_t, FLUXLAB_MAX_VARIABLES>;

  [[gnu::cold, gnu::noinline]] FaceOrder(const Setting& setting, bool rotates) : law_(setting) {
    for (int axis = 0; axis < law_.dimension(); ++axis) {
      states_[axis] = order(law_.primitive_variables(), rotates ? axis : 0);
      fluxes_[axis] = order(law_.conserved_variables(), rotates ? axis : 0);
    }
  }

  [[nodiscard]] const Law& law() const { return law_; }
  [[nodiscard]] const Rows& of_states(std::int64_t axis) const { return states_[axis]; }
  [[nodiscard]] const Rows& of_fluxes(std::int64_t axis) const { return fluxes_[axis]; }

  [[gnu::cold, gnu::noinline]] void require_variables_of(const fluxlab_equations_traits& own) const {
    const auto same = [](const fluxlab_variable& mine, const NamedVariable& theirs) {
      return theirs.name == mine.name && theirs.components == mine.components;
    };
    const std::vector<NamedVariable>& given = law_.primitive_variables();
    if (!std::equal(own.primitive, own.primitive + own.primitive_count, given.begin(), given.end(), same)) {
      throw std::invalid_argument("it was written for other variables than the equations '" + law_.name() + "' have");
    }
  }

 private:
  /// With each vector's component along the axis first.
  static Rows order(const std::vector<NamedVariable>& variables, int axis) {
    Rows rows{};
    std::iota(rows.begin(), rows.end(), 0);
    for (const NamedVariable& variable : variables) {
      if (variable.is_vector()) {
        std::swap(rows[variable.first], rows[variable.first + axis]);
      }
    }
    return rows;
  }

  Law law_;
  std::array<Rows, 3> states_{};
  std::array<Rows, 3> fluxes_{};
};

/// Register by register. g++ would copy a large struct through the stack, in narrower pieces.
template <class Result>
void keep_result(const Result& result, Result& place) {
  if constexpr (std::is_trivially_copyable_v<Result> && alignof(Result) == alignof(Pack)) {
    using Piece [[gnu::may_alias]] = NativeReals;
    for_each_index<sizeof(Result) / sizeof(Pack)>(
        [&](int k) { reinterpret_cast<Piece*>(&place)[k] = reinterpret_cast<const Piece*>(&result)[k]; });
  } else {
    place = result;
  }
}

/// Adds a stage to the pipeline for each further part of a formula. `ring` holds the results of the last one so far.
template <class Formula, class State, class Ring, class Prepare, class Finish, class... Stages>
void run_parts(std::int64_t packs, const Ring& ring, const Prepare& prepare, const Finish& finish,
               const Stages&... stages) {
  constexpr std::size_t kept = std::tuple_size_v<Ring>;
  static_assert(kept > pipeline_lag);
  if constexpr (requires(const Formula& formula, const State& q, const LawFace& face) {
                  formula.prepare(q, q, face, ring[0]);
                }) {
    std::array<decltype(prepare(0, ring[0])), kept> next;  // NOLINT(*-member-init): written before it is read
    run_parts<Formula, State>(packs, next, prepare, finish, stages...,
                              [&](std::int64_t k) { keep_result(prepare(k, ring[k % kept]), next[k % kept]); });
  } else {
    in_pipeline(packs, stages..., [&](std::int64_t k) { finish(k, ring[k % kept]); });
  }
}

}  // namespace detail

/// A flux for the ConservationLaw `Author` alone, from the formula for one face. The states are that law's, and
/// `law()` has the case's parameters. The constructor takes a Setting and passes it on.
///
///     auto flux(const auto& left, const auto& right, const LawFace& face) const;
///
/// A long formula runs faster in parts that end with their divisions and roots, since those then overlap the other
/// parts. Give it `prepare(left, right, face)`, and `flux` gets the result as a fourth argument. If a further `prepare`
/// takes that type as its fourth argument, it comes in between.
template <class Author, class Formula>
class LawFlux : public GeneralFlux {
 public:
  explicit LawFlux(const Setting& setting)
      : order_(setting, rotates), law_(detail::construct<Author>(order_.law().parameters(), setting)) {
    order_.require_variables_of(static_cast<Author&>(*law_).traits(order_.law().dimension()));
  }

  void compute(const GeneralFaces& row) const final {
    with_state_dimension<Author>(order_.law().dimension(),
                                 [&](auto dimension) { this->template loop<dimension()>(row); });
  }

  static std::string served_equations() { return Author::describe().name; }

 protected:
  [[nodiscard]] const Author& law() const { return static_cast<const Author&>(*law_); }

 private:
  static constexpr bool rotates = Formulas<Author, 1>::is_isotropic();

  template <int D>
  [[gnu::flatten]] void loop(const GeneralFaces& request) const {
    using Own = Formulas<Author, D>;
    const GeneralFaces row = request;
    const LawFace face{rotates ? 0 : static_cast<int>(row.axis), row.width, row.greatest_wave_speed, row.step,
                       static_cast<int>(row.axis)};
    const auto rows_of = [](const Variables& variables, const detail::FaceOrder::Rows& order) {
      return Numbers<double*, Own::count>::generate([&](int v) { return variables[order[v]]; });
    };
    const auto left = rows_of(row.left, order_.of_states(row.axis));
    const auto right = rows_of(row.right, order_.of_states(row.axis));
    const auto result = rows_of(row.flux, order_.of_fluxes(row.axis));
    const auto state = [](const auto& side, std::int64_t k) {
      return Own::as_state(Own::Flat::generate([&](int v) { return Pack::load(side.at[v] + k * lanes); }));
    };
    const auto& formula = static_cast<const Formula&>(*this);
    const auto finish = [&](std::int64_t k, const auto&... prepared) {
      const auto flux = Own::whole(formula.flux(state(left, k), state(right, k), face, prepared...));
      for_each_index<Own::count>([&](int v) { flux.at[v].store(result.at[v] + k * lanes); });
    };
    const std::int64_t packs = (row.count + lanes - 1) / lanes;
    if constexpr (requires { formula.prepare(state(left, 0), state(right, 0), face); }) {
      const auto prepare = [&](std::int64_t k, const auto&... earlier) {
        return formula.prepare(state(left, k), state(right, k), face, earlier...);
      };
      std::array<decltype(prepare(0)), 4> ring;  // NOLINT(*-member-init): written before it is read
      detail::run_parts<Formula, decltype(state(left, 0))>(packs, ring, prepare, finish, [&](std::int64_t k) {
        detail::keep_result(prepare(k), ring[k % ring.size()]);
      });
    } else {
      for (std::int64_t k = 0; k < packs; ++k) {
        finish(k);
      }
    }
  }

  detail::FaceOrder order_;
  std::unique_ptr<Plugin> law_;
};

}  // namespace fluxlab
