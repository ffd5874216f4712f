// What the reconstructions of high order share: each is a rule for one variable, and this chooses the variables.
#pragma once

#include <fluxlab/characteristics.hpp>
#include <fluxlab/componentwise.hpp>
#include <fluxlab/reconstruction.hpp>
#include <functional>

#include "contacts.hpp"
#include "steep_density.hpp"

namespace reconstructions {

using namespace fluxlab;

/// From a cell's value to those at its two faces.
struct Rises {
  Pack lower;
  Pack upper;
};

inline Parameter characteristic_parameter() {
  return {"characteristic", Type::boolean, "reconstruct the waves' amplitudes, which oscillates less", "false"};
}

inline Parameter safeguards_parameter() {
  return {"safeguards", Type::boolean,
          "fluxlab's additions at contacts, troughs and inflections; false is the published rule", "true"};
}

/// Cell averages are reconstructed in the conserved variables, since only their averages are known beyond second order,
/// and at a contact in its frame. Point values are interpolated in the primitive ones. Both keep a contact's pressure
/// and velocity constant.
template <int Reach>
class VariableWise : public Reconstruction {
 public:
  explicit VariableWise(const Parameters& parameters)
      : characteristic_(parameters.boolean("characteristic")), safeguards_(parameters.boolean("safeguards")) {
    if (!safeguards_) {
      add_warning(
          "without its safeguards, the pressure at a contact may not stay uniform, and a blast can need many more "
          "steps");
    }
  }

  [[nodiscard]] int reach() const final { return Reach; }
  [[nodiscard]] Stability stability() const override { return {.cfl = 0.4, .least_time_order = 3}; }
  /// The waves are those of a face, so a cell's two edges then have nothing in common.
  [[nodiscard]] ReconstructionTraits reconstruction_traits() const final {
    return {.order = 2 * Reach - 1, .interpolates = true, .has_edges = !characteristic_};
  }

  void reconstruct(const StencilRow& row) const final {
    const Arrays* const stencil = stencil_of(row);
    with_dimension(row.dimension, [&](auto dimension) {
      for (std::int64_t first = 0; first < row.count; first += chunk) {
        if (has_point_values(row)) {
          faces<State, dimension()>(row, first);
        } else if (characteristic_) {
          faces<Conserved, dimension()>(row, first);
        } else {
          edges_of_averages<dimension()>(row, stencil, first, Side::upper);
          edges_of_averages<dimension()>(row, stencil + 1, first, Side::lower);
        }
      }
      limit<dimension()>(row, stencil, nullptr, &row.left);
      limit<dimension()>(row, stencil + 1, &row.right, nullptr);
    });
  }

  void reconstruct_edges(const StencilRow& row) const final {
    const Arrays* const stencil = stencil_of(row);
    if (has_point_values(row)) {
      interpolate(row);
    } else {
      with_dimension(row.dimension, [&](auto dimension) {
        for (std::int64_t first = 0; first < row.count; first += chunk) {
          edges_of_averages<dimension()>(row, stencil, first, Side::both);
        }
      });
    }
    with_dimension(row.dimension, [&](auto dimension) { limit<dimension()>(row, stencil, &row.right, &row.left); });
  }

 protected:
  [[nodiscard]] bool has_safeguards() const { return safeguards_; }

  static constexpr int cell_jumps = 2 * Reach - 2;
  /// Between the cells of one cell's stencil, in order along the axis.
  using Jumps = std::array<Pack, cell_jumps>;

  /// Some vectors of one variable at each place of a stencil.
  struct Line {
    const Pack* jumps;  ///< jump k of vector i is jumps[k * stride + i]
    std::int64_t stride;
    std::int64_t count;
    bool point_values;
  };

 private:
  static constexpr std::int64_t chunk = 72;  // cells at a time, so that the jumps stay in the first cache level
  static constexpr std::int64_t vectors = chunk / lanes;

  /// Vectors of all variables, one variable after the other, so that a rule runs over them in one loop.
  using Packed = std::array<Pack, FLUXLAB_SLOTS * vectors>;

  /// Of a cell. As in a StencilRow, its upper edge is a left state and its lower edge a right one.
  enum class Side : std::uint8_t { lower, upper, both };

  virtual void upper_rises(const Line& line, Pack* upper) const = 0;
  virtual void both_rises(const Line& line, Pack* lower, Pack* upper) const = 0;
  virtual void interpolate(const StencilRow& row) const = 0;

  template <int D>
  void limit(const StencilRow& row, const Arrays* stencil, const Arrays* lower, const Arrays* upper) const {
    if (!safeguards_) {
      return;
    }
    limit_at_steep_density<D, cell_jumps + 1>(stencil, row.count, Gas(row.gamma), has_point_values(row), lower, upper);
  }

  template <template <class, int> class Variables, int D>
  static void pack(const Variables<Pack, D>& values, Packed& packed, std::int64_t i) {
    const auto& [first, vector, last] = values;
    packed[(D + 2) * i] = first;
    for (int d = 0; d < D; ++d) {
      packed[(D + 2) * i + 1 + d] = vector[d];
    }
    packed[(D + 2) * i + D + 1] = last;
  }

