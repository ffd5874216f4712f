// Use nothing here that the linker could share between the variants: only the SDK's types, which live in a
// namespace per instruction set, and the anonymous namespace.
#include "framework/solver/kernels.hpp"

#include <fluxlab/general/metrics.hpp>
#include <fluxlab/general/numbers.hpp>

#ifndef FLUXLAB_KERNELS
#define FLUXLAB_KERNELS kernels_baseline
#endif

namespace fluxlab::host {
namespace {

/// Asks for `Rows` rows' worth of memory, a little in each turn of a loop; all at once it would stall the sweep.
template <int Rows>
void prefetch(const double* first, std::int64_t i) {
  for (int line = 0; line < Rows; ++line) {
    __builtin_prefetch(first + Rows * i + std::int64_t{line} * lanes, 1, 2);
  }
}

/// Asks for the metrics of the row after the next, a little in each turn of the loops over a row. They outweigh the
/// state, and lie in too many short runs for the processor to see them coming.
class MetricsAhead {
 public:
  MetricsAhead() = default;
  explicit MetricsAhead(const RowUpdate& row)
      : next_(row.metrics.rows.first + 2 * row.metrics.stride),
        lines_((row.metrics.stride + row.variables * row.count / 2) / (row.variables * row.count)) {}

  void take_turn() {
    for (std::int64_t line = 0; line < lines_; ++line, next_ += FLUXLAB_ROW_PADDING) {
      __builtin_prefetch(next_, 0, 2);
    }
  }

 private:
  const double* next_ = nullptr;
  std::int64_t lines_ = 0;
};

/// N of a row's variables, which share the loops over a stage's combinations.
template <int D, bool Mapped, int N>
class Group {
 public:
  // NOLINTNEXTLINE(*-member-init): the loops set them
  Group(const StageConstants& stage, const RowUpdate& row, std::int64_t first)
      : constants_(stage),
        row_(&row),
        count_(row.count),
        pitch_(row.pitch),
        offset_(first * row.pitch),
        state_(row.copies[0] + offset_),
        metrics_(Mapped ? row.metrics : fluxlab_metrics{}) {
#pragma GCC unroll 5
    for (int v = 0; v < N; ++v) {
#pragma GCC unroll 6
      for (int face = 0; face < 2 * D; ++face) {
        flux_[face][v] = row.flux[face / 2][face % 2][first + v];
      }
      source_[v] = row.source.first == nullptr ? nullptr : row.source[first + v];
    }
  }

  [[gnu::flatten, gnu::noinline]] static void update(const StageConstants& stage, const RowUpdate& row,
                                                     std::int64_t first) {
    const Group group(stage, row, first);
    const double* const upcoming = row.upcoming;
    const double* const other = row.upcoming_other == nullptr ? nullptr : row.upcoming_other + group.offset_;
    for (std::int64_t i = 0; i < group.count_; i += lanes) {
      prefetch<(N < 2 ? N : 2)>(upcoming, i);
      if (other != nullptr) {
        prefetch<N>(other, i);
      }
      group.update_at(i);
    }
  }

 private:
  using Packs = Numbers<Pack, N>;

  static Packs gather(const double* const (&rows)[N], std::int64_t i) {
    return Packs::generate([&](int v) { return Pack::load(rows[v] + i); });
  }
  [[nodiscard]] double* copy(int which) const { return row_->copies[which] + offset_; }
  [[nodiscard]] Packs load(const double* field, std::int64_t i) const {
    return Packs::generate([&](int v) { return Pack::load(field + v * pitch_ + i); });
  }
  void store(const Packs& values, double* field, std::int64_t i) const {
#pragma GCC unroll 5
    for (int v = 0; v < N; ++v) {
      values.at[v].store(field + v * pitch_ + i);
    }
  }

  /// -dt L(U). The axes are added to each other before the state, which keeps the symmetry between x and y.
  [[nodiscard]] Packs loss_in_step(std::int64_t i) const {
    if constexpr (D == 0) {
      return -constants_.step * gather(source_, i);
    } else {
      return loss_with_fluxes(i);
    }
  }

