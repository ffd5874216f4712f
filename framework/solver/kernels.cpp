// Use nothing here that the linker could share between the variants: only the SDK's types, which live in a
// namespace per instruction set, and the anonymous namespace.
#include "framework/solver/kernels.hpp"

#include <fluxlab/central_flux.hpp>
#include <fluxlab/positivity.hpp>
#include <fluxlab/scaling.hpp>

#ifndef FLUXLAB_KERNELS
#define FLUXLAB_KERNELS kernels_baseline
#endif

namespace fluxlab::host {
namespace {

/// Keeps the running maxima in registers during a row.
template <int D>
class Tracker {
 public:
  Tracker(const StageConstants& stage, const LaneExtremes& extremes) : gas_(stage.gamma) {
    for (int d = 0; d < D; ++d) {
      inverse_width_[d] = stage.inverse_width[d];
    }
#pragma GCC unroll 10
    for (int which = 0; which < wave_speed + D; ++which) {
      greatest_[which] = sign(which) * Pack::load(extremes.greatest[which]);
    }
  }

  void include(const Conserved<Pack, D>& cell) {
    const State<Pack, D> state = gas_.primitive(cell);
    const Pack c = sqrt(gas_.gamma() * state.pressure * (1.0 / cell.mass));
    Pack rate = 0.0;
    for (int d = 0; d < D; ++d) {
      const Pack speed = abs(state.velocity[d]) + c;
      greatest_[wave_speed + d] = max(greatest_[wave_speed + d], speed);
      rate = d == 0 ? speed * inverse_width_[d] : rate + speed * inverse_width_[d];
    }
    greatest_[wave_rate] = max(greatest_[wave_rate], rate);
    greatest_[minus_density] = min(greatest_[minus_density], state.density);
    greatest_[density] = max(greatest_[density], state.density);
    greatest_[minus_pressure] = min(greatest_[minus_pressure], state.pressure);
    greatest_[pressure] = max(greatest_[pressure], state.pressure);
    greatest_[sound_speed] = max(greatest_[sound_speed], c);
    // Any NaN or infinity reaches the rate; the signs are judged from the least values, in finish().
    finite_ = finite_ && rate < HUGE_VAL;
  }

  void finish(LaneExtremes& extremes) const {
#pragma GCC unroll 10
    for (int which = 0; which < wave_speed + D; ++which) {
      (sign(which) * greatest_[which]).store(extremes.greatest[which]);
    }
    if (!all(finite_ && greatest_[minus_density] > 0.0 && greatest_[minus_pressure] > 0.0 &&
             greatest_[density] < HUGE_VAL)) {
      extremes.greatest[inadmissible][0] = 1.0;
    }
  }

 private:
  static constexpr double sign(int which) { return which == minus_density || which == minus_pressure ? -1.0 : 1.0; }