  template <template <class, int> class Variables, int D>
  static Variables<Pack, D> unpack(const Packed& packed, std::int64_t i) {
    std::array<Pack, D> vector{};
    for (int d = 0; d < D; ++d) {
      vector[d] = packed[(D + 2) * i + 1 + d];
    }
    return {packed[(D + 2) * i], vector, packed[(D + 2) * i + D + 1]};
  }

  template <template <class, int> class Variables, int D>
  static Variables<Pack, D> read(const Arrays& cells, std::int64_t i, const Gas& gas) {
    if constexpr (std::is_same_v<Variables<Pack, D>, State<Pack, D>>) {
      return load<State, D>(cells, i);
    } else {
      return gas.conserved(load<State, D>(cells, i));
    }
  }

  template <int D>
  static State<Pack, D> state_of(const State<Pack, D>& state, const Gas& /*gas*/) {
    return state;
  }
  template <int D>
  static State<Pack, D> state_of(const Conserved<Pack, D>& conserved, const Gas& gas) {
    return gas.primitive(conserved);
  }

  /// At the mean of the face's two cells.
  template <int D>
  static Characteristics<Pack, D> characteristics(const Arrays* stencil, std::int64_t i, const Gas& gas) {
    const auto mean = [](Pack a, Pack b) { return 0.5 * (a + b); };
    return {componentwise(mean, load<State, D>(stencil[Reach - 1], i), load<State, D>(stencil[Reach], i)), gas};
  }

  template <template <class, int> class Variables, int D>
  static Variables<Pack, D> from_waves(const Characteristics<Pack, D>& basis, const Waves<Pack, D>& waves) {
    if constexpr (std::is_same_v<Variables<Pack, D>, State<Pack, D>>) {
      return basis.primitive_jump(waves);
    } else {
      return basis.conserved_jump(waves);
    }
  }

  /// Packs keep(jump) between each cell(k) and the next, as one vector of each of the jumps.
  template <std::size_t Count, class Cell, class Keep>
  static void pack_jumps(const Cell& cell, const Keep& keep, std::array<Packed, Count>& jumps, std::int64_t vector) {
    auto below = cell(0);
#pragma GCC unroll 7
    for (std::size_t k = 0; k < Count; ++k) {
      const auto above = cell(k + 1);
      pack(keep(componentwise(std::minus(), above, below)), jumps[k], vector);
      below = above;
    }
  }

  /// Returns the number of vectors of faces.
  template <template <class, int> class Variables, int D>
  [[gnu::flatten, gnu::noinline]] std::int64_t find_jumps(const StencilRow& row, std::int64_t first,
                                                          std::array<Packed, cell_jumps + 1>& jumps) const {
    const Gas gas(row.gamma);
    const Arrays* const stencil = stencil_of(row);
    std::int64_t vector = 0;
    for (std::int64_t i = first; i < std::min(first + chunk, row.count); i += lanes, ++vector) {
      const auto cell = [&](std::size_t k) { return read<Variables, D>(stencil[k], i, gas); };
      if (characteristic_) {
        const Characteristics<Pack, D> basis = characteristics<D>(stencil, i, gas);
        pack_jumps(cell, [&](const auto& jump) { return basis.waves(jump); }, jumps, vector);
      } else {
        pack_jumps(cell, [](const auto& jump) { return jump; }, jumps, vector);
      }
    }
    return vector;
  }

  template <template <class, int> class Variables, int D>
  [[gnu::flatten, gnu::noinline]] void faces(const StencilRow& row, std::int64_t first) const {
    std::array<Packed, cell_jumps + 1> jumps;  // NOLINT(*-member-init): written before they are read, like the next
    std::array<Packed, 2> rises;               // NOLINT(*-member-init)
    const std::int64_t count = find_jumps<Variables, D>(row, first, jumps);
    // The cell above is seen from above, which turns the sign of its jumps and so of its rise.
    const std::int64_t stride = std::ssize(jumps[0]);
    upper_rises({jumps.front().data(), stride, (D + 2) * count, has_point_values(row)}, rises[0].data());
    upper_rises({jumps.back().data(), -stride, (D + 2) * count, has_point_values(row)}, rises[1].data());

    const Gas gas(row.gamma);
    const Arrays* const stencil = stencil_of(row);
    for (std::int64_t vector = 0, i = first; vector < count; ++vector, i += lanes) {
      Variables<Pack, D> left = unpack<Variables, D>(rises[0], vector);
      Variables<Pack, D> right = unpack<Variables, D>(rises[1], vector);
      if (characteristic_) {
        const Characteristics<Pack, D> basis = characteristics<D>(stencil, i, gas);
        left = from_waves<Variables>(basis, unpack<Waves, D>(rises[0], vector));
        right = from_waves<Variables>(basis, unpack<Waves, D>(rises[1], vector));
      }
      store(state_of(componentwise(std::plus(), read<Variables, D>(stencil[Reach - 1], i, gas), left), gas), row.left,
            i);
      store(state_of(componentwise(std::minus(), read<Variables, D>(stencil[Reach], i, gas), right), gas), row.right,
            i);
    }
  }