  [[nodiscard]] Packs loss_with_fluxes(std::int64_t i) const {
    const auto outflow = [&](int d) {
      if constexpr (Mapped) {
        return metrics_.face(d, 1, i).size * gather(flux_[2 * d + 1], i) -
               metrics_.face(d, 0, i).size * gather(flux_[2 * d], i);
      } else {
        return constants_.step_per_width[d] * (gather(flux_[2 * d + 1], i) - gather(flux_[2 * d], i));
      }
    };
    Packs loss = outflow(0);
#pragma GCC unroll 2
    for (int d = 1; d < D; ++d) {
      loss = loss + outflow(d);
    }
    if constexpr (Mapped) {
      loss = (constants_.step_per_width[0] * metrics_.inverse_volume(i)) * loss;
    }
    return source_[0] == nullptr ? loss : loss - constants_.step * gather(source_, i);
  }

  [[nodiscard]] Packs combined(const Combination& combination, const Packs& cell, const Packs& loss,
                               std::int64_t i) const {
    Packs change = combination.step_weight * loss;
    for (int term = 0; term < combination.term_count; ++term) {
      change = change + combination.terms[term].weight * (cell - load(copy(combination.terms[term].copy), i));
    }
    const Packs result = cell - change;
    if (count_ - i >= lanes) {
      return result;
    }
    // The padding copies a real cell, so it stays admissible and changes no extreme.
    const Mask real = first_lanes(count_ - i);
    return Packs::generate([&](int v) { return select(real, result.at[v], result.at[v][0]); });
  }

  void update_at(std::int64_t i) const {
    const Packs loss = loss_in_step(i);
    const Packs cell = load(state_, i);
    store(combined(constants_.combinations[0], cell, loss, i), state_, i);
    // All are computed before any is stored, since one may read a copy that another replaces.
    Packs others[most_copies];  // NOLINT(*-member-init): written before it is read
    for (int k = 1; k < constants_.combination_count; ++k) {
      others[k] = combined(constants_.combinations[k], cell, loss, i);
    }
    for (int k = 1; k < constants_.combination_count; ++k) {
      store(others[k], copy(constants_.combinations[k].target), i);
    }
  }

  StageConstants constants_;
  const RowUpdate* row_;
  std::int64_t count_;
  std::int64_t pitch_;
  std::int64_t offset_;
  double* state_;
  RowMetrics metrics_;
  const double* flux_[D == 0 ? 1 : 2 * D][N];
  const double* source_[N];
};

/// The stages of most integrators have one or two combinations of at most one term. Their weights then stay in
/// registers, as do the rows of one variable. The arithmetic is that of a Group.
template <int D, bool Mapped, bool HasSource, int Combinations, bool HasTerms>
class PlainStage {
 public:
  [[gnu::flatten, gnu::noinline]] static void update(const StageConstants& stage, const RowUpdate& row) {
    const PlainStage plain(stage, row);
    auto ahead = Mapped ? MetricsAhead(row) : MetricsAhead();
    for (std::int64_t v = 0; v < row.variables; ++v) {
      plain.update_variable(row, v, ahead);
    }
  }

 private:
  struct Target {
    double* values;
    double step_weight;
    const double* term;
    double weight;
  };

  // NOLINTNEXTLINE(*-member-init): the loops set them
  PlainStage(const StageConstants& stage, const RowUpdate& row)
      : step_(stage.step), metrics_(Mapped ? row.metrics : fluxlab_metrics{}) {
    for (int d = 0; d < D; ++d) {
      step_per_width_[d] = stage.step_per_width[d];
    }
    for (int k = 0; k < Combinations; ++k) {
      const Combination& combination = stage.combinations[k];
      const bool has_term = combination.term_count > 0;
      targets_[k] = {row.copies[combination.target], combination.step_weight,
                     row.copies[has_term ? combination.terms[0].copy : 0],
                     has_term ? combination.terms[0].weight : 0.0};
    }
  }

  /// The rows of one variable.
  struct Rates {
    const double* flux[D == 0 ? 1 : 2 * D];
    const double* source;
  };

  [[nodiscard]] Pack loss_in_step(const Rates& rates, std::int64_t i) const {
    Pack loss = 0.0;
    for (int face = 0; face < 2 * D; face += 2) {
      const Pack lower = Pack::load(rates.flux[face] + i);
      const Pack upper = Pack::load(rates.flux[face + 1] + i);
      const Pack outflow = Mapped
                               ? metrics_.face(face / 2, 1, i).size * upper - metrics_.face(face / 2, 0, i).size * lower
                               : step_per_width_[face / 2] * (upper - lower);
      loss = face == 0 ? outflow : loss + outflow;
    }
    if constexpr (Mapped) {
      loss = (step_per_width_[0] * metrics_.inverse_volume(i)) * loss;
    }
    if constexpr (HasSource) {
      loss = D == 0 ? -step_ * Pack::load(rates.source + i) : loss - step_ * Pack::load(rates.source + i);
    }
    return loss;
  }