  Gas gas_;
  std::array<Pack, D> inverse_width_{};
  std::array<Pack, wave_speed + D> greatest_{};
  Mask finite_ = Pack(0.0) == 0.0;
};

template <int D>
[[gnu::flatten]] void to_primitive(const fluxlab_arrays& conserved, const fluxlab_arrays& primitive, std::int64_t count,
                                   double gamma) {
  const Gas gas(gamma);
  for (std::int64_t i = 0; i < count; i += lanes) {
    store(gas.primitive(load<Conserved, D>(conserved, i)), primitive, i);
  }
}

/// Asks for `Rows` rows' worth of memory, a little in each turn of a loop; all at once it would stall the sweep.
template <int Rows>
void prefetch(const double* first, std::int64_t i) {
  for (int line = 0; line < Rows; ++line) {
    __builtin_prefetch(first + Rows * i + std::int64_t{line} * lanes, 1, 2);
  }
}

template <int D>
void track(const StageConstants& stage, const fluxlab_arrays& state, std::int64_t count, LaneExtremes& extremes,
           const double* upcoming) {
  Tracker<D> tracker(stage, extremes);
  for (std::int64_t i = 0; i < count; i += lanes) {
    prefetch<D>(upcoming, i);
    tracker.include(load<Conserved, D>(state, i));
  }
  tracker.finish(extremes);
}

template <int D>
[[gnu::flatten]] void measure(const StageConstants& stage, const fluxlab_arrays& state, std::int64_t count,
                              LaneExtremes& extremes) {
  track<D>(stage, state, count, extremes, state.slot[0]);
}

template <int D>
fluxlab_arrays copy_of(const RowUpdate& row, int copy) {
  double* const first = row.copies[copy];
  const std::int64_t pitch = row.pitch;
  return {{first, first + pitch, D > 1 ? first + 2 * pitch : nullptr, D > 2 ? first + 3 * pitch : nullptr,
           first + (D + 1) * pitch}};
}

/// -dt L(U). The axes are added to each other before the state, which keeps the symmetry between x and y.
template <int D>
Conserved<Pack, D> loss_in_step(const StageConstants& constants, const RowUpdate& row, std::int64_t i) {
  const auto outflow = [&](int d) {
    return constants.step_per_width[d] *
           (load<Conserved, D>(row.flux[d][1], i) - load<Conserved, D>(row.flux[d][0], i));
  };
  Conserved<Pack, D> loss = outflow(0);
#pragma GCC unroll 2
  for (int d = 1; d < D; ++d) {
    loss = loss + outflow(d);
  }
  return row.source.slot[0] == nullptr ? loss : loss - constants.step * load<Conserved, D>(row.source, i);
}

template <int D>
Conserved<Pack, D> combined(const Combination& combination, const Conserved<Pack, D>& cell,
                            const Conserved<Pack, D>& loss, const RowUpdate& row, std::int64_t i) {
  Conserved<Pack, D> change = combination.step_weight * loss;
  for (int term = 0; term < combination.term_count; ++term) {
    const auto [copy, weight] = combination.terms[term];
    change = change + weight * (cell - load<Conserved, D>(copy_of<D>(row, copy), i));
  }
  const Conserved<Pack, D> result = cell - change;
  if (row.count - i >= lanes) {
    return result;
  }
  // The padding copies a real cell, so it stays admissible and changes no extreme.
  const Mask real = first_lanes(row.count - i);
  return Conserved<Pack, D>::combine(result, result, [real](Pack x, Pack /*same*/) { return select(real, x, x[0]); });
}

template <int D>
[[gnu::flatten]] void update(const StageConstants& stage, const RowUpdate& row, LaneExtremes& extremes) {
  const StageConstants constants = stage;
  const fluxlab_arrays state = copy_of<D>(row, 0);
  for (std::int64_t i = 0; i < row.count; i += lanes) {
    prefetch<2>(row.upcoming, i);
    if (row.upcoming_other != nullptr) {
      prefetch<D + 2>(row.upcoming_other, i);
    }
    const Conserved<Pack, D> loss = loss_in_step<D>(constants, row, i);
    const Conserved<Pack, D> cell = load<Conserved, D>(state, i);
    store(combined(constants.combinations[0], cell, loss, row, i), state, i);
    // All are computed before any is stored, since one may read a copy that another replaces.
    Conserved<Pack, D> others[most_copies];  // NOLINT(*-member-init): written before it is read
    for (int k = 1; k < constants.combination_count; ++k) {
      others[k] = combined(constants.combinations[k], cell, loss, row, i);
    }
    for (int k = 1; k < constants.combination_count; ++k) {
      store(others[k], copy_of<D>(row, constants.combinations[k].target), i);
    }
  }
  // A loop of its own, while the row is still in the first cache level: short loops overlap their divisions.
  track<D>(stage, state, row.count, extremes, row.upcoming + 2 * row.pitch);
}

std::int64_t count_faces(Mask changed, std::int64_t first_face, CountedFaces counted) {
  return __builtin_popcount(
      lane_bits(changed && first_lanes(counted.end - first_face) && !first_lanes(counted.first - first_face)));
}

template <int D>
[[gnu::flatten]] std::int64_t restore_states(const fluxlab_face_row& faces, const fluxlab_arrays& left_cells,
                                             const fluxlab_arrays& right_cells, CountedFaces counted) {
  std::int64_t restored = 0;
  for (std::int64_t i = 0; i < faces.count; i += lanes) {
    const State<Pack, D> left = load<State, D>(faces.left, i);
    const State<Pack, D> right = load<State, D>(faces.right, i);
    const Mask sound = is_positive(left) && is_positive(right);
    if (!all(sound)) {
      store(select(is_positive(left), left, load<State, D>(left_cells, i)), faces.left, i);
      store(select(is_positive(right), right, load<State, D>(right_cells, i)), faces.right, i);
      restored += count_faces(!sound, i, counted);
    }
  }
  return restored;
}

/// Whether `trial` keeps a small share of the cell's density and internal energy. NaN does not.
template <int D>
Mask keeps_positive(const Conserved<Pack, D>& trial, const State<Pack, D>& cell, const Gas& gas) {
  constexpr double least_share = 1e-3;
  const Pack spare_energy = trial.energy - (least_share * gas.heat_capacity()) * cell.pressure;
  const Pack scale = unit_scale(cell.density);  // or the products would leave the range of doubles in extreme units
  return trial.mass > least_share * cell.density &&
         2.0 * (scale * trial.mass) * spare_energy > dot((scale * trial).momentum, trial.momentum);
}

/// After Hu, Adams and Shu, J. Comput. Phys. 242 (2013). A cell's update is a convex combination of the states
/// U -+ exposure (F - f(U)), one per face, so it is positive if they all are. With the Rusanov flux they are,
/// as long as exposure times the wave speed is at most 1.
template <int D>
[[gnu::flatten]] std::int64_t protect_fluxes(const fluxlab_face_row& faces, const fluxlab_arrays& left_cells,
                                             const fluxlab_arrays& right_cells, double exposure, CountedFaces counted) {
  const Gas gas(faces.gamma);
  std::int64_t replaced = 0;
  for (std::int64_t i = 0; i < faces.count; i += lanes) {
    const State<Pack, D> left = load<State, D>(left_cells, i);
    const State<Pack, D> right = load<State, D>(right_cells, i);
    const Conserved<Pack, D> flux = load<Conserved, D>(faces.flux, i);
    const Mask safe = keeps_positive(gas.conserved(left) - exposure * (flux - gas.flux(left)), left, gas) &&
                      keeps_positive(gas.conserved(right) + exposure * (flux - gas.flux(right)), right, gas);
    if (!all(safe)) {
      const Conserved<Pack, D> rusanov = central_flux(left, right, fastest_wave(left, right, gas), gas);
      store(select(safe, flux, rusanov), faces.flux, i);
      replaced += count_faces(!safe, i, counted);
    }
  }
  return replaced;
}

template <int D>
constexpr Kernels table{&to_primitive<D>, &measure<D>, &update<D>, &restore_states<D>, &protect_fluxes<D>};

}  // namespace

const Kernels& FLUXLAB_KERNELS(std::int64_t dimension) {
  if (dimension == 1) {
    return table<1>;
  }
  return dimension == 2 ? table<2> : table<3>;
}

}  // namespace fluxlab::host