  /// Of the middle one of the 2 Reach - 1 cells from `stencil` on.
  template <int D>
  [[gnu::flatten, gnu::noinline]] void edges_of_averages(const StencilRow& row, const Arrays* stencil,
                                                         std::int64_t first, Side side) const {
    std::array<Packed, cell_jumps> jumps;  // NOLINT(*-member-init): as above
    std::array<Packed, 2> rises;           // NOLINT(*-member-init)
    std::array<Pack, vectors> likeness;    // NOLINT(*-member-init)
    const Gas gas(row.gamma);
    const std::int64_t count = (std::min(chunk, row.count - first) + lanes - 1) / lanes;
    for (std::int64_t vector = 0, i = first; vector < count; ++vector, i += lanes) {
      likeness[vector] = safeguards_ ? likeness_to_contact<D, cell_jumps + 1>(stencil, i, gas) : 0.0;
    }
    for (std::int64_t vector = 0, i = first; vector < count; ++vector, i += lanes) {
      const Frame<D> frame(load<State, D>(stencil[Reach - 1], i), likeness[vector], gas);
      pack_jumps([&](std::size_t k) { return frame.conserved(load<State, D>(stencil[k], i)); },
                 [](const auto& jump) { return jump; }, jumps, vector);
    }
    const Line line{jumps.front().data(), std::ssize(jumps[0]), (D + 2) * count, false};
    side == Side::upper ? upper_rises(line, rises[1].data()) : both_rises(line, rises[0].data(), rises[1].data());
    for (std::int64_t vector = 0, i = first; vector < count; ++vector, i += lanes) {
      const State<Pack, D> state = load<State, D>(stencil[Reach - 1], i);
      const Frame<D> frame(state, likeness[vector], gas);
      const Conserved<Pack, D> cell = frame.conserved(state);
      if (side != Side::upper) {
        store(frame.primitive(cell + unpack<Conserved, D>(rises[0], vector)), row.right, i);
      }
      if (side != Side::lower) {
        store(frame.primitive(cell + unpack<Conserved, D>(rises[1], vector)), row.left, i);
      }
    }
  }

  bool characteristic_;
  bool safeguards_;
};

/// Makes the loops from the rule for one variable. Mirrored jumps must give mirrored rises, to the bit.
///
///     template <bool PointValues>
///     Rises rises(const Jumps& jumps) const;
template <class Rule, int Reach>
class WithRule : public VariableWise<Reach> {
 public:
  using VariableWise<Reach>::VariableWise;
  using typename VariableWise<Reach>::Jumps;
  using typename VariableWise<Reach>::Line;

 private:
  template <class Jump>
  static Jumps gather(const Jump& jump) {
    return [&]<std::size_t... K>(std::index_sequence<K...>) {
      return Jumps{jump(static_cast<std::int64_t>(K))...};
    }(std::make_index_sequence<std::tuple_size_v<Jumps>>());
  }

  template <bool PointValues, class Keep>
  [[gnu::flatten]] void over_line(const Line& line, const Keep& keep) const {
    const Rule& rule = static_cast<const Rule&>(*this);
    for (std::int64_t i = 0; i < line.count; ++i) {
      keep(i,
           rule.template rises<PointValues>(gather([&](std::int64_t k) { return line.jumps[k * line.stride + i]; })));
    }
  }

  void upper_rises(const Line& line, Pack* upper) const final {
    const auto keep = [&](std::int64_t i, const Rises& rises) { upper[i] = rises.upper; };
    line.point_values ? over_line<true>(line, keep) : over_line<false>(line, keep);
  }

  void both_rises(const Line& line, Pack* lower, Pack* upper) const final {
    over_line<false>(line, [&](std::int64_t i, const Rises& rises) {
      lower[i] = rises.lower;
      upper[i] = rises.upper;
    });
  }

  [[gnu::flatten]] void interpolate(const StencilRow& row) const final {
    const Rule& rule = static_cast<const Rule&>(*this);
    const Arrays* const stencil = stencil_of(row);
    for (int slot = 0; slot < FLUXLAB_SLOTS; ++slot) {
      const auto value = [&](std::int64_t k, std::int64_t i) { return Pack::load(stencil[k].slot[slot] + i); };
      for (std::int64_t i = 0; i < row.count && row.left.slot[slot] != nullptr; i += lanes) {
        const Rises rises =
            rule.template rises<true>(gather([&](std::int64_t k) { return value(k + 1, i) - value(k, i); }));
        (value(Reach - 1, i) + rises.lower).store(row.right.slot[slot] + i);
        (value(Reach - 1, i) + rises.upper).store(row.left.slot[slot] + i);
      }
    }
  }
};

}  // namespace reconstructions