  /// `place` counts from the row's first variable.
  void combine(Pack loss, std::int64_t place, const auto& finish) const {
    const Pack cell = Pack::load(targets_[0].values + place);
    Pack results[Combinations];  // NOLINT(*-member-init): the loop sets them
    for (int k = 0; k < Combinations; ++k) {
      const Pack change = targets_[k].step_weight * loss;
      results[k] =
          cell - (HasTerms ? change + targets_[k].weight * (cell - Pack::load(targets_[k].term + place)) : change);
    }
    for (int k = 0; k < Combinations; ++k) {
      finish(results[k]).store(targets_[k].values + place);
    }
  }

  void update_variable(const RowUpdate& row, std::int64_t v, MetricsAhead& ahead) const {
    const std::int64_t count = row.count;
    const std::int64_t offset = v * row.pitch;
    Rates rates{{}, HasSource ? row.source[v] : nullptr};
    for (int face = 0; face < 2 * D; ++face) {
      rates.flux[face] = row.flux[face / 2][face % 2][v];
    }
    // The survey fetches the other variables of the state.
    const double* const upcoming = (v < 2 || D == 0 ? row.upcoming : row.copies[0]) + offset;
    const double* const other = HasTerms ? row.upcoming_other + offset : nullptr;
    const auto update_at = [&](std::int64_t i, const auto& finish) {
      combine(loss_in_step(rates, i), offset + i, finish);
    };
    std::int64_t i = 0;
    for (; i + FLUXLAB_ROW_PADDING <= count; i += FLUXLAB_ROW_PADDING) {
      __builtin_prefetch(upcoming + i, 1, 2);
      if constexpr (HasTerms) {
        __builtin_prefetch(other + i, 1, 2);
      }
      ahead.take_turn();
#pragma GCC unroll 4
      for (int lane = 0; lane < FLUXLAB_ROW_PADDING; lane += lanes) {
        update_at(i + lane, [](Pack result) { return result; });
      }
    }
    for (; i < count; i += lanes) {
      update_at(i, [real = first_lanes(count - i)](Pack result) { return select(real, result, result[0]); });
    }
  }

  double step_;
  RowMetrics metrics_;
  double step_per_width_[D == 0 ? 1 : D];
  Target targets_[Combinations];
};

/// False if the stage is not that plain.
template <int D, bool Mapped, bool HasSource>
bool update_plainly(const StageConstants& stage, const RowUpdate& row) {
  const Combination* const combinations = stage.combinations;
  if (stage.combination_count == 1 && combinations[0].term_count == 0) {
    PlainStage<D, Mapped, HasSource, 1, false>::update(stage, row);
  } else if (stage.combination_count == 1 && combinations[0].term_count == 1) {
    PlainStage<D, Mapped, HasSource, 1, true>::update(stage, row);
  } else if (stage.combination_count == 2 && combinations[0].term_count <= 1 && combinations[1].term_count <= 1) {
    PlainStage<D, Mapped, HasSource, 2, true>::update(stage, row);
  } else {
    return false;
  }
  return true;
}

template <int D, bool Mapped = false>
void update(const StageConstants& stage, const RowUpdate& row) {
  constexpr bool is_all_source = D == 0;
  if (row.source.first == nullptr ? update_plainly<D, Mapped, is_all_source>(stage, row)
                                  : update_plainly<D, Mapped, true>(stage, row)) {
    return;
  }
  constexpr std::int64_t most = 5;
  constexpr decltype(&Group<D, Mapped, 1>::update) groups[most]{
      &Group<D, Mapped, 1>::update, &Group<D, Mapped, 2>::update, &Group<D, Mapped, 3>::update,
      &Group<D, Mapped, 4>::update, &Group<D, Mapped, 5>::update};
  for (std::int64_t first = 0; first < row.variables; first += most) {
    groups[(row.variables - first < most ? row.variables - first : most) - 1](stage, row, first);
  }
}

}  // namespace

UpdateKernel FLUXLAB_KERNELS(std::int64_t dimension, bool is_mapped) {
  if (is_mapped) {
    return dimension == 1 ? &update<1, true> : &update<2, true>;
  }
  constexpr UpdateKernel by_dimension[]{&update<0>, &update<1>, &update<2>, &update<3>};
  return by_dimension[dimension];
}

}  // namespace fluxlab::host
