// A reconstruction's rule for one variable, as loops over the variables that someone else has chosen.
#pragma once

#include <array>
#include <fluxlab/general/reconstruction.hpp>
#include <fluxlab/simd_math.hpp>
#include <new>
#include <type_traits>
#include <utility>

namespace fluxlab::inline FLUXLAB_ISA::rules {

/// A rule on jumps loses no digits to a large mean, also in the amplitudes of waves.
enum class Input : std::uint8_t { values, jumps };

/// How many of those a rule takes from one cell's stencil.
constexpr int input_count(Input input, int reach) { return input == Input::jumps ? 2 * reach - 2 : 2 * reach - 1; }

/// From a cell's value to those at its two faces.
struct Rises {
  Pack lower;
  Pack upper;
};

/// Some vectors of one variable at each place of a stencil.
struct Line {
  const Pack* inputs;  ///< input k of vector i is inputs[k * stride + i]
  std::int64_t stride;
  std::int64_t count;
  bool point_values;
};

struct Options {
  bool characteristic = false;
  bool safeguards = true;
};

class Loops {
 public:
  Loops() = default;
  Loops(const Loops&) = delete;
  Loops& operator=(const Loops&) = delete;
  virtual ~Loops() = default;

  virtual void upper_rises(const Line& line, Pack* upper) const = 0;
  virtual void lower_rises(const Line& line, Pack* lower) const = 0;
  /// Of averages.
  virtual void both_rises(const Line& line, Pack* lower, Pack* upper) const = 0;
  /// Both edges of cells with point values, in the row's own variables.
  virtual void interpolate(const GeneralStencil& row) const = 0;
};

/// Makes the loops from a rule. Mirrored inputs must give mirrored rises, to the bit.
///
///     template <bool PointValues>
///     Rises rises(const std::array<Pack, input_count(In, Reach)>& inputs) const;
///
/// If `prepared<PointValues>(inputs)` returns something, `rises` gets that as well. A long rule runs faster in two such
/// parts, since the processor overlaps the turns of a short loop.
template <class Rule, int Reach, Input In>
class LoopsOf final : public Loops {
 public:
  explicit LoopsOf(const Rule* rule) : rule_(rule) {}

  void upper_rises(const Line& line, Pack* upper) const override {
    const auto keep = [=](std::int64_t i, const Rises& rises) { upper[i] = rises.upper; };
    line.point_values ? over_line<true>(line, keep) : over_line<false>(line, keep);
  }

  /// As the upper ones seen from above, which turns the sign of jumps and so of their rise.
  void lower_rises(const Line& line, Pack* lower) const override {
    upper_rises({line.inputs + (count - 1) * line.stride, -line.stride, line.count, line.point_values}, lower);
    if constexpr (In == Input::jumps) {
      std::transform(lower, lower + line.count, lower, [](Pack rise) { return -rise; });
    }
  }

  void both_rises(const Line& line, Pack* lower, Pack* upper) const override {
    over_line<false>(line, [=](std::int64_t i, const Rises& rises) {
      lower[i] = rises.lower;
      upper[i] = rises.upper;
    });
  }

  [[gnu::flatten]] void interpolate(const GeneralStencil& row) const override {
    const std::int64_t vectors = (row.count + lanes - 1) / lanes;
    for (std::int64_t v = 0; v < row.left.count; ++v) {
      std::array<const double*, 2 * Reach - 1> cells{};
      std::transform(row.cells, row.cells + cells.size(), cells.begin(),
                     [v](const Variables& cell) { return cell[v]; });
      double* const lower = row.right[v];
      double* const upper = row.left[v];
      const auto value = [&](std::int64_t i, std::int64_t k) { return Pack::load(cells[k] + i * lanes); };
      apply<true>(
          vectors,
          [&](std::int64_t i, std::int64_t k) {
            return In == Input::jumps ? value(i, k + 1) - value(i, k) : value(i, k);
          },
          [&](std::int64_t i, const Rises& rises) {
            const Pack cell = value(i, Reach - 1);
            (cell + rises.lower).store(lower + i * lanes);
            (cell + rises.upper).store(upper + i * lanes);
          });
    }
  }

 private:
  static constexpr int count = input_count(In, Reach);

  /// Calls keep(i, rises) for so many vectors, where input(i, k) is input k of vector i.
  template <bool PointValues, class One, class Keep>
  void apply(std::int64_t vectors, const One& input, const Keep& keep) const {
    const Rule& rule = *rule_;
    const auto inputs = [&](std::int64_t i) {
      return [&]<std::size_t... K>(std::index_sequence<K...>) {
        return std::array<Pack, count>{input(i, static_cast<std::int64_t>(K))...};
      }(std::make_index_sequence<count>());
    };
    using Prepared = decltype(rule.template prepared<PointValues>(inputs(0)));
    if constexpr (std::is_void_v<Prepared>) {
      for (std::int64_t i = 0; i < vectors; ++i) {
        keep(i, rule.template rises<PointValues>(inputs(i)));
      }
    } else {
      std::array<Prepared, 144 / lanes> prepared;  // NOLINT(*-member-init): written before it is read
      for (std::int64_t first = 0; first < vectors; first += std::ssize(prepared)) {
        const std::int64_t end = std::min(first + std::ssize(prepared), vectors);
        for (std::int64_t i = first; i < end; ++i) {
          ::new (&prepared[i - first]) Prepared(rule.template prepared<PointValues>(inputs(i)));  // without a copy
        }
        for (std::int64_t i = first; i < end; ++i) {
          keep(i, rule.template rises<PointValues>(inputs(i), prepared[i - first]));
        }
      }
    }
  }

  template <bool PointValues, class Keep>
  [[gnu::flatten, gnu::noinline]] void over_line(const Line line, const Keep keep) const {
    apply<PointValues>(
        line.count, [&](std::int64_t i, std::int64_t k) { return line.inputs[k * line.stride + i]; }, keep);
  }

  const Rule* rule_;
};

/// Chooses the variables on which a rule acts. The functions are as GeneralReconstruction's.
class VariableChoice {
 public:
  VariableChoice() = default;
  VariableChoice(const VariableChoice&) = delete;
  VariableChoice& operator=(const VariableChoice&) = delete;
  virtual ~VariableChoice() = default;

  virtual void faces(const GeneralStencil& row) const = 0;
  /// Not with characteristic variables: the waves are those of a face, so a cell's two edges have nothing in common.
  virtual void edges(const GeneralStencil& row) const = 0;
};

}  // namespace fluxlab::inline FLUXLAB_ISA::rules
